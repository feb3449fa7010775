"""Ages between two censuses: each cohort's share moves evenly from one count to the other."""

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.parts.ages import GROUP_WIDTH
from povo.demography.parts.ages.cohorts import Cohorts
from povo.demography.parts.ages.structure import aged, open_age, relative, shares


def between_censuses(cohorts: Cohorts, year: int) -> Floats:
    """Each place's structure in `year`, relative to the state's."""
    gone = max(cohorts.span - (cohorts.year - year), 0)
    to_go = cohorts.span - gone
    earlier = np.where(np.isnan(cohorts.earlier), cohorts.later, cohorts.earlier)
    first = relative(shares(earlier), earlier)
    last = relative(shares(cohorts.later), cohorts.later)

    start = aged(first, earlier.sum(axis=0), gone)
    # Those born since the earlier census set out like its children.
    start[..., :gone] = first[..., :GROUP_WIDTH].mean(axis=-1, keepdims=True)
    age_at_the_end = np.minimum(np.arange(last.shape[-1]) + to_go, open_age(last))
    end = last[..., age_at_the_end]
    return start + gone / cohorts.span * (end - start)
