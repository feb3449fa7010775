from dataclasses import replace

import numpy as np
import pytest

from povo.demography.rates import coverage
from povo.demography.rates.records import NotEstimable
from tests.simulated_population import FALLING, STABLE, model_life_tables

AGES = (10, 59)


@pytest.mark.parametrize("registered", [0.4, 0.7, 1.0])
def test_growth_balance_finds_the_share_of_natural_deaths_registered(registered):
    found = coverage.growth_balance(STABLE.census(2010, registered), AGES)
    assert found == pytest.approx([registered] * 2, rel=0.01)


def test_growth_balance_finds_too_little_where_fertility_has_fallen():
    assert (coverage.growth_balance(FALLING.census(2010, 0.7), AGES) < 0.55).all()


def test_the_general_form_survives_falling_fertility_and_an_uneven_count():
    first, second = FALLING.census(2000, 0.7), FALLING.census(2010, 0.7)
    first = replace(first, population=0.98 * first.population)
    found = coverage.general_growth_balance(first, second, AGES)
    assert found == pytest.approx([0.7, 0.7], abs=0.025)


def test_growth_balance_refuses_deaths_that_fall_with_age():
    census = STABLE.census(2010)
    young_deaths = census.natural_deaths * (census.ages < 30)
    with pytest.raises(NotEstimable, match="do not rise together"):
        coverage.growth_balance(replace(census, natural_deaths=young_deaths), AGES)


@pytest.mark.parametrize("population", [STABLE, FALLING])
def test_courbage_fargues_finds_it_from_models_that_lack_the_true_level(population):
    found = coverage.courbage_fargues(population.census(2010, 0.7), model_life_tables())
    assert found == pytest.approx([0.7, 0.7], abs=0.02)


def test_courbage_fargues_does_not_reach_beyond_its_models():
    with pytest.raises(NotEstimable, match="outside the range"):
        coverage.courbage_fargues(STABLE.census(2010), model_life_tables()[-2:])


def test_only_natural_deaths_are_raised_and_none_are_lowered():
    census = STABLE.census(2010, 0.5)
    men, women = coverage.missing_deaths(census, np.array([0.5, 1.2]))
    assert men == pytest.approx(census.natural_deaths[0])
    assert not women.any()


def test_missing_deaths_go_to_the_parts_that_miss_them():
    missing = np.array([[30.0, 0], [10, 0], [0, 0]])
    registered = np.array([[100.0, 10], [100, 30], [100, 60]])
    shared = coverage.share_missing_deaths(np.array([80.0, 10]), missing, registered)
    assert shared == pytest.approx(np.array([[60, 1], [20, 3], [0, 6]]))
