"""What earlier censuses can teach: periods whose outcome is known, and each place's past growth.

`bases` has a row per municipality, with `state_code` and the counts `earlier` and `later`.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from povo.demography.aibi import Period, as_bases
from povo.demography.geography import CODE

# Yearly growth rates that differ by less than this are as good as equal.
_LEAST_VOLATILITY = 0.001


class PastPeriod(NamedTuple):
    """Two censuses, and the next, at which an estimate made from them can be checked."""

    period: Period
    target: int
    # With `census`: the target's count.
    bases: pl.DataFrame

    @property
    def years(self) -> int:
        return self.target - self.period.later

    @property
    def growth(self) -> np.ndarray:
        """The log of each place's growth from the later census to the target."""
        return np.log((self.bases["census"] / self.bases["later"]).to_numpy())


def past_periods(counts: pl.DataFrame, ahead: int = 1) -> list[PastPeriod]:
    """Each two censuses in a row and the one `ahead`, over the places with people and peers."""
    years = counts["year"].unique().sort().to_list()
    found = []
    for earlier, later, target in zip(years, years[1:], years[1 + ahead :], strict=False):
        period = Period(earlier, later)
        outcome = counts.filter(year=target).select(CODE, census="population")
        bases = (
            as_bases(counts, period)
            .join(outcome, on=CODE, validate="1:1", maintain_order="left")
            .filter(pl.min_horizontal("earlier", "later", "census") > 0)
            .filter(pl.len().over("state_code") > 1)
        )
        found.append(PastPeriod(period, target, bases))
    return [past_period for past_period in found if past_period.bases.height]


def past_growth(period: Period) -> pl.Expr:
    """Yearly growth between the base censuses, less that of the state's median municipality."""
    growth = (pl.col("later").clip(1) / pl.col("earlier").clip(1)).log()
    return (growth - growth.median().over("state_code")) / period.years


def volatility(period: Period) -> pl.Expr:
    """How far growth has strayed: the mean of the place's own distance and its state's mean."""
    distance = past_growth(period).abs()
    return (distance + distance.mean().over("state_code")) / 2 + _LEAST_VOLATILITY
