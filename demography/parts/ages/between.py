"""Ages between two censuses: each cohort's share moves evenly from one count to the other.

A cohort that ends in the open group has no later count of its own. With n years between the
censuses and h of them gone, it keeps its earlier share times closure^(h/n), where

    closure = the later open group / the earlier cohorts that reach it
"""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.parts.ages import GROUP_WIDTH, NOBODY
from povo.demography.parts.ages.structure import aged, evened_out, open_age, relative, shares


def between_censuses(censuses: Mapping[int, Floats], year: int) -> Floats:
    """Each place's structure, relative to the state's, in a `year` before the last census.

    Before the first census it is that census's.
    """
    filled = _filled_in(censuses)
    if year <= min(filled):
        return _structure(filled[min(filled)])
    before = max(census for census in filled if census <= year)
    after = min(census for census in filled if census > year)
    first, last, gone, span = filled[before], filled[after], year - before, after - before
    structure = _on_the_way(first, last, gone, span)
    # Children are divided among their ages later. The chance in a census's single ages would only
    # shake their number, and more so the nearer that census is.
    smooth = _on_the_way(evened_out(first), evened_out(last), gone, span)
    structure[..., :GROUP_WIDTH] = smooth[..., :GROUP_WIDTH]
    return structure


def _on_the_way(earlier: Floats, later: Floats, gone: int, span: int) -> Floats:
    first, last, state = _structure(earlier), _structure(later), earlier.sum(axis=0)
    start = aged(first, state, gone)
    # Those born since the earlier census set out like its children.
    start[..., :gone] = first[..., :GROUP_WIDTH].mean(axis=-1, keepdims=True)
    age_at_the_end = np.minimum(np.arange(last.shape[-1]) + span - gone, open_age(last))
    evenly = start + gone / span * (last[..., age_at_the_end] - start)

    closure = (last[..., -1:] + NOBODY) / (aged(first, state, span)[..., -1:] + NOBODY)
    closing = start * closure ** (gone / span)
    return np.where(age_at_the_end == open_age(last), closing, evenly)


def _structure(people: Floats) -> Floats:
    return relative(shares(people), people)


def _filled_in(censuses: Mapping[int, Floats]) -> dict[int, Floats]:
    """A place that a census lacks has the structure, relative to the state's, of the next one."""
    years = sorted(censuses, reverse=True)
    filled = {years[0]: censuses[years[0]]}
    for following, year in pairwise(years):
        stand_in = shares(filled[following]) * np.nansum(censuses[year], axis=0)
        filled[year] = np.where(np.isnan(censuses[year]), stand_in, censuses[year])
    return filled
