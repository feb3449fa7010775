"""The ages of a state's places, after a scenario has set the totals of some of them.

A place that is held keeps the structure that it would have had. People who are added with a sex
or a pattern come on top of that in each year anew, so they keep their ages, like the men of a
prison. The other places are then fitted to what is left of the state's ages.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from povo.demography.geography import CODE
from povo.demography.graduation import Floats, by_age, ratio, spread
from povo.demography.municipal.local_assumptions import Assumption, Local
from povo.demography.parts.ages import NOBODY
from povo.demography.parts.ages.margins import rake
from povo.demography.sexes import SEXES
from povo.demography.states.cohort.migration import labour_pattern


@dataclass(frozen=True)
class LocalAges:
    """What a scenario assumes in one state, whose places are `codes`."""

    local: Local
    codes: np.ndarray
    # Each place's people with those assumptions, by year.
    totals: Mapping[int, np.ndarray]

    def applied(self, people: Floats, state: np.ndarray, year: int) -> Floats:
        """`people` is as with no assumption, and `state` is what they must still add up to."""
        is_held = np.isin(self.codes, self.local.steps.filter(year=year)[CODE])
        if not is_held.any():
            return people
        people, totals, left = people.copy(), self.totals[year], state.astype(float)
        for place in np.flatnonzero(is_held):
            own = [one for one in self.local.assumptions if one.code == self.codes[place]]
            people[place] = _held_place(people[place], totals[place], own, year)
            left -= people[place]
            if left.min() < 0 and not is_held.all():
                raise own[0].refusal("too_few_elsewhere", year=year)

        # Where every place is held, they all have to bend.
        bends, cells = (is_held, state) if is_held.all() else (~is_held, left)
        seed = people[bends].reshape(bends.sum(), -1)
        people[bends] = rake(seed, totals[bends], cells.ravel()).reshape(-1, *state.shape)
        return people


def _held_place(town: Floats, total: int, own: Sequence[Assumption], year: int) -> Floats:
    with_ages = [one for one in own if one.has_own_ages]
    like_the_town = total - sum(one.path[year] for one in with_ages)
    people = town * ratio(like_the_town, town.sum())
    for one in with_ages:
        people += one.path[year] * _pattern(one, town + NOBODY)
    if people.min() < -NOBODY:
        raise with_ages[-1].refusal("too_few_here", year=year)
    return people.clip(0)


def _pattern(assumption: Assumption, town: Floats) -> Floats:
    """Each sex and age's part of the added people. What the block leaves open is as in the town."""
    weights = labour_pattern(town[np.newaxis]) if assumption.age_pattern == "labour" else town
    if assumption.sex:
        weights = weights * np.isin(SEXES, assumption.sex)[:, np.newaxis]
    if isinstance(assumption.age_pattern, Mapping):
        ages, shares = by_age(assumption.age_pattern)
        both_sexes = weights.sum(axis=0)
        weights = weights / both_sexes * spread(ages, shares.astype(float), both_sexes)
    return weights / weights.sum()
