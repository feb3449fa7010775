"""`trend`: each place's share of its state moves with time, more slowly every year.

    ln sᵢ(t₁ + h) = ln sᵢ(t₁) + Σ w·r·φ·(1 − φʰ) / (1 − φ) + the state's constant

The sum is over two parts of the share's yearly rate r between the censuses: what places of that
size have in common, and the place's own. Between the censuses the log of the share moves evenly.
`bases` and `totals` are as for `aibi`.
"""

from typing import NamedTuple

import polars as pl

from povo.demography.aibi import Period
from povo.demography.damping import damped
from povo.demography.geography import CODE
from povo.demography.municipal import intervals
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.method import SharedOut
from povo.demography.municipal.past_periods import past_periods
from povo.demography.municipal.regression import beyond_size
from povo.demography.municipal.retrace.record import Pair, Record
from povo.demography.municipal.retrace.worksheet import ONE, RATIO, Figure, Worksheet
from povo.demography.shares import share_of
from povo.schemas.edition import Edition


class Fading(NamedTuple):
    """How much of a rate goes on (w), and how much of that is left after each year (φ)."""

    weight: float
    damping: float


# Fitted to the municipal counts of 2010 and 2022, so the backtests of both are in-sample.
PARTS = {"size_rate": Fading(0.8, 0.97), "own_rate": Fading(0.6, 0.95)}
# No share's yearly rate counts for more than this. A limit set by judgement.
FASTEST = 0.1
# With fewer places than this, what their sizes have in common is chance.
_FEWEST_PLACES = 30
# Stands in for a count of nobody, whose log is not finite.
_HALF_A_PERSON = 0.5
# The two parts of a rate that was held to `FASTEST` add up to it within this.
_FLOAT_NOISE = 1e-9


def share_out(edition: Edition, bases: Bases) -> SharedOut:
    """It starts from the adjusted censuses. It is made for decades, so it is also tried on two."""
    trials = past_periods(bases.counts) + past_periods(bases.counts, ahead=2)
    return SharedOut(
        populations=trend(bases.adjusted, bases.totals, bases.period),
        past_errors=intervals.past_errors(trials, trend),
        workings=rates(bases.adjusted, bases.period).select(CODE, *PARTS),
    )


def trend(bases: pl.DataFrame, totals: pl.DataFrame, period: Period) -> pl.DataFrame:
    """The rows and columns of `aibi`. It needs no limits."""
    return at_rates(rates(bases.sort(CODE), period), totals, period)


def at_rates(bases: pl.DataFrame, totals: pl.DataFrame, period: Period) -> pl.DataFrame:
    """`trend`, for `bases` that have their `rates`."""
    return bases.join(
        totals.sort("year"), "state_code", validate="m:m", maintain_order="left_right"
    ).select(
        "state_code",
        CODE,
        "year",
        limit=pl.lit(None, pl.String),
        eased=False,
        population=share_of(carried_on(period), "state_code", "year") * pl.col("population"),
    )


def rates(bases: pl.DataFrame, period: Period) -> pl.DataFrame:
    """`bases` with the yearly rate of each share, as `size_rate` and `own_rate`."""
    earlier_share = share_of(pl.col("earlier").clip(_HALF_A_PERSON), "state_code")
    later_share = share_of(pl.col("later").clip(_HALF_A_PERSON), "state_code")
    rate = (later_share / earlier_share).log() / period.years
    whole = bases.select(rate.clip(-FASTEST, FASTEST)).to_series().to_numpy()
    own = beyond_size(whole, bases) if bases.height >= _FEWEST_PLACES else whole
    return bases.with_columns(size_rate=whole - own, own_rate=own)


def carried_on(period: Period) -> pl.Expr:
    """Each place in `year`, before it is scaled to its state."""
    earlier, later = pl.col("earlier"), pl.col("later")
    ahead = (pl.col("year") - period.later).cast(pl.Float64)
    growth = pl.sum_horizontal(
        fading.weight * pl.col(part) * damped(ahead, fading.damping)
        for part, fading in PARTS.items()
    )
    return (
        pl.when(ahead >= 0)
        .then(later * growth.exp())
        .when(pl.min_horizontal(earlier, later) > 0)
        .then(later * (later / earlier) ** period.elapsed)
        # A place that had nobody at one census has no rate: it follows a straight line.
        .otherwise(later + period.elapsed * (later - earlier))
    )


def explain(sheet: Worksheet, record: Record, code: int, year: int, adjusted: Pair) -> Figure:
    period, state = record.period, record.of_state(code, "adjusted")
    sheet.step("trend.step", code=code)
    if year < period.later:
        carried = _between_censuses(sheet, period, year, adjusted)
    else:
        rate = _rate(sheet, record, code, adjusted)
        carried = adjusted.later * _growth(sheet, record, code, year, rate).exp()
    own = sheet.work("trend.carried", carried, year=year)

    sheet.step("line.total_step")
    total = sheet.given("line.projected", record.total(code, year), code=code, year=year)
    all_carried = state.with_columns(year=year).select(carried_on(period).sum()).item()
    summed = sheet.given("trend.summed", float(all_carried))
    return sheet.work("limit.estimate", own * total / summed)


def _between_censuses(sheet: Worksheet, period: Period, year: int, bases: Pair) -> Figure:
    sheet.note("trend.between")
    back = Figure.of(year - period.later) / Figure.of(period.years)
    if bases.earlier.value and bases.later.value:
        return bases.later * ((bases.later / bases.earlier).log() * back).exp()
    return bases.later + back * (bases.later - bases.earlier)


def _rate(sheet: Worksheet, record: Record, code: int, bases: Pair) -> Figure:
    """The yearly rate of the place's share between the censuses."""
    row, state = record.fitted(code), record.of_state(code, "adjusted")
    whole = row["size_rate"] + row["own_rate"]
    is_limited = abs(whole) >= FASTEST - _FLOAT_NOISE
    if is_limited or not (bases.earlier.value and bases.later.value):
        return sheet.given("trend.limited_rate", whole, RATIO)
    shares = []
    for base, (census, year) in zip(bases, record.period._asdict().items(), strict=True):
        summed = sheet.given("line.summed", float(state[census].sum()), year=year)
        shares.append(sheet.work("limit.census_share", base / summed, RATIO, year=year))
    earlier, later = shares
    return sheet.work("trend.rate", (later / earlier).log() / Figure.of(record.period.years), RATIO)


def _growth(sheet: Worksheet, record: Record, code: int, year: int, rate: Figure) -> Figure:
    """The log of the share's growth since the later census: each part of the rate, fading."""
    of_size = sheet.given("trend.size_rate", record.fitted(code)["size_rate"], RATIO)
    own = sheet.work("trend.own_rate", rate - of_size, RATIO)
    ahead = Figure.of(year - record.period.later)

    def faded(part: Figure, fading: Fading) -> Figure:
        damping = Figure.of(fading.damping)
        worth = damping * (ONE - (ahead * damping.log()).exp()) / (ONE - damping)
        years = sheet.work("trend.years", worth, RATIO, damping=fading.damping)
        return Figure.of(fading.weight) * part * years

    growth = faded(of_size, PARTS["size_rate"]) + faded(own, PARTS["own_rate"])
    return sheet.work("trend.growth", growth, RATIO)
