"""Lay the estimated arrays out as tables."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from povo.demography.graduation import Floats, whole_people
from povo.demography.life_table import complete_life_table, life_table
from povo.demography.rates.areas import Place
from povo.demography.rates.records import MOTHERS_AGES, Census
from povo.demography.sexes import IS_MALE, SEXES
from povo.schemas.states import REGIONS
from povo.schemas.tables import projection as p
from povo.schemas.tables import rates as e
from povo.schemas.tables.table import Table, Tables
from povo.tasks.rates import TEXTS
from povo.tasks.rates.cohorts import Migration
from povo.tasks.rates.estimators import EstimatorLog
from povo.tasks.toolkit.step import step
from povo.tasks.toolkit.validate import validated


@step(TEXTS("step.tables"))
def tabulate(
    ages: Sequence[int],
    bases: dict[Place, Census],
    mortality: dict[Place, Floats],
    fertility: dict[Place, Floats],
    migration: Migration,
) -> Tables:
    """The plain tables that `povo run` reads, for the states and Brazil, and the life tables."""
    parts = {
        p.AGE_SEX_POPULATIONS: [
            _by_sex_and_age(place, ages, population=whole_people(base.population))
            for place, base in bases.items()
        ],
        p.MORTALITY: [
            _by_sex_and_age(place, ages, death_rate=rates) for place, rates in mortality.items()
        ],
        p.FERTILITY: [
            _at(place, pl.DataFrame({"age": MOTHERS_AGES, "fertility_rate": rates}))
            for place, rates in fertility.items()
        ],
        # A projection draws a line between years, so an interval's first and last say it all.
        p.MIGRATION: [
            _by_sex_and_age(Place(area, year), ages, net_migration=whole_people(migrants))
            for (area, first, second), migrants in migration.items()
            for year in {first + 1, second}
        ],
    }
    tables = {table: _for_states(table, frames) for table, frames in parts.items() if frames}
    return tables | {e.LIFE_TABLES: _life_tables(ages, mortality)}


def _life_tables(ages: Sequence[int], mortality: dict[Place, Floats]) -> pl.DataFrame:
    frames = []
    for place, rates in mortality.items():
        for kind, build in (("abridged", life_table), ("complete", complete_life_table)):
            t = build(ages, rates, IS_MALE)
            columns = {"death_rate": t.mx, "qx": t.qx, "lx": t.lx, "person_years": t.Lx, "ex": t.ex}
            frames.append(_by_sex_and_age(place, t.ages, **columns).with_columns(kind=pl.lit(kind)))
    return _stacked(e.LIFE_TABLES, frames)


def estimates(logs: Sequence[EstimatorLog]) -> pl.DataFrame:
    rows = [astuple(estimate) for each in logs for estimate in each.estimates]
    return validated(e.RATE_ESTIMATES, pl.DataFrame(rows, e.RATE_ESTIMATES.dtypes, orient="row"))


def skipped(logs: Sequence[EstimatorLog]) -> pl.DataFrame:
    rows = [(*s.place, s.quantity, s.estimator, s.reason.en) for f in logs for s in f.skips]
    table = e.SKIPPED_ESTIMATES
    return validated(table, pl.DataFrame(rows, table.dtypes, orient="row"))


def _for_states(table: Table, frames: list[pl.DataFrame]) -> pl.DataFrame:
    rows = pl.concat(frames).filter(~pl.col("area_code").is_in(list(REGIONS)))
    whole = _stacked(table, [rows.rename({"area_code": "state_code"})])
    return whole.select(name for name in whole.columns if whole[name].is_not_null().any())


def _stacked(table: Table, frames: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return validated(table, pl.concat([table.empty(), *frames], how="diagonal_relaxed"))


def _by_sex_and_age(place: Place, ages: ArrayLike, **columns: np.ndarray) -> pl.DataFrame:
    keys = {"sex": np.repeat(SEXES, np.size(ages)), "age": np.tile(ages, len(SEXES))}
    return _at(place, pl.DataFrame(keys | {name: each.ravel() for name, each in columns.items()}))


def _at(place: Place, rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(area_code=place.area, year=place.year)
