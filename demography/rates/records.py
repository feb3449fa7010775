"""What the estimators work on: one area's counts in one year, as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from povo.demography.graduation import Floats
from povo.schemas.problems import PovoError

MOTHERS_AGES = np.arange(15, 50, 5)


class NotEstimable(PovoError):
    """The data do not allow a method. The run goes on without it, and says why."""


@dataclass(frozen=True, kw_only=True)
class Census:
    """People, and the mean yearly deaths registered around the count.

    Each array has a row for each sex and a column for each of `ages`: 0, 1, 5, 10 and so
    on, to an open group. Deaths of no stated cause are taken as natural; where none were
    registered, they are NaN.
    """

    year: int
    ages: NDArray[np.int64]
    population: Floats
    natural_deaths: Floats
    external_deaths: Floats

    @property
    def has_deaths(self) -> bool:
        return not np.isnan(self.natural_deaths).any()


@dataclass(frozen=True)
class Survey:
    """What women reported, per woman, for each of `MOTHERS_AGES`. NaN where it was not asked."""

    year: int
    born: Floats
    surviving: Floats
    born_last_year: Floats

    @property
    def has_survivors(self) -> bool:
        return not np.isnan(self.surviving).any()

    @property
    def has_recent_births(self) -> bool:
        return not np.isnan(self.born_last_year).any()


@dataclass(frozen=True)
class Schedule:
    """Births per woman a year for each of `MOTHERS_AGES`, and the date to which they refer."""

    date: float
    rates: Floats

    @property
    def tfr(self) -> float:
        return float(5 * self.rates.sum())


def mid_year(year: int) -> float:
    """The date at which a census or a survey is taken to have been held."""
    return year + 0.5


def birth_shares(sex_ratio: float) -> Floats:
    """Boys and girls among births."""
    return np.array([sex_ratio, 1]) / (sex_ratio + 1)


def at_date(series: Mapping[float, Floats], date: float) -> Floats:
    """Rates on a straight line between the dates around this one, and held beyond the ends."""
    dates = sorted(series)
    weights = [np.interp(date, dates, one_date) for one_date in np.eye(len(dates))]
    return np.tensordot(weights, [series[each] for each in dates], axes=1)
