"""Carry a census's ages on by cohort ratios (Hamilton and Perry 1962; Duchesne 1987), shrunk.

With x a place's share of its state's people of one sex and age, and n years between the censuses:

    K = (O + 400·K₀) / (E + 400)
    x(a + h) ∝ x(a) · K^(0.75·h/n),   blended with the census's own x(a + h) at λ = 0.15·h/n

O is the later count of a five-year group. E is what the cohort's earlier share would give, at the
place's overall growth; for children, what their mothers' share would. K₀ pools the places most
alike. Everything that the state's cohorts do as a whole comes from raking to the state. Men in
institutions are set apart, and keep their ages.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from povo.demography.graduation import Floats, ratio
from povo.demography.parts.ages import NOBODY, structure
from povo.demography.parts.ages.births import cohort_shares
from povo.demography.parts.ages.cohorts import Cohorts
from povo.demography.parts.ages.institutions import in_households, in_institutions
from povo.demography.parts.ages.structure import aged, in_groups, place_shares, relative, shares
from povo.demography.sexes import FEMALE

# These four were chosen with the 2022 census in view, as carried on from those of 2000 and 2010.
# That is the only period on which the method can be tested.
PRIOR_PEOPLE = 400  # The weight of K₀.
ALIKE = 40  # How many places K₀ pools.
PERSISTENCE = 0.75  # The part of a ratio, in logs, that recurs.
HELD_WEIGHT = 0.15  # The pull of the later census's own structure, after n years.

# The ages at which women have most of their children: from the first, and under the second.
_MOTHERS_AGES = (17, 40)
# However many are set apart in institutions, this part of each cell stays in households.
_LEAST_IN_HOUSEHOLDS = 0.05
# Added to both sides of K₀, as a part of a place's people, so that an empty group's is 1.
_SPARE_PART = 1e-4


def cohort_ratios(cohorts: Cohorts) -> Floats:
    """K, as (place, sex, five-year group at the later census)."""
    has_both = ~np.isnan(cohorts.earlier[:, 0, 0])
    before = in_households(np.where(has_both[:, None, None], cohorts.earlier, 0))
    after = in_households(np.where(has_both[:, None, None], cohorts.later, 0))
    growth = ratio(place_shares(after), place_shares(before))

    expected_shares = aged(shares(before), before.sum(axis=0), cohorts.span) * growth
    expected_shares[..., : cohorts.span] = _mothers(shares(after), cohorts.span)
    expected = in_groups(expected_shares * after.sum(axis=0))
    observed = in_groups(after)

    size = cohorts.later.sum(axis=(1, 2))
    alike = _most_alike(size, growth.ravel(), cohorts.location, has_both)
    prior = _pooled_ratio(observed, expected, alike)
    return (observed + PRIOR_PEOPLE * prior) / (expected + PRIOR_PEOPLE)


@dataclass(frozen=True)
class Onwards:
    """Carries the places' structures on from the later census, or from any year after it.

    Its logarithms are in single precision, which is ample for a seed that will be raked.
    """

    cohorts: Cohorts

    def structure(self, base: Floats, since: int, year: int, totals: np.ndarray) -> Floats:
        """From the people `base` of `since`, each place's structure in `year`.

        That is up to `span` years later, when the places have `totals` people. The structure is
        relative to the state's, on any scale: raking sets each place's total.
        """
        years, span = year - since, self.cohorts.span
        part = years / span
        everyone = relative(structure.smoothed_shares(base), base)
        start = np.maximum(everyone - self._lodged, _LEAST_IN_HOUSEHOLDS * everyone)

        logs = _log(aged(start, base.sum(axis=0), years))
        # Under `span` years of age K is against the mothers, so it is only for those born since.
        logs[..., span:] += PERSISTENCE * part * self._log_ratios[..., span:]
        mothers = np.log(_mothers(np.exp(logs), years))
        logs[..., :years] = mothers + PERSISTENCE * self._log_ratios[..., :years]
        logs += HELD_WEIGHT * part * (self._log_held - logs)

        return self._with_births(np.exp(logs), year, years, totals) + self._lodged

    def _with_births(self, moved: Floats, year: int, years: int, totals: np.ndarray) -> Floats:
        """A cohort under `years` old whose births are on file goes half way to what they give."""
        for age in range(years):
            if (born := self._born.get(year - age)) is not None:
                by_births = born * ratio(totals.sum(), totals)
                mean = (moved[..., age] + by_births[:, None]) / 2
                moved[..., age] = np.where(np.isnan(mean), moved[..., age], mean)
        return moved

    @cached_property
    def _born(self) -> dict[int, Floats]:
        return cohort_shares(self.cohorts)

    @cached_property
    def _log_ratios(self) -> Floats:
        return structure.at_each_age(_log(cohort_ratios(self.cohorts)))

    @cached_property
    def _log_held(self) -> Floats:
        """The later census's own structure, without the chance of its single ages."""
        later = self.cohorts.later
        households = structure.evened_out(in_households(later))
        return _log(relative(structure.smoothed_shares(households), later))

    @cached_property
    def _lodged(self) -> Floats:
        """The part of the later census's structure that is in institutions."""
        later = self.cohorts.later
        return ratio(in_institutions(later), later.sum(axis=0) * place_shares(later))


def _log(values: Floats) -> Floats:
    return np.log(values.clip(NOBODY), dtype=np.float32)


def _mothers(cell_shares: Floats, years: int) -> Floats:
    """For each age under `years`, the mean share of the women who could be their mothers."""
    first, end = _MOTHERS_AGES
    age_at_the_birth = np.arange(cell_shares.shape[-1]) - np.arange(years)[:, None]
    could_be = (age_at_the_birth >= first) & (age_at_the_birth < end)
    weights = could_be / (end - first)
    return (cell_shares[:, FEMALE] @ weights.T)[:, None, :]


def _pooled_ratio(observed: Floats, expected: Floats, alike: np.ndarray) -> Floats:
    """K₀. Each of the places `alike` counts the same, whatever its size."""
    per_head = ratio(1, observed.sum(axis=(1, 2), keepdims=True))
    pooled_observed = (observed * per_head)[alike].sum(axis=1)
    pooled_expected = (expected * per_head)[alike].sum(axis=1)
    return (pooled_observed + _SPARE_PART) / (pooled_expected + _SPARE_PART)


def _most_alike(size: Floats, growth: Floats, location: Floats, has_both: np.ndarray) -> np.ndarray:
    """For each place, the nearest in size, growth and location of those with both counts."""
    # Imported late: most runs have no ages, and SciPy is slow to load.
    from scipy.spatial import KDTree

    log_growth = np.log(np.where(growth > 0, growth, 1))
    traits = np.column_stack([np.log(size + 1), log_growth, location])
    # A trait that is not known is taken to be the average.
    averages = np.ma.masked_invalid(traits).mean(axis=0).filled(0)
    centred = np.nan_to_num(traits - averages)
    standard = ratio(centred, centred.std(axis=0))

    candidates = np.flatnonzero(has_both)
    ranks = list(range(1, min(ALIKE, len(candidates)) + 1))
    _, nearest = KDTree(standard[candidates]).query(standard, ranks)
    return candidates[nearest]
