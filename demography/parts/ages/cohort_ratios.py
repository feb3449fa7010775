"""Carry a census's ages on by cohort ratios (Hamilton and Perry 1962; Duchesne 1987), shrunk.

With x a place's share of its state's people of one sex and age, and n years between the censuses:

    K = (O + 400·K₀) / (E + 400)
    x(a + h) ∝ x(a) · K^(0.75·h/n),   blended with the census's own x(a + h) at λ = 0.15·h/n

O is the later count of a five-year group. E is what the cohort's earlier share would give, at the
place's overall growth; for children, what their mothers' share would. K₀ pools the places most
alike. Everything that the state's cohorts do as a whole comes from raking to the state. The men
of a prison are replaced as they age, so they are set apart and keep their ages.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from povo.demography.graduation import Floats, group, ratio, spread
from povo.demography.parts.ages import FIVE_YEAR_GROUPS, OPEN_AGE, SINGLE_AGES

PRIOR_PEOPLE, ALIKE, PERSISTENCE, HELD_WEIGHT = 400, 40, 0.75, 0.15
# Mothers' ages at a birth.
_MOTHERS = (SINGLE_AGES >= 17) & (SINGLE_AGES < 40)
# A cell that happens to be empty in a census must not stay so for ever.
_FEW = 0.3
_NOBODY = 1e-9


@dataclass(frozen=True, kw_only=True)
class Cohorts:
    """What a state's two censuses say. With only one, `span` is 0."""

    year: int
    span: int
    # People. A place that the earlier census lacks is NaN there.
    earlier: Floats
    later: Floats
    # A row for each place, of what makes places alike; NaN where it is not known.
    location: Floats
    # Each place's births, by year; NaN where they are not known.
    births: Mapping[int, Floats]

    @cached_property
    def _log_held(self) -> Floats:
        held = _smoothed(_in_groups(self.later - _in_institutions(self.later))) * ratio(
            1, _weights(self.later)
        )
        return np.log(held.clip(_NOBODY), dtype=np.float32)

    @cached_property
    def _log_ratios(self) -> Floats:
        """Log K at each age. For those born between the censuses it is against their mothers."""
        is_known = ~np.isnan(self.earlier[:, 0, 0])
        before, after = (
            np.where(is_known[:, None, None], x, 0) for x in (self.earlier, self.later)
        )
        before, after = (people - _in_institutions(people) for people in (before, after))
        growth = ratio(_weights(after), _weights(before))
        expected = _aged(shares(before), before.sum(axis=0), self.span) * growth
        expected[..., : self.span] = _mothers(shares(after), self.span)
        observed, expected = (
            group(x, FIVE_YEAR_GROUPS) for x in (after, expected * after.sum(axis=0))
        )
        # Places alike count the same, whatever their size.
        alike = _most_alike(self.later.sum(axis=(1, 2)), growth.ravel(), self.location, is_known)
        weight = ratio(1, observed.sum(axis=(1, 2), keepdims=True))
        prior = ratio(*((x * weight)[alike].sum(axis=1) + 1e-4 for x in (observed, expected)))
        shrunk = (observed + PRIOR_PEOPLE * prior) / (expected + PRIOR_PEOPLE)
        return np.log(shrunk, dtype=np.float32)[..., SINGLE_AGES // 5]

    def onwards(self, base: Floats, since: int) -> Callable[[int, np.ndarray], Floats]:
        """From the people `base` of `since`, each place's structure up to `span` years later.

        It is relative to the state's, on any scale: raking sets each place's total.
        """
        lodged = ratio(_in_institutions(self.later), self.later.sum(axis=0) * _weights(self.later))
        start, state = _smoothed(base) * ratio(1, _weights(base)), base.sum(axis=0)
        start = np.maximum(start - lodged, start / 20)

        def ahead(year: int, totals: np.ndarray) -> Floats:
            years, part = year - since, (year - since) / self.span
            moved = np.log(_aged(start, state, years).clip(_NOBODY), dtype=np.float32)
            moved[..., self.span :] += PERSISTENCE * part * self._log_ratios[..., self.span :]
            mothers = np.log(_mothers(np.exp(moved[:, :1]), years))
            moved[..., :years] = mothers + PERSISTENCE * self._log_ratios[..., :years]
            moved += HELD_WEIGHT * part * (self._log_held - moved)
            moved, size = np.exp(moved), ratio(totals.sum(), totals)
            for age in range(years):
                if (born := self._born.get(year - age)) is not None:
                    mean = (moved[..., age] + (born * size)[:, None]) / 2
                    moved[..., age] = np.where(np.isnan(mean), moved[..., age], mean)
            return moved + lodged

        return ahead

    def between(self, year: int) -> Floats:
        """The structure on each cohort's way from the earlier census to the later."""
        gone = max(self.span - (self.year - year), 0)
        before = np.where(np.isnan(self.earlier), self.later, self.earlier)
        first, last = (
            shares(people) * ratio(1, _weights(people)) for people in (before, self.later)
        )
        start = _aged(first, before.sum(axis=0), gone)
        start[..., :gone] = first[..., :5].mean(axis=-1, keepdims=True)
        end = last[..., (SINGLE_AGES + self.span - gone).clip(None, OPEN_AGE)]
        return start + gone / self.span * (end - start)

    @cached_property
    def _born(self) -> dict[int, Floats]:
        """The cohorts that births tell of, by year, partly corrected by the census's children."""
        children = shares(self.later[..., :5].sum(axis=(1, 2)) + 1)
        correction = np.sqrt(children / self._births(range(self.year - 5, self.year + 1)))

        return {year + 1: self._births(range(year, year + 2)) * correction for year in self.births}

    def _births(self, years: range) -> Floats:
        """Each place's share of the births of those years, on the scale of its share of people."""
        known = [self.births[year] + 0.5 for year in years if year in self.births]
        total = np.sum(known, axis=0) if known else np.full(len(self.later), np.nan)
        covered = _weights(self.later).ravel()[~np.isnan(total)].sum()
        return total / (np.nansum(total) or 1) * covered


def shares(people: Floats) -> Floats:
    return people * ratio(1, people.sum(axis=0))


def _weights(people: Floats) -> Floats:
    """Each place's share of all the people."""
    return shares(people.sum(axis=(1, 2), keepdims=True))


def _smoothed(people: Floats) -> Floats:
    return shares(people + _FEW * ratio(people.sum(axis=0), people.sum(axis=0).mean()))


def _in_institutions(people: Floats) -> Floats:
    """The men of a prison or a barracks: far more than the women of their age would mean."""
    groups = group(people, FIVE_YEAR_GROUPS)
    women, men = groups.swapaxes(0, 1)
    usual = women * ratio(men.sum(axis=0), women.sum(axis=0))
    excess = (men - usual) * ((FIVE_YEAR_GROUPS >= 15) & (FIVE_YEAR_GROUPS < 60))
    stands_out = excess > np.maximum(usual / 2, 5 * np.sqrt(men + women))
    lodged = np.zeros_like(people)
    lodged[:, 1] = people[:, 1] * ratio(excess * stands_out, men)[:, SINGLE_AGES // 5]
    return lodged


def _in_groups(people: Floats) -> Floats:
    """The people with each five-year group spread as in the state."""
    return spread(FIVE_YEAR_GROUPS, group(people, FIVE_YEAR_GROUPS), people.sum(axis=0) + 1e-9)


def _aged(x: Floats, state: Floats, years: int) -> Floats:
    """Shares `years` older. The open group pools all who reach it; the newborn are left at 0."""
    older, first = np.zeros_like(x), OPEN_AGE - years
    older[..., years:OPEN_AGE] = x[..., :first]
    # The younger are likelier to be alive.
    weight = state[:, first:] * np.exp(-0.08 * np.arange(years + 1)) + 1e-9
    older[..., OPEN_AGE] = (x[..., first:] * weight).sum(axis=-1) / weight.sum(axis=-1)
    return older


def _mothers(x: Floats, years: int) -> Floats:
    """For each age under `years`, the mean share of the women who could be their mothers."""
    windows = np.array([np.roll(_MOTHERS, age) for age in range(years)]) / _MOTHERS.sum()
    return (x[:, 0] @ windows.T)[:, None, :]


def _most_alike(size: Floats, growth: Floats, location: Floats, is_known: np.ndarray) -> np.ndarray:
    """For each place, the nearest in size, growth and location of those with both counts."""
    # Imported late: most runs have no ages, and SciPy is slow to load.
    from scipy.spatial import KDTree

    traits = np.column_stack([np.log(size + 1), np.log(np.where(growth > 0, growth, 1)), location])
    traits = np.nan_to_num(traits - np.ma.masked_invalid(traits).mean(axis=0).filled(0))
    traits = ratio(traits, traits.std(axis=0))
    known = np.flatnonzero(is_known)
    return known[KDTree(traits[known]).query(traits, [*range(1, min(ALIKE, len(known)) + 1)])[1]]
