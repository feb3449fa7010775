"""Net migration by sex and age, and its two parts: between the states, and with abroad."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from povo.demography.graduation import Floats, by_age, ratio, spread
from povo.demography.states.cohort.assumptions import between_years


def population_pattern(population: Floats) -> Floats:
    """Each sex and age's part of migrants who are like the country's `population` at large."""
    country = _never_empty(population.sum(axis=0))
    return country / country.sum()


def labour_pattern(population: Floats) -> Floats:
    """Each sex and age's part of migrants who are mostly young adults and their children.

    The rates are the standard schedule of Rogers and Castro (Model Migration Schedules, 1981).
    """
    x = np.arange(population.shape[-1])
    children = 0.02 * np.exp(-0.1 * x)
    workers = 0.06 * np.exp(-0.1 * (x - 20) - np.exp(-0.4 * (x - 20)))
    migrants = (children + workers + 0.003) * population_pattern(population)
    return migrants / migrants.sum()


def by_sex_and_age(
    totals: Floats, pattern: str | Mapping[int, float], population: Floats
) -> Floats:
    """`totals`, as (step, state), spread by a pattern's name or by shares for groups of ages.

    Shares go half to each sex, and follow the labour pattern within each group.
    """
    if pattern == "population":
        weights = population_pattern(population)
    elif isinstance(pattern, str):
        weights = labour_pattern(population)
    else:
        ages, shares = by_age(pattern)
        weights = spread(ages, shares / shares.sum() / 2, labour_pattern(population))
    return totals[..., None, None] * weights


def by_population(totals: Floats, population: Floats) -> Floats:
    """`totals`, as (step, 1), shared among the states of `population` by their size."""
    people = population.sum(axis=(1, 2))
    return totals * ratio(people, people.sum())


def published_parts(yearly: Floats) -> tuple[Floats, Floats]:
    """Each step's (internal, international), from calendar years' (net, international)."""
    net, international = np.moveaxis(between_years(yearly), -1, 0)
    return net - international, international


def split(migrants: Floats, population: Floats) -> tuple[Floats, Floats]:
    """Net migration as (internal, international), each as (step, state, sex, age).

    What the states gain together comes from abroad, and is shared by population. The rest is
    internal, and adds up to zero.
    """
    international = migrants.sum(axis=1, keepdims=True) * _shares(_never_empty(population))
    return migrants - international, international


def imbalance(internal: Floats) -> float:
    """The furthest that a step's internal migration is from adding up to zero."""
    return float(np.abs(internal.sum(axis=(1, 2, 3))).max())


def balanced(internal: Floats, population: Floats, takers: NDArray[np.bool_]) -> Floats:
    """Internal migration that adds up to zero at each sex and age.

    The states in `takers` make up the gap, in proportion to their population.
    """
    shares = _shares(_never_empty(population) * takers[:, None, None])
    return internal - internal.sum(axis=1, keepdims=True) * shares


def _shares(population: Floats) -> Floats:
    return population / population.sum(axis=1, keepdims=True)


def _never_empty(population: Floats) -> Floats:
    """An age at which there is nobody must still be able to take its part."""
    return population + 1e-9
