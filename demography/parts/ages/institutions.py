"""The men of a prison or a barracks. They are replaced as they age, so they keep their ages."""

import numpy as np

from povo.demography.graduation import Floats, ratio
from povo.demography.parts.ages.structure import at_each_age, group_starts, in_groups
from povo.demography.sexes import FEMALE, MALE

# A five-year group between these ages stands out if its men exceed the usual number by this part
# of it, and by this many standard deviations of chance. Chosen with the 2022 census in view.
_FIRST_AGE, _END_AGE = 15, 60
_LEAST_EXCESS = 0.5
_LEAST_DEVIATIONS = 5


def in_institutions(people: Floats) -> Floats:
    """The men beyond those that the women of their age would mean, where they are far more."""
    groups, ages = in_groups(people), group_starts(people)
    men, women = groups[:, MALE], groups[:, FEMALE]
    usual = women * ratio(men.sum(axis=0), women.sum(axis=0))
    excess = men - usual
    threshold = np.maximum(_LEAST_EXCESS * usual, _LEAST_DEVIATIONS * np.sqrt(men + women))
    stands_out = (excess > threshold) & (ages >= _FIRST_AGE) & (ages < _END_AGE)
    part_lodged = np.where(stands_out, ratio(excess, men), 0)
    lodged = np.zeros_like(people)
    lodged[:, MALE] = people[:, MALE] * at_each_age(part_lodged)
    return lodged


def in_households(people: Floats) -> Floats:
    return people - in_institutions(people)
