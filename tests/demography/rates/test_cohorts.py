from dataclasses import replace

import numpy as np
import pytest

from povo.demography.rates import cohorts
from tests.simulated_population import AGES, FALLING, STABLE, Population

MORTALITY = {2000.5: STABLE.death_rates()}


def migrants(population, first, second):
    fertility = {date: population.fertility_rates(date) for date in (first, second + 1)}
    censuses = population.census(first), population.census(second)
    return cohorts.net_migration(*censuses, MORTALITY, fertility, 1.04)


@pytest.mark.parametrize("rate", [0.01, -0.01])
def test_the_gap_between_censuses_gives_the_migrants_and_their_ages(rate):
    population = Population(immigration=rate)
    found = migrants(population, 2010, 2022)
    assert found.sum() == pytest.approx(population.migrants(2016), rel=0.03)
    assert found[:, (AGES >= 15) & (AGES < 40)].sum() / found.sum() > 0.85


def test_a_closed_population_has_next_to_none():
    assert abs(migrants(FALLING, 1991, 2000).sum()) < 1e-4 * FALLING.census(2000).population.sum()


def test_the_censuses_around_a_base_restore_its_missed_children_and_young_men():
    true = FALLING.census(2010)
    counted = np.ones_like(true.population)
    counted[:, AGES < 10] = 0.93
    counted[0, (AGES >= 20) & (AGES < 35)] = 0.95
    base = replace(true, population=true.population * counted)

    found = cohorts.census_coverage(base, [FALLING.census(2000), FALLING.census(2022)], MORTALITY)

    assert found == pytest.approx(counted, abs=0.004)


def test_an_earlier_census_does_not_pass_on_its_own_missed_children():
    earlier = STABLE.census(2000)
    earlier = replace(earlier, population=earlier.population * np.where(AGES < 10, 0.9, 1))
    found = cohorts.census_coverage(STABLE.census(2010), [earlier], MORTALITY)
    assert found == pytest.approx(1, abs=0.002)
