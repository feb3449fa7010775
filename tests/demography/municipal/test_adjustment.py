import polars as pl
import pytest
from scipy.special import expit, logit

from povo.demography.municipal.adjustment import own_classes, size_class, uniform

COUNTS = pl.DataFrame(
    {
        "municipality_code": [1, 2, 1, 2],
        "state_code": 23,
        "year": [2010, 2010, 2022, 2022],
        "population": [900.0, 900.0, 800.0, 1000.0],
    }
)
CLASSES = pl.DataFrame(
    {"min_population": [1000, 0], "undercount": [0.2, 0.02], "class_weight": 0.5}
)


def adjusted(method, total, *more):
    totals = pl.DataFrame({"state_code": 23, "year": [2010, 2022], "population": total})
    return method(COUNTS, totals, *more).sort("year", "municipality_code")["population"].to_list()


def test_uniform_is_one_factor_for_each_census():
    assert adjusted(uniform, [1980, 2700]) == pytest.approx([990, 990, 1200, 1500])


def test_a_table_of_classes_mixes_the_rates_as_logits_and_classes_by_the_later_census():
    missed = expit(0.5 * logit([0.02, 0.2]) + 0.5 * logit(0.1))
    expected = []
    for counts in ([900, 900], [800, 1000]):
        raised = counts / (1 - missed)
        expected += list(raised * 2000 / raised.sum())
    assert adjusted(own_classes, 2000, CLASSES) == pytest.approx(expected)


def test_a_state_counted_above_its_total_is_adjusted_uniformly():
    assert adjusted(own_classes, 1700, CLASSES) == pytest.approx(adjusted(uniform, 1700))


def test_size_class_multiplies_the_states_odds_and_classes_each_census_by_itself():
    # The state's total is a quarter above its count: odds of 1/3, and so of 1/6 and 2/3.
    small, large = 800 * (1 + 1 / 7), 1000 * (1 + 2 / 5)
    later = [2250 * part / (small + large) for part in (small, large)]
    assert adjusted(size_class, 2250, {0: 0.5, 1000: 2.0}) == pytest.approx([1125, 1125, *later])
    assert adjusted(size_class, 1700, {0: 0.5, 1000: 2.0}) == pytest.approx(adjusted(uniform, 1700))
