import numpy as np
import pytest

from povo.demography.life_table import life_table
from povo.demography.states.cohort import fertility, mortality
from povo.demography.states.cohort.mortality import MODEL_AGES, model_rates

BASE, LIMIT = model_rates(MODEL_AGES, 0)[0], model_rates(MODEL_AGES, 1)[0]


def e0(rates, ages=MODEL_AGES):
    return life_table(ages, rates, True).e0


@pytest.mark.parametrize("ceiling", [None, 6.3])
def test_the_logistic_is_recovered_from_its_own_points(ceiling):
    def truth(year):
        return 2.06 + 4.24 / (1 + np.exp(0.13 * (year - 1979)))

    series = {year: truth(year) for year in range(1940, 1998, 7)}
    years = np.arange(2000, 2051)
    assert fertility.logistic_tfr(series, 2.06, ceiling, years) == pytest.approx(
        truth(years), abs=1e-4
    )


def test_each_woman_has_her_groups_rate():
    rates = fertility.by_single_age([15, 20], np.array([0.1, 0.2]), 27)
    assert rates.tolist() == [0] * 15 + [0.1] * 5 + [0.2] * 5 + [0] * 2


def test_a_pattern_moves_in_a_straight_line():
    halfway = fertility.toward_pattern(np.array([3.0, 1]), np.array([10.0, 30]), np.array([0.5]))
    assert halfway.tolist() == [[0.5, 0.5]]


def test_the_hyperbola_passes_through_its_anchors_to_its_limit():
    def truth(t):
        return np.exp(4.35 - 1700 / t**2)

    curve = mortality.hyperbolic_e0([1980, 1991], truth(np.array([80, 91])), 1900, [2050, np.inf])
    assert curve == pytest.approx([truth(150), np.exp(4.35)])


def test_tables_hit_their_e0_on_the_way_to_the_limit_and_beyond():
    wanted = np.array([55, e0(BASE), 76, e0(LIMIT), 88])
    tables = mortality.toward_limit(MODEL_AGES, BASE, LIMIT, True, wanted)
    assert e0(tables) == pytest.approx(wanted, abs=1e-8)
    assert tables[1] == pytest.approx(BASE)
    assert tables[3] == pytest.approx(LIMIT)
    assert ((tables[2] < BASE) & (tables[2] > LIMIT)).all()


def test_a_limit_equal_to_the_base_leads_nowhere():
    assert np.isnan(mortality.toward_limit(MODEL_AGES, BASE, BASE, True, np.array([80.0]))).all()


def test_the_hybrid_keeps_the_excess_deaths_from_5_to_49():
    hybrid = mortality.hybrid_limit(MODEL_AGES, BASE, LIMIT, np.array([75.0]))[0]
    assert MODEL_AGES[hybrid > LIMIT].tolist() == list(range(5, 50, 5))
    assert 75 < e0(hybrid) < e0(LIMIT)


@pytest.mark.parametrize("ages", [range(101), [0, 1, *range(5, 75, 5)]])
def test_regrouping_keeps_the_life_expectancy(ages):
    assert e0(mortality.regroup(MODEL_AGES, BASE, True, ages), ages) == pytest.approx(
        e0(BASE), abs=0.05
    )
