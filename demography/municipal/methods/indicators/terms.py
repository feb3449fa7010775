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
from povo.demography.municipal.past_periods import past_growth, volatility
from povo.demography.municipal.regression import beyond_size
from povo.schemas.text.language import Text

# WINDOW, LARGEST_TERM and VOLATILITY_POWER were chosen by cross-validation on 2000 to 2010
# (`benchmarks/cross_validation.py`). NEIGHBOURS and ADULT_AGE were chosen with 2022 in view.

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
ADULT_AGE = 15
_DECADE = 10
# Added to a count, it keeps the log of a zero finite.
_HALF_AN_EVENT = 0.5
# A normal distribution's standard deviation, over its median absolute deviation.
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
    growth = bases.select(past_growth(period)).to_series().to_numpy()
    own_growth = beyond_size(growth, bases)
    found = {
        "trend": own_growth.clip(-LARGEST_TERM / _DECADE, LARGEST_TERM / _DECADE),
        "size": growth - own_growth,
    }
    if (near := _neighbours(found["trend"], bases, traits.locations)) is not None:
        found["neighbours"] = near

    # The other terms speak of the whole span. This makes a yearly rate of each.
    span_volatility = bases.select(volatility(period) * span).to_series().to_numpy()
    per_year = (span_volatility / _USUAL_VOLATILITY) ** VOLATILITY_POWER / span
    children = _children(bases, traits.ages, period.later)
    if np.isfinite(children).any():
        few_children = -np.nan_to_num(beyond_size(children, bases))
        found["adults"] = few_children.clip(-LARGEST_TERM, LARGEST_TERM) * per_year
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
    points = _in_order_of(bases, locations)["x", "y"].to_numpy()
    known = np.isfinite(points[:, 0])
    if known.sum() <= NEIGHBOURS:
        return None
    # The nearest point to a place is its own, so its neighbours start at the second.
    ranks = list(range(2, NEIGHBOURS + 2))
    _, nearest = KDTree(points[known]).query(points[known], ranks)
    means = np.zeros(len(values))
    means[known] = values[known][nearest].mean(axis=1)
    return means


def _children(bases: pl.DataFrame, ages: pl.DataFrame, census: int) -> np.ndarray:
    """The log of each place's share under 15 at the census; NaN where that is not known."""
    if ages.is_empty():
        return np.full(bases.height, np.nan)
    age, people = pl.col("age"), pl.col("population")
    children = people.filter(age < ADULT_AGE).sum() + _HALF_AN_EVENT
    # It is known only where one of the census's groups starts at that age.
    share = pl.when((age == ADULT_AGE).any()).then(children / (people.sum() + 1))
    shares = ages.filter(year=census).group_by(CODE).agg(children=share.log())
    return _in_order_of(bases, shares)["children"].to_numpy()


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
        .agg(pl.col("value", "expected").sum() + _HALF_AN_EVENT)
    )
    counted, expected = _in_order_of(bases, pooled)["value", "expected"].to_numpy().T
    return np.log(counted / expected), 1 / counted


def _shrunk(values: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Pull values towards 0 as their noise nears the variance between places; NaN all the way."""
    between_places = (_MAD_TO_SD * np.nanmedian(np.abs(values))) ** 2
    return np.nan_to_num(values * between_places / (between_places + noise))


def _in_order_of(bases: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """`rows` beside each of `bases`, with nulls for a place that they lack."""
    return bases.join(rows, on=CODE, how="left", validate="1:1", maintain_order="left")
