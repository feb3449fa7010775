"""Fertility from the children that women say they have borne."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from povo.demography.graduation import Floats
from povo.demography.rates.records import MOTHERS_AGES, Schedule, Survey, mid_year

GROUP_EDGES = np.append(MOTHERS_AGES, 50)

# Coale and Trussell's a, b and c, for births in the twelve months before the interview.
PARITY_EQUIVALENTS = (
    (2.531, 3.321, 3.265, 3.442, 3.518, 3.862, 3.828),
    (-0.188, -0.754, -0.627, -0.563, -0.763, -2.481, 0.016),
    (0.0024, 0.0161, 0.0145, 0.0029, 0.0006, -0.0001, -0.0002),
)


def parity_equivalents(recent: Floats) -> Floats:
    """F: the parities that last year's rates would give (UN Manual X, chapter II).

    `F(i) = φ(i−1) + a·f(i) + b·f(i+1) + c·φ(7)`, where φ is cumulated fertility.
    The last group has no next one, and uses the one before it.
    """
    a, b, c = np.array(PARITY_EQUIVALENTS)
    cumulated = _cumulated(recent)
    neighbour = np.append(recent[1:], recent[-2])
    return cumulated[:-1] + a * recent + b * neighbour + c * cumulated[-1]


def brass_pf(survey: Survey, groups: Sequence[int]) -> Schedule:
    """Brass's P/F: the pattern of last year's births, at the level of the parities of `groups`.

    It takes fertility as constant, and overstates it where it has been falling.
    """
    return _scaled_to(survey.born, survey, groups)


def arriaga(survey: Survey, other: Survey, groups: Sequence[int]) -> Schedule:
    """P/F for changing fertility, after Arriaga (1983): the level comes from two sets of parities.

    A cohort's parity rises by its fertility, so `f = ∂P/∂age + ∂P/∂time`. Cumulating over age,
    today's rates give the parities `P + ∫ ∂P/∂time`, which take the place of P.
    """
    yearly_change = (survey.born - other.born) / (survey.year - other.year)
    integral = CubicSpline(GROUP_EDGES, _cumulated(yearly_change), bc_type=("clamped", "natural"))
    group_means = np.diff(integral.antiderivative()(GROUP_EDGES)) / 5
    return _scaled_to(survey.born + group_means, survey, groups)


def _scaled_to(parities: Floats, survey: Survey, groups: Sequence[int]) -> Schedule:
    ratios = parities / parity_equivalents(survey.born_last_year)
    factor = ratios[np.isin(MOTHERS_AGES, groups)].mean()
    return Schedule(mid_year(survey.year) - 0.5, factor * by_age_at_birth(survey.born_last_year))


def by_age_at_birth(recent: Floats) -> Floats:
    """Last year's rates for the usual age groups: mothers were half a year younger at the birth."""
    cumulated = PchipInterpolator(GROUP_EDGES - 0.5, _cumulated(recent))
    edges = np.concatenate([[14.5], GROUP_EDGES[1:-1], [49.5]])
    return np.diff(cumulated(edges)) / 5


def _cumulated(rates: Floats) -> Floats:
    return np.append(0, 5 * rates.cumsum())
