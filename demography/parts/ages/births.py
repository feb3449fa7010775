"""What the births on file say of each place's share of the youngest cohorts."""

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.parts.ages import GROUP_WIDTH
from povo.demography.parts.ages.cohorts import Cohorts
from povo.demography.parts.ages.structure import place_shares, shares

# Added to each year's births and to the census's children, so that no place has none.
_SPARE_BIRTHS, _SPARE_CHILDREN = 0.5, 1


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
    }


def _birth_shares(cohorts: Cohorts, years: range) -> Floats:
    """Each place's share of the births of those years, or NaN if they are not known.

    The places that have births share out as much as they have of the state's people.
    """
    known = [cohorts.births[year] + _SPARE_BIRTHS for year in years if year in cohorts.births]
    births = np.sum(known, axis=0) if known else np.full(len(cohorts.later), np.nan)
    covered = place_shares(cohorts.later).ravel()[~np.isnan(births)].sum()
    return births / (np.nansum(births) or 1) * covered
