"""How a municipality's urban share moves after the later census.

`bases` has a row per municipality: the adjusted censuses `earlier` and `later`, and the urban
shares `earlier_share` and `later_share`. `estimates` has its `population` in every `year`.
Each method returns `estimates` with `urban_share`, null where the later census has no split.
"""

import numpy as np
import polars as pl

from povo.demography.aibi import Period, aibi
from povo.demography.damping import damped
from povo.demography.geography import CODE, state_of
from povo.demography.shares import state_sums

# The part of the state's pace that carries on, and what is left of it after each year. Both were
# chosen with the censuses of 2010 and 2022 in view.
PACE_WEIGHT, PACE_DAMPING = 0.7, 0.97
# FJP smooths a yearly series by means of this many years.
_SMOOTHED_YEARS = 3


def constant(estimates: pl.DataFrame, bases: pl.DataFrame, period: Period) -> pl.DataFrame:
    """The later census's share."""
    return _with_shares(estimates, bases, period, pl.col("later_share"))


def at_states_pace(estimates: pl.DataFrame, bases: pl.DataFrame, period: Period) -> pl.DataFrame:
    """The logit of each share moves at a part of its state's median pace, more slowly every year.

    A place's own past pace says almost nothing. One with no urban or no rural people stays so.
    """
    change = _finite(_logit(pl.col("later_share")) - _logit(pl.col("earlier_share")))
    paces = bases.group_by("state_code").agg(
        pace=change.median().fill_null(0) / (period.later - period.earlier)
    )
    years = damped((pl.col("year") - period.later).cast(pl.Float64), PACE_DAMPING)
    share = pl.col("later_share")
    odds_ratio = (PACE_WEIGHT * pl.col("pace") * years).exp()
    ahead = share * odds_ratio / (1 - share + share * odds_ratio)
    paced = estimates.join(paces, "state_code", "left", validate="m:1")
    return _with_shares(paced, bases, period, ahead).drop("pace")


def ceiling(
    estimates: pl.DataFrame, bases: pl.DataFrame, period: Period, limit: float, horizon: int
) -> pl.DataFrame:
    """A straight line to `limit`, reached `horizon` years after the later census."""
    years = pl.col("year") - period.later
    share = toward_ceiling(pl.col("later_share"), years, limit, horizon)
    return _with_shares(estimates, bases, period, share)


def toward_ceiling(share: pl.Expr, years: pl.Expr, limit: float, horizon: int) -> pl.Expr:
    """The share after `years` (Tabuleiro plan). One already above the limit stays as it is."""
    return share + (limit - share).clip(0) * (years / horizon).clip(0, 1)


def by_aibi(estimates: pl.DataFrame, bases: pl.DataFrame, period: Period) -> pl.DataFrame:
    """The urban and the rural part of each municipality are sub-areas of the state (IPECE).

    The result also says whether the fall of either part was `eased`.
    """
    later = pl.col("later_share").fill_null(0)
    earlier = pl.col("earlier_share").fill_null(later)
    parts = pl.concat(
        bases.select(
            CODE,
            state_of(),
            is_urban=pl.lit(is_urban),
            earlier=pl.col("earlier") * (earlier if is_urban else 1 - earlier),
            later=pl.col("later") * (later if is_urban else 1 - later),
        )
        for is_urban in (True, False)
    )
    people = pl.col("population")
    shares = (
        aibi(parts, state_sums(estimates), period)
        .group_by(CODE, "year")
        .agg(urban=(people * pl.col("is_urban")).sum(), all=people.sum(), eased=pl.any("eased"))
        .select(CODE, "year", "eased", projected=(pl.col("urban") / pl.col("all")).fill_nan(None))
    )
    projected = estimates.join(shares, on=[CODE, "year"], how="left", validate="1:1")
    share = pl.coalesce("projected", "later_share")
    return _with_shares(projected, bases, period, share).drop("projected")


def growth_difference(
    estimates: pl.DataFrame, bases: pl.DataFrame, period: Period, series: pl.DataFrame
) -> pl.DataFrame:
    """The United Nations' method (FJP 2019, equation 4), year by year from the later census:

        U(t+1) = U(t) · (P(t+1) + d·R(t)) / P(t)

    `d` is the urban growth rate less the rural: from `series` where that has four years in a
    row, or else between the censuses. Where either census has no urban or no rural people
    there is no rate, and the share stays.
    """
    between = (_logit(pl.col("later_share")) - _logit(pl.col("earlier_share"))) / (
        period.later - period.earlier
    )
    places = (
        bases.join(smoothed_difference(series), on=CODE, how="left", validate="1:1")
        .with_columns(d=pl.coalesce("d", _finite(between), 0.0))
        .sort(CODE)
    )
    ahead = estimates.filter(pl.col("year") >= period.later).sort("year", CODE)
    total = ahead["population"].cast(pl.Float64).to_numpy().reshape(-1, places.height)
    d = places["d"].to_numpy()
    share = np.empty_like(total)
    share[0] = places["later_share"].to_numpy()
    for t in range(1, len(total)):
        # Equation 4, divided by P(t+1).
        growth = np.divide(total[t - 1], total[t], out=np.ones_like(d), where=total[t] > 0)
        share[t] = (share[t - 1] * (1 + d * (1 - share[t - 1]) * growth)).clip(0, 1)
    shares = ahead.select(CODE, "year", projected=pl.Series(share.ravel()).fill_nan(None))
    projected = estimates.join(shares, on=[CODE, "year"], how="left", validate="1:1")
    return _with_shares(projected, bases, period, pl.col("projected")).drop("projected")


def smoothed_difference(series: pl.DataFrame) -> pl.DataFrame:
    """`d` from three-year means (FJP 2019, equations 5 and 6), in the last four years running."""

    def rate(name: str) -> pl.Expr:
        mean = pl.col(name).rolling_mean(_SMOOTHED_YEARS)
        return (mean / mean.shift()).log().over(CODE)

    return (
        series.sort(CODE, "year")
        .with_columns(d=_finite(rate("urban") - rate("rural")))
        .filter(pl.col("year").diff(_SMOOTHED_YEARS).over(CODE) == _SMOOTHED_YEARS)
        .group_by(CODE)
        .agg(pl.col("d").last())
    )


def _with_shares(
    estimates: pl.DataFrame, bases: pl.DataFrame, period: Period, ahead: pl.Expr
) -> pl.DataFrame:
    """Between the censuses nothing is projected: the share moves evenly from one to the other."""
    later = pl.col("later_share")
    earlier = pl.col("earlier_share").fill_null(later)
    between = later + period.elapsed * (later - earlier)
    share = pl.when(period.elapsed <= 0).then(between).otherwise(ahead)
    shares = bases.select(CODE, "earlier_share", "later_share")
    return (
        estimates.join(shares, on=CODE, how="left", validate="m:1")
        .with_columns(urban_share=pl.when(later.is_not_null()).then(share))
        .drop("earlier_share", "later_share")
        .sort(CODE, "year")
    )


def _logit(share: pl.Expr) -> pl.Expr:
    # Moving people between places leaves float dust on a share that is exactly 0 or 1.
    share = share.round(12)
    return (share / (1 - share)).log()


def _finite(value: pl.Expr) -> pl.Expr:
    return pl.when(value.is_finite()).then(value)
