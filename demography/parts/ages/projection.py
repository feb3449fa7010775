"""A state's municipalities by sex and age, in whole people, year after year."""

from collections.abc import Mapping, Sequence

import numpy as np

from povo.demography.graduation import Floats, graduate, group, spread, whole_people
from povo.demography.parts.ages import OPEN_AGE, SINGLE_AGES
from povo.demography.parts.ages.cohort_ratios import Cohorts, shares
from povo.demography.parts.ages.margins import rake, whole_tables


def project_ages(
    cohorts: Cohorts,
    totals: Mapping[int, np.ndarray],
    cells: Mapping[int, np.ndarray],
    years: Sequence[int],
    groups: np.ndarray,
) -> np.ndarray:
    """People by place, year, sex and age group. They add up to the places' `totals` and the
    state's `cells`. A year with no cells takes the structure of the censuses.

    Beyond `span` years, each step sets out from where the last one ended.
    """

    # The censuses by age may be older than the first year that has totals.
    totals = {**dict.fromkeys(range(cohorts.year, min(totals)), totals[min(totals)]), **totals}

    def raked(year: int, seed: Floats) -> tuple[Floats, np.ndarray]:
        state = (
            cells[year] if year in cells else _as_in_the_censuses(cohorts, year, totals[year].sum())
        )
        table = rake(seed.reshape(len(seed), -1), totals[year], state.ravel())
        return table.reshape(seed.shape), state

    since, found = cohorts.year, []
    ahead = cohorts.onwards(cohorts.later, since)
    for year in years:
        if not cohorts.span or year == cohorts.year:
            seed = shares(cohorts.later)
        elif year < cohorts.year:
            seed = cohorts.between(year)
        else:
            while year > since + cohorts.span:
                since += cohorts.span
                ahead = cohorts.onwards(raked(since, ahead(since, totals[since]))[0], since)
            seed = ahead(year, totals[year])
        found.append([group(table, groups) for table in raked(year, seed)])
    people, states = map(np.stack, zip(*found, strict=True))
    whole = whole_tables(people.reshape(*people.shape[:2], -1), states.reshape(len(years), -1))
    return np.ascontiguousarray(whole.reshape(people.shape).swapaxes(0, 1))


def in_single_ages(ages: np.ndarray, people: Floats, shape: Floats | None = None) -> Floats:
    """Groups that start at `ages` as single ages: in `shape`'s proportions, or else smoothly."""

    if shape is None:
        closed = graduate(ages, people.reshape(-1, *people.shape[-2:]).sum(axis=0)[:, :-1])
        # Above the open age, numbers fall by a twelfth a year.
        old = np.exp(-SINGLE_AGES[: OPEN_AGE + 1 - ages[-1]] / 12)
        old[-1] *= 7
        shape = np.hstack([closed, np.tile(old, (2, 1))])
    return spread(ages, people, shape + 1e-9)


def _as_in_the_censuses(cohorts: Cohorts, year: int, total: int) -> np.ndarray:
    structure = cohorts.later.sum(axis=0) / cohorts.later.sum()
    if cohorts.span and year < cohorts.year:
        back = min((cohorts.year - year) / cohorts.span, 1)
        earlier = np.nansum(cohorts.earlier, axis=0)
        structure = (1 - back) * structure + back * earlier / earlier.sum()
    return whole_people(structure.ravel() * total).reshape(structure.shape)
