from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit

from povo.demography.life_table import life_table
from povo.demography.rates import child_mortality as child
from povo.demography.rates.records import NotEstimable
from tests.simulated_population import AGES, SHARES, STABLE


def true_q(age):
    return 1 - SHARES @ STABLE.lx[:, 10 * age]


def test_mothers_reports_give_child_mortality_with_no_register():
    report = child.brass_trussell(STABLE.survey(2010), "west")
    assert report.q == pytest.approx([true_q(age) for age in child.CHILD_AGES], rel=0.04)
    assert child.infant_mortality(*report.q[2:4]) == pytest.approx(true_q(1), rel=0.04)


def test_older_mothers_speak_for_earlier_dates():
    dates = child.brass_trussell(STABLE.survey(2010), "west").dates
    assert 2010.5 - dates[[0, 2, 3]] == pytest.approx([1, 4, 6], abs=0.5)


def test_a_falling_series_is_brought_to_the_census_date():
    def truth(date):
        return expit(-2 - 0.05 * (date - 1990))

    series = []
    for year in (2010, 1991, 2000):
        report = child.brass_trussell(STABLE.survey(year), "west")
        series.append(report._replace(q=truth(report.dates)))

    for date in (1991.5, 2010.5):
        assert child.q_at_date(series, 5, date) == pytest.approx(truth(date))
    assert child.q_at_date(series[:1], 5, 2010.5) == series[0].q[3]


def test_reports_that_contradict_themselves_give_no_infant_mortality():
    survey = STABLE.survey(2010)
    nobody_died = child.brass_trussell(replace(survey, surviving=survey.born), "west")
    with pytest.raises(NotEstimable, match="no usable"):
        child.q_at_date([nobody_died], 3, 2010.5)
    with pytest.raises(NotEstimable, match="not above"):
        child.infant_mortality(0.05, 0.049)


def test_q0_goes_into_the_life_table_and_leaves_other_ages_alone():
    rates = STABLE.death_rates()
    changed = child.with_infant_mortality(rates, np.array([0.03, 0.02]), 0.06, SHARES)
    boys, girls = q0 = life_table(AGES, changed, [True, False]).qx[:, 0]
    assert SHARES @ q0 == pytest.approx(0.06)
    assert boys / girls == pytest.approx(1.5)
    assert (changed[:, 1:] == rates[:, 1:]).all()
