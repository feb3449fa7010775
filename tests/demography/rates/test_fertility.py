from dataclasses import replace

import numpy as np
import pytest

from povo.demography.life_table import life_table
from povo.demography.rates import parities
from povo.demography.rates.counted_children import rele, reverse_survival, stand_in_pattern
from povo.demography.rates.events import direct_fertility
from povo.demography.rates.frias_oliveira import frias_oliveira
from povo.demography.rates.records import NotEstimable
from tests.simulated_population import AGES, FALLING, SHARES, STABLE

GROUPS = [20, 25, 30]
TABLE = life_table(AGES, STABLE.death_rates(), [True, False])


def test_registered_births_give_the_rates():
    found = direct_fertility(STABLE.census(2010), STABLE.births(2010))
    assert found.tfr == pytest.approx(4, rel=0.005)


def test_pf_restores_births_that_went_unreported():
    found = parities.brass_pf(STABLE.survey(2010, recent_births_reported=0.7), GROUPS)
    assert found.tfr == pytest.approx(4, rel=0.005)
    assert found.rates == pytest.approx(STABLE.fertility_rates(2010), abs=0.003)


@pytest.mark.parametrize(("year", "other"), [(2010, 2000), (2000, 2010)])
def test_arriaga_restores_them_where_falling_fertility_misleads_pf(year, other):
    survey = FALLING.survey(year, recent_births_reported=0.7)
    found = parities.arriaga(survey, FALLING.survey(other), GROUPS)
    truth = FALLING.tfr_at(found.date)
    assert found.tfr == pytest.approx(truth, rel=0.01)
    assert parities.brass_pf(survey, GROUPS).tfr > 1.08 * truth


@pytest.mark.parametrize("youngest", [0, 5])
@pytest.mark.parametrize(
    ("method", "population", "tolerance"),
    [(rele, STABLE, 0.005), (rele, FALLING, 0.03), (reverse_survival, FALLING, 0.005)],
)
def test_counted_children_give_fertility_with_no_births(method, population, tolerance, youngest):
    found = method(population.census(2010), youngest, TABLE, stand_in_pattern(), SHARES)
    assert found.date == 2008 - youngest
    assert found.tfr == pytest.approx(population.tfr_at(found.date), rel=tolerance)


@pytest.mark.parametrize("method", [rele, reverse_survival])
def test_children_of_five_to_nine_escape_an_undercount_of_the_youngest(method):
    census = STABLE.census(2010)
    census = replace(census, population=census.population * np.where(AGES < 5, 0.9, 1))
    found = [method(census, age, TABLE, stand_in_pattern(), SHARES).tfr for age in (0, 5)]
    assert found == pytest.approx([3.6, 4], rel=0.02)


def test_rele_refuses_a_ratio_that_no_stable_population_has():
    census = STABLE.census(2010)
    census = replace(census, population=census.population * np.where(AGES < 5, 100, 1))
    with pytest.raises(NotEstimable, match="no stable population"):
        rele(census, 0, TABLE, stand_in_pattern(), SHARES)


def test_frias_oliveira_ignores_the_children_that_older_women_forget():
    survey = STABLE.survey(2010)
    forgetful = replace(survey, born=survey.born * [1, 1, 1, 1, 0.9, 0.8, 0.7])
    found = frias_oliveira(forgetful)
    assert found.tfr == frias_oliveira(survey).tfr
    # Its equations expect more births after 35 than this population has: the truth is 4.
    assert found.tfr == pytest.approx(4.46, abs=0.01)
