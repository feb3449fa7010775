"""What the births on file say of each place's share of the youngest cohorts."""

from itertools import pairwise

import numpy as np

from povo.demography.graduation import Floats, ratio
from povo.demography.parts.ages import GROUP_WIDTH, NOBODY
from povo.demography.parts.ages.cohorts import Cohorts
from povo.demography.parts.ages.structure import shares

# Added to each year's births and to the census's children, so that no place has none.
_SPARE_BIRTHS, _SPARE_CHILDREN = 0.5, 1
# The square root was chosen with the censuses of 2010 and 2022 in view.
_BIRTHS_POWER = 0.5
# Births that vary over this many times as much as chance would make them are trusted less. Chosen
# on the Ministry of Health's series, which varies 1.1 to 1.4 times from 2009, and 4.8 in 1998.
_USUAL_DISPERSION = 1.5
# The median of the square of a standard normal variable.
_MEDIAN_SQUARE = 0.455


def cohort_shares(cohorts: Cohorts) -> dict[int, Floats]:
    """Each place's share of those aged 0 in each year, who were born in it or the year before.

    The later census's children show how far a place's births mislead, as where mothers give a
    town's address. Half of that gap, in logs, is corrected.
    """
    children = cohorts.later[..., :GROUP_WIDTH].sum(axis=(1, 2))
    their_births = _birth_shares(cohorts, range(cohorts.year - GROUP_WIDTH, cohorts.year + 1))
    correction = np.sqrt(shares(children + _SPARE_CHILDREN) / their_births)
    return {
        year + 1: _birth_shares(cohorts, range(year, year + 2)) * correction
        for year in cohorts.births
        if year >= cohorts.year
    }


def with_children_divided(seed: Floats, cohorts: Cohorts, year: int, state: np.ndarray) -> Floats:
    """`seed`, with each place's children under five divided among their ages by one rule.

        children aged a ∝ the state's · √(the place's share of their cohort's births)

    Their number stays. The rule also replaces a census's own single ages, or the series would
    jump there.
    """
    born_in = range(year, year - GROUP_WIDTH - 1, -1)
    yearly = np.column_stack([_birth_shares(cohorts, range(y, y + 1)) for y in born_in])
    tilt = _by_age(yearly)[:, None, :] ** (_BIRTHS_POWER * _trust(cohorts, born_in))
    children = state[:, :GROUP_WIDTH] + NOBODY
    number = (seed[..., :GROUP_WIDTH] * children).sum(axis=-1, keepdims=True)
    divided = number * tilt / (tilt * children).sum(axis=-1, keepdims=True)
    return np.concatenate([divided, seed[..., GROUP_WIDTH:]], axis=-1)


def _by_age(yearly: Floats) -> Floats:
    """Each place's share of the births of those aged 0 to 4, from its `yearly` ones, newest first.

    A cohort was born in two calendar years. One that is not on file counts as the others' mean.
    """
    is_known = yearly > 0
    mean = ratio(np.nansum(yearly, axis=1), is_known.sum(axis=1))
    filled = np.where(is_known, yearly, mean[:, None] + NOBODY)
    return (filled[:, :-1] + filled[:, 1:]) / 2


def _trust(cohorts: Cohorts, years: range) -> float:
    """1, or less where the state's births jump from place to place, as when coverage is rising."""
    squares = []
    for later, earlier in pairwise(years):
        if later in cohorts.births and earlier in cohorts.births:
            pair = np.stack([cohorts.births[later], cohorts.births[earlier]]) + _SPARE_BIRTHS
            pair = pair[:, ~np.isnan(pair).any(axis=0)]
            logs = np.log(pair / pair.sum(axis=1, keepdims=True))
            by_chance = (1 / pair).sum(axis=0)
            squares.append((logs[0] - logs[1]) ** 2 / by_chance)
    pooled = np.concatenate([[], *squares])
    dispersion = float(np.median(pooled)) / _MEDIAN_SQUARE if pooled.size else 0
    return (_USUAL_DISPERSION / max(dispersion, _USUAL_DISPERSION)) ** 0.5


def _birth_shares(cohorts: Cohorts, years: range) -> Floats:
    """Each place's share of the births of those years, or NaN if they are not known.

    The places that have births share out as much as they have of the state's people.
    """
    known = [cohorts.births[year] + _SPARE_BIRTHS for year in years if year in cohorts.births]
    births = np.sum(known, axis=0) if known else np.full(len(cohorts.later), np.nan)
    covered = cohorts.sizes[~np.isnan(births)].sum()
    return births / (np.nansum(births) or 1) * covered
