"""`aibi`: each place keeps the part of its state's growth that it had between the censuses.

    Pᵢ(t) = aᵢ·P(t) + bᵢ

It is IBGE's method. The states and the urban shares use the same line, so the formula and its
limits are in `povo.demography.aibi`. Here it goes through the calibrated bases.
"""

import polars as pl

from povo.demography.aibi import BEND, FASTEST_PACE, FLOOR, aibi, coefficients, pace
from povo.demography.geography import CODE
from povo.demography.municipal import intervals
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.method import SharedOut
from povo.demography.municipal.past_periods import past_periods
from povo.demography.municipal.retrace.calibration import calibrated
from povo.demography.municipal.retrace.record import Pair, Record
from povo.demography.municipal.retrace.worksheet import RATIO, Figure, Worksheet
from povo.schemas.edition import Edition

# Paces that differ by less than this come from the same rule.
_SAME_PACE = 1e-5
# A rounded share of a state's total can miss by this many people, with no room made for others.
_SHARE_ROUNDING = 0.05


def share_out(edition: Edition, bases: Bases) -> SharedOut:
    return SharedOut(
        populations=aibi(bases.line, bases.totals, bases.period),
        past_errors=intervals.past_errors(past_periods(bases.counts), aibi),
    )


def explain(sheet: Worksheet, record: Record, code: int, year: int, adjusted: Pair) -> Figure:
    points, state = line_points(sheet, record, code, adjusted)
    return along_line(sheet, record, code, year, points, state)


def line_points(
    sheet: Worksheet, record: Record, code: int, adjusted: Pair
) -> tuple[Pair, pl.DataFrame]:
    """The two points that the place's line goes through, and those of its whole state."""
    if record.release_year is None:
        return adjusted, record.of_state(code, "adjusted")
    points = calibrated(sheet, record, code, adjusted, record.release_year)
    return points, record.of_state(code, "base")


def along_line(
    sheet: Worksheet, record: Record, code: int, year: int, bases: Pair, state: pl.DataFrame
) -> Figure:
    """The estimate from `bases`. `state` holds those of every place in the same state."""
    state = state.select(CODE, "state_code", "earlier", "later")
    lines = aibi(state, record.fitted_totals, record.period).filter(year=year)
    result = lines.join(coefficients(state), on=CODE, validate="1:1").row(
        by_predicate=pl.col(CODE) == code, named=True
    )
    sheet.step("line.step", code=code)
    sums = Pair._make(
        sheet.given("line.summed", float(state[census].sum()), year=census_year)
        for census, census_year in record.period._asdict().items()
    )
    # A state that did not change at all has no line.
    has_line = not sums.later.is_close(sums.earlier.value)
    if has_line:
        a = sheet.work("line.a", (bases.later - bases.earlier) / (sums.later - sums.earlier), RATIO)
        b = sheet.work("line.b", bases.earlier - a * sums.earlier)
    sheet.step("line.total_step")
    total = sheet.given("line.projected", record.total(code, year), code=code, year=year)
    if has_line:
        straight = sheet.work("line.estimate", a * total + b)
        # Judged by the run's own a and b, since rounding's errors grow along a steep line.
        if Figure.of(result["a"] * total.value + result["b"]).is_close(result["population"]):
            return straight

    sheet.step("limit.step", code=code)
    share = _share(sheet, record, year, bases, sums, state, result["eased"])
    if share.value and not (share * total).is_close(result["population"], _SHARE_ROUNDING):
        room = result["population"] / (share * total).value
        share *= sheet.given("limit.room", room, RATIO)
    return sheet.work("limit.estimate", share * total)


def _share(
    sheet: Worksheet,
    record: Record,
    year: int,
    bases: Pair,
    sums: Pair,
    state: pl.DataFrame,
    is_eased: bool,
) -> Figure:
    """The line in shares of the state, which is the form that the limits are put on."""
    s0, s1 = (
        sheet.work("limit.census_share", base / summed, RATIO, year=census)
        for base, summed, census in zip(bases, sums, record.period, strict=True)
    )
    speed = _pace(sheet, record, year, sums, state)
    share = sheet.work("limit.share", s1 + speed * (s1 - s0), RATIO, year=year)
    if is_eased:
        sheet.note("limit.eased")
        bend, floor, gap = (Figure.of(part) for part in (BEND, FLOOR, BEND - FLOOR))
        curve = s1 * (floor + gap * ((share / s1 - bend) / gap).exp())
        return sheet.work("limit.eased_share", curve, RATIO)
    return sheet.given("limit.no_share", 0) if share.value < 0 else share


def _pace(sheet: Worksheet, record: Record, year: int, sums: Pair, state: pl.DataFrame) -> Figure:
    """How many times over the change in share between the censuses is repeated by `year`."""
    period = record.period
    paces = pace(state, record.fitted_totals, period)
    row = paces.row(by_predicate=pl.col("year") == year, named=True)
    if row["limit"]:
        sheet.note(f"limit.{row['limit']}")
    if row["limit"] == "parent turned round" and year > period.later:
        reached = paces.filter(pl.col("year") >= period.later, pace=row["pace"])
        row = reached.row(0, named=True)
    total = Figure.of(row["population"])
    elapsed = Figure.of(row["year"] - period.later) / Figure.of(period.years)
    free = (total - sums.later) / (sums.later - sums.earlier) * sums.earlier / total
    if row["pace"] and free.is_close(row["pace"], _SAME_PACE):
        if row["year"] != year:
            sheet.given("limit.peak_total", total.value, year=row["year"])
        return sheet.work("limit.pace", free, RATIO, year=row["year"])
    for rule in (Figure.of(FASTEST_PACE) * elapsed, elapsed):
        if row["pace"] and rule.is_close(row["pace"], _SAME_PACE):
            return sheet.work("limit.pace_by_years", rule, RATIO, year=row["year"])
    return sheet.given("limit.pace", row["pace"], RATIO, year=year)
