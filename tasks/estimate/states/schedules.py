"""From the warehouse's long tables to arrays by year, state, sex and age."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from povo.demography.graduation import Floats, single_ages, spread
from povo.demography.life_table import life_table
from povo.demography.sexes import FEMALE, IS_MALE, MALE, SEXES
from povo.demography.states.cohort import migration
from povo.demography.states.cohort.assumptions import Ints, interpolate
from povo.demography.states.cohort.fertility import by_single_age
from povo.demography.states.cohort.mortality import model_rates, regroup
from povo.schemas.problems import DataError
from povo.tasks.estimate.states import TEXTS
from povo.tasks.toolkit.lists import file_names, ufs

# (the groups' first ages, a row of values for each schedule, which rows are men's) -> new rows
Regrid = Callable[[Ints, Floats, NDArray[np.bool_]], Floats]


@dataclass(frozen=True)
class Grid:
    """The axes of a projection. In the arrays that it lays out, what has no rows is NaN."""

    years: Ints
    states: Ints
    open_age: int
    death_ages: Ints

    def within(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.filter(pl.col("state_code").is_in(self.states.tolist()))

    def populations(self, rows: pl.DataFrame) -> Floats:
        """Single ages, in the years that have rows."""
        single = np.arange(self.open_age + 1)
        # An open group that starts below the grid's is spread as a life table's people are.
        stationary = life_table(single, model_rates(single), IS_MALE).Lx

        def regrid(ages: Ints, counts: Floats, male: NDArray[np.bool_]) -> Floats:
            singles = single_ages(ages, counts)
            if ages[-1] == self.open_age:
                return singles
            return spread(np.arange(ages[-1] + 1), singles, stationary[_sex_axis(male)])

        rows = rows.filter(pl.col("year").is_between(self.years[0], self.years[-1]))
        return self._laid_out(rows, "population", regrid, self.years, self.open_age + 1)

    def death_rates(self, rows: pl.DataFrame) -> Floats:
        def regrid(ages: Ints, rates: Floats, male: NDArray[np.bool_]) -> Floats:
            check_death_rates(ages, rates, rows)
            return regroup(ages, rates, male, self.death_ages)

        return self._every_year(rows, "death_rate", regrid, len(self.death_ages))

    def fertility(self, rows: pl.DataFrame) -> Floats:
        size = self.open_age + 1
        too_old_or_young = (pl.col("fertility_rate") > 0) & ~pl.col("age").is_between(5, 64)
        if not (wrong := rows.filter(too_old_or_young)).is_empty():
            raise DataError(
                TEXTS.fault("inputs.mothers_age", age=wrong["age"][0]).at(file_names(wrong))
            )
        # Both sexes get the rows, so that one layout serves every table.
        both = _for_each_sex(rows)
        rates = self._every_year(
            both, "fertility_rate", lambda ages, rates, _: by_single_age(ages, rates, size), size
        )
        return rates[:, :, FEMALE]

    def migrants(self, rows: pl.DataFrame, base: Floats) -> Floats:
        """For each step. Totals and age groups are spread by the labour pattern."""
        pattern = migration.labour_pattern(base)
        of_sex = pl.col("sex").replace_strict(
            {"male": pattern[MALE].sum()}, default=pattern[FEMALE].sum()
        )
        rows = rows.cast({"net_migration": pl.Float64}).with_columns(pl.col("age").fill_null(0))
        shared = _for_each_sex(rows.filter(pl.col("sex").is_null()))
        rows = pl.concat(
            [rows.drop_nulls("sex"), shared.with_columns(pl.col("net_migration") * of_sex)]
        )

        def regrid(ages: Ints, totals: Floats, male: NDArray[np.bool_]) -> Floats:
            if (np.diff(ages) == 0).any():
                raise DataError(TEXTS.fault("inputs.migration_twice").at(file_names(rows)))
            return spread(ages, totals, pattern[_sex_axis(male)])

        return self._every_year(rows, "net_migration", regrid, self.open_age + 1)[1:]

    def indicators(self, rows: pl.DataFrame, *columns: str) -> Floats:
        """Columns of the indicator table, as (year, state, column)."""
        rows = rows.drop_nulls(columns).sort("year")
        array = np.full((len(self.years), len(self.states), len(columns)), np.nan)
        for position, state in enumerate(self.states):
            if (of_state := rows.filter(state_code=state)).height:
                values = of_state.select(columns).to_numpy().astype(float)
                array[:, position] = interpolate(of_state["year"].to_numpy(), values, self.years)
        return array

    def _every_year(self, rows: pl.DataFrame, value: str, regrid: Regrid, size: int) -> Floats:
        """Straight lines between each state's years, and its first and last held outside them."""
        years = rows["year"].unique().sort().to_numpy()
        given = self._laid_out(rows, value, regrid, years, size)
        filled = np.full((len(self.years), *given.shape[1:]), np.nan)
        for state, known in enumerate(~np.isnan(given[:, :, 0, 0].T)):
            if known.any():
                filled[:, state] = interpolate(years[known], given[known, state], self.years)
        return filled

    def _laid_out(
        self, rows: pl.DataFrame, value: str, regrid: Regrid, years: Ints, size: int
    ) -> Floats:
        array = np.full((len(years), len(self.states), 2, size), np.nan)
        schedules = (
            self.within(rows)
            .group_by("year", "state_code", male=pl.col("sex") == "male")
            .agg(pl.col("age", value).sort_by("age"), pl.col("file").first())
        )
        _check_schedules(schedules, value)
        for alike in schedules.partition_by("age"):
            ages, male = alike["age"][0].to_numpy(), alike["male"].to_numpy()
            values = alike[value].list.to_array(len(ages)).to_numpy().astype(float)
            year = np.searchsorted(years, alike["year"].to_numpy())
            state = np.searchsorted(self.states, alike["state_code"].to_numpy())
            array[year, state, _sex_axis(male)] = regrid(ages, values, male)
        return array


def either(first: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(first), otherwise, first)


def check_death_rates(ages: Ints, rates: Floats, rows: pl.DataFrame) -> None:
    if len(ages) < 2 or not (rates[..., -1] > 0).all():
        raise DataError(TEXTS.fault("inputs.short_life_table").at(file_names(rows)))


def _check_schedules(schedules: pl.DataFrame, value: str) -> None:
    has_one_sex = pl.len().over("year", "state_code") == 1
    lacks_infants = (pl.col("age").list.first() > 0) & (value != "fertility_rate")
    problems = {"inputs.one_sex": has_one_sex, "inputs.no_infants": lacks_infants}
    faults = []
    for problem, test in problems.items():
        if (wrong := schedules.filter(test).sort("year")).height:
            states, year = ufs(wrong["state_code"]), wrong["year"][0]
            fault = TEXTS.fault(problem, column=value, states=states, year=year)
            faults.append(fault.at(file_names(wrong)))
    if faults:
        raise DataError(faults)


def _for_each_sex(rows: pl.DataFrame) -> pl.DataFrame:
    return pl.concat(rows.with_columns(sex=pl.lit(sex)) for sex in SEXES)


def _sex_axis(male: NDArray[np.bool_]) -> Ints:
    return np.where(male, MALE, FEMALE)
