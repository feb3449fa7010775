"""Two places of 3,400 people, counted ten years apart, with the arithmetic done on paper.

Each has 100 people of each sex in each of the 17 groups, except that the first has 50 more, and
the second 50 fewer, in one group. The state therefore has 200 in every group.
"""

import numpy as np
import pytest

from povo.demography.parts.ages import cohort_ratios as method
from povo.demography.parts.ages.cohorts import Cohorts
from povo.demography.parts.ages.institutions import in_institutions
from povo.demography.parts.ages.structure import aged, in_groups
from povo.demography.sexes import FEMALE, MALE


def census(more_at=None, fewer_at=None):
    people = np.full((2, 2, 81), 20.0)
    people[..., 80] = 100
    for age, change in ((more_at, 10), (fewer_at, -10)):
        if age is not None:
            people[0, :, age : age + 5] += change
            people[1, :, age : age + 5] -= change
    return people


def cohorts(earlier, later):
    return Cohorts(censuses={2000: earlier, 2010: later}, location=np.zeros((2, 2)), births={})


def test_a_cohort_that_only_grows_older_has_a_ratio_of_one():
    ratios = method.cohort_ratios(cohorts(census(50, 60), census(60, 70)))
    assert ratios == pytest.approx(np.ones((2, 2, 17)))


def test_a_place_that_draws_people_has_a_ratio_shrunk_toward_its_peers():
    # The peers of both are both: K₀ = (150 + 50) / (100 + 100) = 1.
    # So K = (150 + 400) / (100 + 400) at 60 to 64, and (50 + 400) / (100 + 400) at 70 to 74.
    ratios = method.cohort_ratios(cohorts(census(), census(60, 70)))
    assert ratios[:, MALE, 11:15] == pytest.approx(np.array([[1, 1.1, 1, 0.9], [1, 0.9, 1, 1.1]]))


def test_the_next_cohort_gains_a_part_of_that_ratio():
    later = census(60, 70)
    onwards = method.Onwards(cohorts(census(), later))
    structure = onwards.structure(later, 2010, 2020, np.array([3400, 3400]))
    # Those who are 62 in 2020 were 52 in 2010, when the place was like its state. They gain
    # 1.1^0.75 = 1.074. The census's own structure at 62 is 30 / 20, or 1.493 once smoothed.
    # Blended: 1.074^0.85 × 1.493^0.15 = 1.1285.
    assert structure[0, FEMALE, 62] == pytest.approx(1.1285, abs=0.0005)
    # Those who are 72 were 62: (1.493 × 0.9^0.75)^0.85 × 0.507^0.15 = 1.1872.
    assert structure[0, FEMALE, 72] == pytest.approx(1.1872, abs=0.0005)


def test_children_are_expected_where_their_mothers_are():
    later = census(more_at=30, fewer_at=60)
    # Mothers of 23 ages: in five of them the place has 0.75 of the state, and in the rest 0.5.
    # E = 200 × (5 × 0.75 + 18 × 0.5) / 23 = 110.87 at 0 to 4, and O = 100.
    ratios = method.cohort_ratios(cohorts(census(), later))
    assert ratios[0, MALE, 0] == pytest.approx(500 / 510.87, abs=1e-5)


def test_the_open_group_pools_the_cohorts_that_reach_it():
    shares = np.zeros((1, 2, 81))
    shares[..., 79], shares[..., 80] = 0.2, 0.5
    # 20 people of 79, and 100 of 80 and over who count for 100 × e^−0.08 = 92.31.
    pooled = aged(shares, census()[0], 1)[0, MALE, 80]
    assert pooled == pytest.approx((20 * 0.2 + 92.31 * 0.5) / 112.31, abs=1e-5)


def test_a_prisons_men_are_set_apart():
    people = census()
    people[0, MALE, 25:30] += 200
    # The state has 1,200 men for 200 women of 25 to 29, so 100 women would mean 600 of the 1,100.
    lodged = in_groups(in_institutions(people))
    assert (lodged[0, MALE, 5], lodged.sum()) == pytest.approx((500, 500))
