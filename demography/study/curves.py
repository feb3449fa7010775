"""The seven growth curves of a sanitation plan's population study.

AGEVAP (2014), PMSB de Tabuleiro, Estudo Populacional, section 3.3.1.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.polynomial.polynomial import polyfit
from numpy.typing import ArrayLike, NDArray

from povo.schemas.settings.study_file import CurveName
from povo.schemas.tables.study import MAX_PEOPLE

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Curve:
    """A fitted curve. Calling it with years gives their populations, unrounded."""

    model: CurveName
    # As named in `fit_curves`: a, b, and the quadratic's c.
    coefficients: Mapping[str, float]
    formula: Callable[[Floats], Floats]

    def __call__(self, years: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return self.formula(np.asarray(years, dtype=np.float64))


def time_origin(census_years: Sequence[int]) -> int:
    """The year at which x is 0: the one before the first census, so that ln x always exists."""
    return min(census_years) - 1


def fit_curves(censuses: pl.DataFrame) -> list[Curve]:
    """Every curve that two or more censuses (`year`, `population`) allow.

    The arithmetic and geometric curves join the last two censuses, and the others are least
    squares on all of them. The quadratic needs three.

    >>> censuses = pl.DataFrame({"year": [1991, 2000, 2010], "population": [4361, 4572, 4079]})
    >>> {curve.model: round(float(curve(2038))) for curve in fit_curves(censuses)[:4]}
    {'arithmetic': 2699, 'geometric': 2964, 'linear': 3754, 'power': 4038}
    """
    years, people = censuses.sort("year").select("year", "population").to_numpy().T.astype(float)
    origin = time_origin(censuses["year"].to_list())
    curves = [
        _arithmetic(years, people),
        _geometric(years, people),
        _linear(years, people, origin),
        _power(years, people, origin),
        _exponential(years, people, origin),
        _logarithmic(years, people, origin),
    ]
    return curves if len(years) < 3 else [*curves, _quadratic(years, people, origin)]


def _arithmetic(t: Floats, p: Floats) -> Curve:
    a, b = p[-1], (p[-1] - p[-2]) / (t[-1] - t[-2])
    return Curve("arithmetic", {"a": a, "b": b}, lambda year: a + b * (year - t[-1]))


def _geometric(t: Floats, p: Floats) -> Curve:
    a, b = p[-1], (p[-1] / p[-2]) ** (1 / (t[-1] - t[-2]))
    return Curve("geometric", {"a": a, "b": b}, lambda year: a * b ** (year - t[-1]))


def _linear(t: Floats, p: Floats, origin: int) -> Curve:
    a, b = polyfit(t - origin, p, 1)
    return Curve("linear", {"a": a, "b": b}, lambda year: a + b * (year - origin))


def _power(t: Floats, p: Floats, origin: int) -> Curve:
    """The regression is a·x^b, but the paper's Table 12 moves it onto the last census."""
    log_a, b = polyfit(np.log(t - origin), np.log(p), 1)
    return Curve(
        "power",
        {"a": np.exp(log_a), "b": b},
        lambda year: p[-1] * ((year - origin) / (t[-1] - origin)) ** b,
    )


def _exponential(t: Floats, p: Floats, origin: int) -> Curve:
    log_a, b = polyfit(t - origin, np.log(p), 1)
    a = np.exp(log_a)
    return Curve("exponential", {"a": a, "b": b}, lambda year: a * np.exp(b * (year - origin)))


def _logarithmic(t: Floats, p: Floats, origin: int) -> Curve:
    a, b = polyfit(np.log(t - origin), p, 1)
    return Curve("logarithmic", {"a": a, "b": b}, lambda year: a + b * np.log(year - origin))


def _quadratic(t: Floats, p: Floats, origin: int) -> Curve:
    a, b, c = polyfit(t - origin, p, 2)
    return Curve(
        "quadratic",
        {"a": a, "b": b, "c": c},
        lambda year: a + b * (year - origin) + c * (year - origin) ** 2,
    )


def project_curves(curves: Sequence[Curve], censuses: pl.DataFrame, until: int) -> pl.DataFrame:
    """`model`, `year` and `population` from the last census, which is given as counted.

    A value beyond the population of the Earth is null.
    """
    first, counted = censuses.sort("year").select("year", "population").row(-1)
    years = np.arange(first, until + 1)
    people = pl.col("population")
    return pl.concat(
        pl.DataFrame(
            {"model": curve.model, "year": years, "population": np.r_[counted, curve(years[1:])]}
        )
        for curve in curves
    ).with_columns(pl.when(people.abs() <= MAX_PEOPLE).then(people).round().cast(pl.Int64))


def yearly_growth(first: float | None, last: float | None, years: int) -> float | None:
    """The mean geometric rate of growth, where there is one."""
    if first is None or last is None or min(first, last, years) <= 0:
        return None
    return (last / first) ** (1 / years) - 1


def with_growth(series: pl.DataFrame) -> pl.DataFrame:
    """Add `growth`, the mean geometric rate a year since the row before, to one series."""
    now, before = pl.col("population"), pl.col("population").shift()
    growth = (now / before) ** (1 / pl.col("year").diff()) - 1
    return series.sort("year").with_columns(growth=pl.when(now > 0, before > 0).then(growth))
