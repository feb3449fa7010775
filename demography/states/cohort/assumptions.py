"""Everything that a projection assumes, year by year, and the projection that follows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from povo.demography.graduation import Floats, group, ratio
from povo.demography.life_table import LifeTable, life_table, survival_ratios
from povo.demography.sexes import FEMALE, IS_MALE
from povo.demography.states.cohort import engine
from povo.demography.states.cohort.engine import Projection, Steps
from povo.schemas.states import BRAZIL

Ints = NDArray[np.int64]

# IBGE's value since the 2013 revision.
SEX_RATIO_AT_BIRTH = 1.05


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """A base population and what happens to it.

    Rates are for calendar years. Step t runs from 1 July of `years[t]` to the next 1 July, on
    the mean of the two years' rates.
    """

    states: Ints
    years: Ints
    # (state, sex, age) on 1 July of the first year, in single ages with an open last group.
    base: Floats
    # (year, state, sex, group), for groups that start at `death_ages`.
    death_rates: Floats
    death_ages: Ints
    # (year, state, age)
    fertility: Floats
    # (step, state, sex, age), by age at the step's end.
    migrants: Floats
    # (step,)
    sex_ratio_at_birth: Floats

    @property
    def ages(self) -> Ints:
        return np.arange(self.base.shape[-1])

    @property
    def life_tables(self) -> LifeTable:
        return life_table(self.death_ages, self.death_rates, IS_MALE)

    @cached_property
    def steps(self) -> Steps:
        # As in IBGE's own arithmetic, each age has its group's death rate.
        group_of_age = np.searchsorted(self.death_ages, self.ages, side="right") - 1
        death_rates = between_years(self.death_rates).take(group_of_age, axis=-1)
        survival = survival_ratios(life_table(self.ages, death_rates, IS_MALE))
        return Steps(survival, between_years(self.fertility), self.sex_ratio_at_birth)

    @cached_property
    def projection(self) -> Projection:
        return engine.project(self.base, self.steps, self.migrants)

    def position(self, year: int) -> int:
        return int(year - self.years[0])


def between_years(yearly: Floats) -> Floats:
    """From calendar years to the steps between their middles."""
    return (yearly[:-1] + yearly[1:]) / 2


def interpolate(known_years: Ints, values: Floats, years: Ints) -> Floats:
    """Straight lines along the first axis, held before the first known year and after the last."""
    position = np.interp(years, known_years, np.arange(len(known_years)))
    before, after = values[np.floor(position).astype(int)], values[np.ceil(position).astype(int)]
    return before + (after - before) * (position % 1).reshape(-1, *[1] * (values.ndim - 1))


def path(points: Mapping[int, float], start: int, at_start: Floats, years: Ints) -> Floats:
    """Straight lines through `points`, as (year, state), held after the last.

    Unless a point lies at or before `start`, each state sets out from its value `at_start`.
    """
    known = {year: np.full(at_start.shape, float(value)) for year, value in points.items()}
    if min(known) > start:
        known[start] = at_start
    known_years = sorted(known)
    return interpolate(np.array(known_years), np.array([known[y] for y in known_years]), years)


def with_residual_migration(assumed: Assumptions, known: Floats) -> Assumptions:
    """The same, with the migration that brings each state to its `known` populations.

    `known` is (year, state, sex, age), and NaN where a state's population is not known.
    """
    is_known = ~np.isnan(known[..., :1, :1])
    base = np.where(is_known[0], known[0], assumed.base)
    migrants, steps = assumed.migrants.copy(), assumed.steps
    population = np.where(is_known, known, 0)
    population[0] = base
    for t in range(int(np.flatnonzero(is_known.any(axis=(1, 2, 3))).max(initial=0))):
        step = steps.only(t)
        if not is_known[t + 1].all():
            projected = engine.project(population[t], step, migrants[t : t + 1]).population[1]
            population[t + 1] = np.where(is_known[t + 1], known[t + 1], projected)
        residual = engine.net_migrants(population[t : t + 2], step)[0]
        migrants[t] = np.where(is_known[t + 1], residual, migrants[t])
    return replace(assumed, base=base, migrants=migrants)


def as_brazil(assumed: Assumptions) -> Assumptions:
    """The states as one area with the same population: rates weighted by the people at risk."""
    population = assumed.projection.population

    def mean(rates: Floats, at_risk: Floats) -> Floats:
        # Where no state has anybody, each state's rate counts the same.
        weights = np.where(at_risk.any(axis=1, keepdims=True), at_risk, 1)
        return ratio((rates * weights).sum(axis=1), weights.sum(axis=1))[:, None]

    total = population.sum(axis=1, keepdims=True)
    brazil = replace(
        assumed,
        states=np.array([BRAZIL]),
        base=total[0],
        death_rates=mean(assumed.death_rates, group(population, assumed.death_ages)),
        fertility=mean(assumed.fertility, population[:, :, FEMALE]),
    )
    return replace(brazil, migrants=engine.net_migrants(total, brazil.steps))
