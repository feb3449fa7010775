"""A projection as its output tables, with the balance equation checked."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from povo.demography.graduation import group
from povo.demography.sexes import SEXES
from povo.demography.states.cohort.accounts import Accounts, indicators
from povo.demography.states.cohort.assumptions import Assumptions, Ints
from povo.schemas.problems import DataError
from povo.tasks.estimate.states import TEXTS
from povo.tasks.toolkit.lists import ufs

# Two sexes in two years, births and migration are each rounded once.
_ROUNDING = 4


def check_balance(assumed: Assumptions, whole: Accounts) -> None:
    """The change in the population, less births and migration, must be the life tables' deaths."""
    if (wrong := ~(np.abs(whole.unexplained) <= _ROUNDING)).any():
        steps, states = np.nonzero(wrong)
        year = assumed.years[steps[0] + 1]
        fault = TEXTS.fault("inputs.unbalanced", states=ufs(assumed.states[states]), year=year)
        raise DataError(fault.at("state_components.parquet"))


def totals(assumed: Assumptions, population: Ints) -> pl.DataFrame:
    return _long(_axes(assumed), {"population": population.sum(axis=(2, 3))})


def age_sex(assumed: Assumptions, population: Ints, years: range, open_age: int) -> pl.DataFrame:
    wanted, ages = np.isin(assumed.years, years), np.arange(open_age + 1)
    axes = {"year": assumed.years[wanted], "state_code": assumed.states}
    counts = group(population[wanted].astype(float), ages).astype(np.int64)
    return _long(axes | {"sex": SEXES, "age": ages}, {"population": counts})


def components(assumed: Assumptions, whole: Accounts) -> pl.DataFrame:
    values = {"births": whole.births, "deaths": whole.deaths, "net_migration": whole.net_migration}
    return _long(_axes(assumed) | {"year": assumed.years[1:]}, values)


def implied_indicators(assumed: Assumptions) -> pl.DataFrame:
    # Rounded, so that noise in the last digits never shows as a difference between two runs.
    values = {name: values.round(6) for name, values in indicators(assumed).items()}
    return _long(_axes(assumed), values).fill_nan(None)


def _axes(assumed: Assumptions) -> dict[str, ArrayLike]:
    return {"year": assumed.years, "state_code": assumed.states}


def _long(axes: Mapping[str, ArrayLike], values: Mapping[str, np.ndarray]) -> pl.DataFrame:
    """Arrays as a table with a column for each axis."""
    labels = [pl.Series(name, np.asarray(axis)) for name, axis in axes.items()]
    positions = np.indices([len(axis) for axis in labels], dtype=np.uint32)
    keys = [axis.gather(at.ravel()) for axis, at in zip(labels, positions, strict=True)]
    return pl.DataFrame(
        [*keys, *(pl.Series(name, array.ravel()) for name, array in values.items())]
    )
