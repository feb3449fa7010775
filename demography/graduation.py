"""From age groups to single ages, and back. Age is the last axis of every array."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# More passes barely move the line, and the last correction makes the totals exact anyway.
_PASSES = 8


def graduate(bounds: ArrayLike, totals: ArrayLike) -> Floats:
    """Split each group's total over its single ages, smoothly and never below zero.

    Group i runs from `bounds[i]` up to `bounds[i + 1]`. A broken line through the groups'
    middles is raised or lowered, group by group, until the ages under it add up to the totals.

    >>> graduate([0, 2, 4], [20, 0]).tolist()[2:]
    [0.0, 0.0]
    """
    bounds, totals = np.asarray(bounds), np.asarray(totals, dtype=float)
    widths = np.diff(bounds)
    if (widths == 1).all():
        return totals
    ages = np.arange(bounds[0], bounds[-1])
    middles = bounds[:-1] + (widths - 1) / 2
    line = np.array([np.interp(ages, middles, knot) for knot in np.eye(len(widths))])
    line_by_group = group(line, bounds[:-1] - bounds[0])

    def correction(heights: Floats) -> Floats:
        return ratio(totals, np.einsum("...k,kg->...g", heights, line_by_group))

    heights = totals / widths
    for _ in range(_PASSES):
        heights = heights * correction(heights)
    singles = np.einsum("...k,ka->...a", heights, line)
    return singles * np.repeat(correction(heights), widths, axis=-1)


def single_ages(ages: ArrayLike, counts: ArrayLike) -> Floats:
    """Counts in groups that start at `ages`, in single ages. The last group stays open."""
    counts = np.asarray(counts, dtype=float)
    return np.concatenate([graduate(ages, counts[..., :-1]), counts[..., -1:]], axis=-1)


def spread(ages: ArrayLike, totals: Floats, weights: Floats) -> Floats:
    """Split each group's total over its single ages in proportion to `weights`.

    `ages` start at 0. The last of the weights is for an open group, which takes in any older.
    """
    ages = np.asarray(ages)
    ages = ages[ages < weights.shape[-1]]
    totals = group(totals, np.arange(len(ages)))
    widths = np.diff(ages, append=weights.shape[-1])
    return weights * np.repeat(ratio(totals, group(weights, ages)), widths, axis=-1)


def group(singles: Floats, ages: ArrayLike) -> Floats:
    """Add single ages from 0 up into groups that start at `ages`; the last takes all the rest."""
    return np.add.reduceat(singles, np.asarray(ages), axis=-1)


def by_age(weights: Mapping[int, float]) -> tuple[NDArray[np.int64], Floats]:
    """The ages in order, and their weights."""
    ages = sorted(weights)
    return np.array(ages), np.array([weights[age] for age in ages])


def whole_people(counts: Floats) -> NDArray[np.int64]:
    """Round the running total from the oldest age down, so that no person is lost on the way.

    A group of ages that adds up to a whole number still does.
    """
    running = np.floor(np.cumsum(counts[..., ::-1], axis=-1) + 0.5).astype(np.int64)
    return np.diff(running, axis=-1, prepend=0)[..., ::-1]


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """A quotient that is zero where there is nothing to divide by."""
    above, below = np.broadcast_arrays(numerator, denominator)
    return np.divide(above, below, out=np.zeros(above.shape), where=below != 0)
