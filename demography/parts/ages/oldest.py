"""Divide the people of 80 and over further, and leave every younger age as it is.

    people of an age ∝ the state's · tilt

At a census that counts those ages, a place's tilt is the one that gives its count. At one that
stops short it is 1, so the state's shape divides the group. The tilt moves evenly from one
census to the next, and after the last it returns to 1 as the people who were counted die.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from povo.demography.graduation import Floats, group, ratio, whole_people
from povo.demography.parts.ages import NOBODY, OPEN_AGE
from povo.demography.parts.ages.margins import rake, whole_tables
from povo.demography.states.cohort.assumptions import interpolate

# A round figure: few of the people of 80 and over live longer than this.
_YEARS_TO_FADE = 10


def with_oldest_divided(
    people: np.ndarray,
    years: Sequence[int],
    groups: np.ndarray,
    censuses: Mapping[int, Floats],
    cells: Mapping[int, np.ndarray],
) -> np.ndarray:
    """`people` by place, year, sex and group, with the last one divided into the old `groups`.

    The places' `censuses` and the state's `cells` are in single ages, up to the last of those.
    """
    starts = groups[groups >= OPEN_AGE] - OPEN_AGE
    tilts = _tilts({y: group(c[..., OPEN_AGE:], starts) for y, c in censuses.items()}, years)
    tables, margins = [], []
    for position, year in enumerate(years):
        nearest = min(cells, key=lambda known: (abs(known - year), known))
        for sex, shape in enumerate(group(cells[nearest][:, OPEN_AGE:], starts) + NOBODY):
            old = people[:, position, sex, -1]
            state = whole_people(shape / shape.sum() * old.sum())
            seed = tilts[position, :, sex]
            tables.append(rake(seed, old, state) if old.any() else np.zeros(seed.shape))
            margins.append(state)
    whole = whole_tables(np.stack(tables), np.stack(margins))
    divided = whole.swapaxes(0, 1).reshape(*people.shape[:-1], len(starts))
    return np.concatenate([people[..., :-1], divided], axis=-1)


def _tilts(censuses: Mapping[int, Floats], years: Sequence[int]) -> Floats:
    """As (year, place, sex, group). It is 1 where a census has nobody so old."""
    known = {}
    for year, counted in sorted(censuses.items()):
        state = np.nansum(counted, axis=0)
        own = np.nan_to_num(counted)
        expected = own.sum(axis=-1, keepdims=True) * ratio(state, state.sum(axis=-1, keepdims=True))
        known[year] = np.where(expected > 0, ratio(own, expected), 1)
    known[max(known) + _YEARS_TO_FADE] = np.ones_like(known[max(known)])
    return interpolate(np.array([*known]), np.stack([*known.values()]), np.array(years))
