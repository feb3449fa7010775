"""The terms that predict a municipality's growth since the census, each as a yearly rate.

    trend       its growth between the base censuses, beyond that of places of its size
    size        the growth that places of its size had then
    neighbours  the `trend` of the places nearest to it, where there is a map
    adults      how few of its people were under 15 at the census, where that has ages
    X level     its latest X per head of the census, beyond that of places of its size
    X change    how far that level has moved since the census

All are logs, and all are measured within the state and the period. So whatever moves an
indicator in a whole state or size of place (wider registration of births, a low turnout in
cities) drops out, and a weight learnt in one period means the same in the next.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from povo.demography import TEXTS
from povo.demography.aibi import Period
from povo.demography.geography import CODE
from povo.demography.municipal.past_periods import past_trend, volatility
from povo.demography.municipal.regression import beyond_size
from povo.schemas.text.language import Text

# An indicator's latest level pools its last year with this many before it. Its level at the
# census pools this many on each side.
WINDOW = 2
# No level, change or decade of trend counts for more than a factor of e.
LARGEST_TERM = 1.0
# Where trends have strayed further, more of a given signal is real growth.
VOLATILITY_POWER = 1 / 3
# The volatility, over a whole period, at which a weight applies as it is written.
_USUAL_VOLATILITY = 0.1
NEIGHBOURS = 8
_MAD_TO_SD = 1.4826


class Traits(NamedTuple):
    """What else is known of the places. Either may have no rows."""

    # municipality_code, x, y
    locations: pl.DataFrame = pl.DataFrame()
    # municipality_code, year, age, population
    ages: pl.DataFrame = pl.DataFrame()


def terms(
    bases: pl.DataFrame,
    period: Period,
    indicators: pl.DataFrame,
    last_years: Mapping[str, int],
    span: float,
    traits: Traits,
) -> dict[str, np.ndarray]:
    """Each term that can be had, for the rows of `bases`, over the `span` years after the census.

    An indicator is read up to its year in `last_years`. A place that lacks it gets 0: it is
    taken to be like its state's other places of its size.
    """
    trend, period_volatility = (
        bases.select(a=past_trend(period), b=volatility(period) * span).to_numpy().T
    )
    own_trend = beyond_size(trend, bases)
    found = {"trend": own_trend.clip(-LARGEST_TERM / 10, LARGEST_TERM / 10)}
    found["size"] = trend - own_trend
    per_year = (period_volatility / _USUAL_VOLATILITY) ** VOLATILITY_POWER / span
    if (near := _neighbours(found["trend"], bases, traits.locations)) is not None:
        found["neighbours"] = near
    if np.isfinite(children := _children(bases, traits.ages, period.later)).any():
        found["adults"] = (
            -np.nan_to_num(beyond_size(children, bases)).clip(-LARGEST_TERM, LARGEST_TERM)
            * per_year
        )
    for name, last_year in last_years.items():
        rows = indicators.filter(
            pl.col("indicator") == name, pl.col("year").is_between(period.later - WINDOW, last_year)
        )
        for kind, signal in _signals(rows, bases, period.later).items():
            found[f"{name} {kind}"] = signal.clip(-LARGEST_TERM, LARGEST_TERM) * per_year
    return found


def term_name(term: str) -> Text:
    """A term, as the tables name it, in words."""
    indicator, _, kind = term.rpartition(" ")
    return TEXTS(f"term.{kind}", indicator=indicator)


def _neighbours(
    values: np.ndarray, bases: pl.DataFrame, locations: pl.DataFrame
) -> np.ndarray | None:
    """The mean of `values` over each place's nearest; 0 for one that is not on the map."""
    from scipy.spatial import KDTree  # Late, because SciPy is slow to load.

    if locations.is_empty():
        return None
    points = bases.join(locations, CODE, "left", validate="1:1", maintain_order="left")[
        "x", "y"
    ].to_numpy()
    known, means = np.isfinite(points[:, 0]), np.zeros(len(values))
    if known.sum() <= NEIGHBOURS:
        return None
    nearest = KDTree(points[known]).query(points[known], [*range(2, NEIGHBOURS + 2)])[1]
    means[known] = values[known][nearest].mean(axis=1)
    return means


def _children(bases: pl.DataFrame, ages: pl.DataFrame, census: int) -> np.ndarray:
    """The log of each place's share under 15 at the census; NaN where that is not known."""
    if ages.is_empty():
        return np.full(bases.height, np.nan)
    age, people = pl.col("age"), pl.col("population")
    share = pl.when((age == 15).any()).then(
        (people.filter(age < 15).sum() + 0.5) / (people.sum() + 1)
    )
    shares = ages.filter(year=census).group_by(CODE).agg(children=share.log())
    return bases.join(shares, CODE, "left", validate="1:1", maintain_order="left")[
        "children"
    ].to_numpy()


def _signals(rows: pl.DataFrame, bases: pl.DataFrame, census: int) -> dict[str, np.ndarray]:
    """One indicator's level and change, where it has the years for them."""
    is_latest = pl.col("year") >= pl.col("year").max() - WINDOW
    level, noise = _per_head(rows.filter(is_latest), bases)
    start, start_noise = _per_head(
        rows.filter(~is_latest, pl.col("year") <= census + WINDOW), bases
    )
    measured = {"level": (level, noise), "change": (level - start, noise + start_noise)}
    return {
        kind: _shrunk(beyond_size(values, bases), variance)
        for kind, (values, variance) in measured.items()
        if np.isfinite(values).any()
    }


def _per_head(rows: pl.DataFrame, bases: pl.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The log of what was counted over what the state's rate would give, and its Poisson variance.

    Each year's rate is over the places that have that year, so a missing row is not a zero.
    """
    sums = pl.col("value", "later").sum().over("state_code", "year")
    pooled = (
        rows.join(bases, on=CODE, validate="m:1", maintain_order="left")
        .with_columns(sums.name.prefix("state_"))
        .filter(pl.col("state_value") > 0, pl.col("later") > 0)
        .with_columns(expected=pl.col("later") * pl.col("state_value") / pl.col("state_later"))
        .group_by(CODE)
        # Half an event keeps the log of a zero finite.
        .agg(pl.col("value", "expected").sum() + 0.5)
    )
    pooled = bases.join(pooled, on=CODE, how="left", validate="1:1", maintain_order="left")
    counted, expected = pooled["value"].to_numpy(), pooled["expected"].to_numpy()
    return np.log(counted / expected), 1 / counted


def _shrunk(values: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Pull values towards 0 as their noise nears the spread between places; NaN all the way."""
    spread = (_MAD_TO_SD * np.nanmedian(np.abs(values))) ** 2
    return np.nan_to_num(values * spread / (spread + noise))
