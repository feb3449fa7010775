"""The youngest and the oldest, between and after the censuses."""

import numpy as np
import pytest

from povo.demography.parts.ages.between import between_censuses
from povo.demography.parts.ages.births import with_children_divided
from povo.demography.parts.ages.cohorts import Cohorts
from povo.demography.parts.ages.oldest import with_oldest_divided
from povo.demography.parts.ages.projection import StateAges

STATE = np.full((2, 81), 200)


def flat():
    return np.full((2, 2, 81), 100.0)


def cohorts(censuses, births=None):
    return Cohorts(censuses=censuses, location=np.zeros((2, 2)), births=births or {})


def test_children_follow_the_square_root_of_their_cohorts_births():
    # The first place has a fifth of the births, but four fifths in 2020. So it has a half of
    # those aged 0 in that year, and √(0.5 / 0.2) times as many infants as children of 1.
    births = {year: np.array([199.5, 799.5]) for year in range(2015, 2020)}
    births[2020] = np.array([799.5, 199.5])
    divided = with_children_divided(flat(), cohorts({2010: flat()}, births), 2020, STATE)
    assert divided[0, 0, 0] / divided[0, 0, 1:5] == pytest.approx([2.5**0.5] * 4)
    assert divided[..., :5].sum(axis=-1) == pytest.approx(np.full((2, 2), 500))


def test_a_year_or_a_place_without_births_counts_as_average():
    births = {year: np.array([100, np.nan]) for year in (2016, 2017)}
    divided = with_children_divided(flat(), cohorts({2010: flat()}, births), 2020, STATE)
    assert divided == pytest.approx(flat())


def test_infants_do_not_jump_at_a_census_that_found_few():
    census = flat()
    census[0, :, :2] = [60, 140]
    census[1, :, :2] = [140, 60]
    years = range(2000, 2031)
    ages = StateAges(
        codes=np.array([1, 2]),
        cohorts=cohorts({2000: flat(), 2010: census, 2020: census}),
        totals=dict.fromkeys(years, np.array([16_200, 16_200])),
        cells=dict.fromkeys(years, STATE),
    )
    infants = np.array([people[0, 0, 0] for people in ages.unrounded(years)])
    assert np.abs(np.diff(infants)).max() < 10


def test_a_cohort_on_its_way_to_the_open_group_keeps_its_own_share():
    earlier, later = flat(), flat()
    earlier[0, :, 72], earlier[1, :, 72] = 150, 50
    earlier[0, :, 73], earlier[1, :, 73] = 50, 150
    later[0, :, 80], later[1, :, 80] = 121, 79
    later[0, :, 40], later[1, :, 40] = 79, 121
    # Those who reach 80 had about the state's structure, so the closure is 1.21, and 1.1 half way.
    halfway = between_censuses({2000: earlier, 2010: later}, 2005)
    assert halfway[0, 0, 76:79] == pytest.approx([1.1, 1.65, 0.55], rel=0.005)


def test_a_place_that_an_older_census_lacks_is_as_in_the_next():
    earlier, later = np.full((3, 2, 81), 100.0), np.full((3, 2, 81), 100.0)
    earlier[0], later[0, :, 30] = np.nan, 300
    first = between_censuses({2000: earlier, 2010: later}, 1995)
    assert first[0, 0].argmax() == 30


def test_the_oldest_meet_a_census_that_counts_them_and_else_follow_the_state():
    state = np.zeros((2, 91), int)
    state[:, [80, 85, 90]] = 100, 60, 40
    counted = np.zeros((2, 2, 91))
    counted[0][:, [80, 85, 90]], counted[1][:, [80, 85, 90]] = (70, 20, 10), (30, 40, 30)
    people = np.tile([7, 100], (2, 3, 2, 1))
    groups, years = np.array([0, 80, 85, 90]), [2010, 2015, 2020]
    divided = with_oldest_divided(people, years, groups, {2010: counted}, {2010: state})
    assert divided[0, :, 0].tolist() == [[7, 70, 20, 10], [7, 60, 25, 15], [7, 50, 30, 20]]
    assert (divided.sum(axis=0)[..., 1:] == [100, 60, 40]).all()


def test_births_that_jump_far_beyond_chance_count_for_little():
    births = {year: np.array([200.0, 800.0])[:: (-1) ** year] for year in range(2015, 2020)}
    births[2020] = np.array([3000.0, 100.0])
    divided = with_children_divided(flat(), cohorts({2010: flat()}, births), 2020, STATE)
    assert divided == pytest.approx(flat(), rel=0.03)
