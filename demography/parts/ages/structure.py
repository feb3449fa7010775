"""A place's age structure, told as its share of the state's people of each sex and age."""

import numpy as np

from povo.demography.graduation import Floats, group, ratio, spread
from povo.demography.parts.ages import GROUP_WIDTH, NOBODY

# People added to the average cell: one that a census found empty must not stay so for ever.
_FEW = 0.3
# Among the old, each year of age makes it about this much less likely to be alive, in logs.
_OLD_AGE_MORTALITY = 0.08


def open_age(people: Floats) -> int:
    return people.shape[-1] - 1


def group_starts(people: Floats) -> np.ndarray:
    """The first age of each five-year group."""
    return np.arange(0, people.shape[-1], GROUP_WIDTH)


def in_groups(people: Floats) -> Floats:
    return group(people, group_starts(people))


def at_each_age(by_group: Floats) -> Floats:
    """Each five-year group's value, repeated for its single ages. The open group has one."""
    ages = np.arange((by_group.shape[-1] - 1) * GROUP_WIDTH + 1)
    return by_group[..., ages // GROUP_WIDTH]


def shares(people: Floats) -> Floats:
    """Each place's share of the state's people, in each cell."""
    return people * ratio(1, people.sum(axis=0))


def place_shares(people: Floats) -> Floats:
    """Each place's share of all the state's people, as (place, 1, 1)."""
    return shares(people.sum(axis=(1, 2), keepdims=True))


def relative(cell_shares: Floats, people: Floats) -> Floats:
    """`cell_shares` over each place's share of all the `people`: 1 where it is like the state."""
    return cell_shares * ratio(1, place_shares(people))


def smoothed_shares(people: Floats) -> Floats:
    """`shares`, after a few people with the state's structure have joined every place."""
    state = people.sum(axis=0)
    return shares(people + _FEW * ratio(state, state.mean()))


def evened_out(people: Floats) -> Floats:
    """The people, with each five-year group divided among its ages as in the state."""
    return spread(group_starts(people), in_groups(people), people.sum(axis=0) + NOBODY)


def aged(cell_shares: Floats, state: Floats, years: int) -> Floats:
    """The same cohorts' shares, `years` older. Those born meanwhile are left at 0.

    The open group pools all who reach it, by their number in the `state` and their chance to live.
    """
    last = open_age(cell_shares)
    youngest_pooled = last - years
    older = np.zeros_like(cell_shares)
    older[..., years:last] = cell_shares[..., :youngest_pooled]
    survival = np.exp(-_OLD_AGE_MORTALITY * np.arange(years + 1))
    alive = state[:, youngest_pooled:] * survival + NOBODY
    pooled = (cell_shares[..., youngest_pooled:] * alive).sum(axis=-1)
    older[..., last] = pooled / alive.sum(axis=-1)
    return older
