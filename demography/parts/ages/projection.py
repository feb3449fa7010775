"""A state's municipalities by sex and age, in whole people, year after year."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from povo.demography.graduation import Floats, group, whole_people
from povo.demography.parts.ages.between import between_censuses
from povo.demography.parts.ages.cohort_ratios import Onwards
from povo.demography.parts.ages.cohorts import Cohorts
from povo.demography.parts.ages.margins import rake, whole_tables
from povo.demography.parts.ages.structure import shares
from povo.demography.parts.ages.tables import as_cells, as_rows


def project_ages(
    cohorts: Cohorts,
    totals: Mapping[int, np.ndarray],
    cells: Mapping[int, np.ndarray],
    years: Sequence[int],
    groups: np.ndarray,
) -> np.ndarray:
    """People by place, year, sex and age group.

    They add up to the places' `totals` and the state's `cells`.
    """
    places, states = [], []
    for year, people in zip(years, unrounded_ages(cohorts, totals, cells, years), strict=True):
        places.append(group(people, groups))
        states.append(group(_state_cells(cohorts, totals, cells, year), groups))
    whole = whole_tables(as_rows(np.stack(places)), as_rows(np.stack(states)))
    return as_cells(whole).swapaxes(0, 1)


def unrounded_ages(
    cohorts: Cohorts,
    totals: Mapping[int, np.ndarray],
    cells: Mapping[int, np.ndarray],
    years: Sequence[int],
) -> Iterator[Floats]:
    """The places' people by sex and single age in each of `years`, which are in order.

    Beyond `span` years from the later census, each step sets out from where the last one ended.
    """
    # The censuses by age may be older than the first year that has totals.
    first = min(totals)
    totals = {**dict.fromkeys(range(cohorts.year, first), totals[first]), **totals}

    def raked(seed: Floats, year: int) -> Floats:
        state = _state_cells(cohorts, totals, cells, year)
        return rake(seed.reshape(len(seed), -1), totals[year], state.ravel()).reshape(seed.shape)

    onwards = Onwards(cohorts)
    base, since = cohorts.later, cohorts.year
    for year in years:
        if not cohorts.span or year == cohorts.year:
            seed = shares(cohorts.later)
        elif year < cohorts.year:
            seed = between_censuses(cohorts, year)
        else:
            while year > (end := since + cohorts.span):
                base, since = raked(onwards.structure(base, since, end, totals[end]), end), end
            seed = onwards.structure(base, since, year, totals[year])
        yield raked(seed, year)


def _state_cells(
    cohorts: Cohorts, totals: Mapping[int, np.ndarray], cells: Mapping[int, np.ndarray], year: int
) -> np.ndarray:
    """The state's whole people. A year that has no `cells` takes the structure of the censuses."""
    if year in cells:
        return cells[year]
    structure = cohorts.later.sum(axis=0) / cohorts.later.sum()
    if cohorts.span and year < cohorts.year:
        back = min((cohorts.year - year) / cohorts.span, 1)
        earlier = np.nansum(cohorts.earlier, axis=0)
        structure = (1 - back) * structure + back * earlier / earlier.sum()
    return as_cells(whole_people(as_rows(structure) * totals[year].sum()))
