"""Future mortality (IBGE 2002, "Estimativas e projeção da mortalidade do Brasil")."""

import numpy as np
from numpy.typing import ArrayLike

from povo.demography.graduation import Floats, group, ratio
from povo.demography.life_table import complete_rates, life_table
from povo.demography.sexes import IS_MALE

MODEL_AGES = np.array([0, 1, *range(5, 95, 5)])
# A model life table for Brazil, ln m(x) = a(x) + k·b(x), for men and for women. It is Brazil's
# table of 2010 at k = 0 and of 2070 at k = 1, both in IBGE's 2024 revision.
_A = np.array([
    [-4.10, -7.30, -8.04, -7.75, -6.27, -5.86, -5.88, -5.81, -5.64, -5.38,
     -5.07, -4.72, -4.38, -4.04, -3.65, -3.27, -2.84, -2.40, -1.97, -1.57],
    [-4.29, -7.45, -8.30, -8.20, -7.60, -7.39, -7.19, -6.91, -6.57, -6.17,
     -5.77, -5.37, -4.99, -4.58, -4.14, -3.78, -3.24, -2.69, -2.17, -1.67],
])  # fmt: skip
_B = np.array([
    [-0.99, -1.06, -0.99, -1.25, -1.51, -1.43, -1.36, -1.40, -1.39, -1.35,
     -1.27, -1.19, -1.05, -0.96, -0.83, -0.72, -0.62, -0.49, -0.36, -0.06],
    [-0.93, -0.80, -0.87, -1.12, -1.18, -1.05, -1.03, -1.09, -1.12, -1.14,
     -1.14, -1.13, -1.09, -1.05, -0.93, -0.72, -0.61, -0.51, -0.45, -0.16],
])  # fmt: skip
# Stands in for a rate of zero, which has no logarithm.
_NEGLIGIBLE = 1e-9
# Newton's method: its rounds, the years of e0 that are close enough, the change in w that measures
# the slope, and the longest step.
_MOST_ROUNDS, _CLOSE, _NUDGE, _LONGEST_STEP = 60, 1e-9, 1e-5, 2
# No rate moves by more than this, in logs, so that none overflows.
_FURTHEST = 30
# The ages of men's excess deaths, in IBGE's hybrid table: from the first, and under the second.
_EXCESS_AGES = (5, 50)


def regroup(ages: ArrayLike, rates: Floats, male: ArrayLike, new_ages: ArrayLike) -> Floats:
    """The same mortality in other age groups. The open group's rate holds at any older age."""
    ages, new_ages = np.asarray(ages), np.asarray(new_ages)
    if np.array_equal(ages, new_ages):
        return rates
    single = np.arange(max(ages[-1], new_ages[-1]) + 1)
    mx = complete_rates(ages, rates, male).take(np.minimum(single, ages[-1]), axis=-1)
    at_risk = np.maximum(life_table(single, mx, male).Lx, _NEGLIGIBLE)
    return ratio(group(mx * at_risk, new_ages), group(at_risk, new_ages))


def model_rates(ages: ArrayLike, k: float = 0) -> Floats:
    """The model's death rates, as (sex, age group)."""
    return regroup(MODEL_AGES, np.exp(_A + k * _B), IS_MALE, ages)


def model_fall(ages: ArrayLike) -> Floats:
    """What is left of each rate from k = 0 to k = 1: the way toward a stand-in limit table."""
    return model_rates(ages, 1) / model_rates(ages, 0)


def toward_limit(
    ages: ArrayLike, base: Floats, limit: Floats, male: ArrayLike, e0: Floats
) -> Floats:
    """The death rates base^(1−w) · limit^w whose life expectancy is `e0`.

    w is found by Newton's method. It is under 0 or over 1 for an `e0` that does not lie
    between the two tables'. Where no w gives that `e0`, the rates are NaN.
    """
    base = np.maximum(base, _NEGLIGIBLE)
    fall = np.log(np.maximum(limit, _NEGLIGIBLE) / base)

    def rates(w: Floats) -> Floats:
        return base * np.exp(np.clip(w[..., None] * fall, -_FURTHEST, _FURTHEST))

    w = np.zeros(e0.shape)
    for _ in range(_MOST_ROUNDS):
        reached = life_table(ages, rates(w), male).e0
        found = np.abs(e0 - reached) < _CLOSE
        if found.all():
            break
        slope = (life_table(ages, rates(w + _NUDGE), male).e0 - reached) / _NUDGE
        step = np.clip(ratio(e0 - reached, slope), -_LONGEST_STEP, _LONGEST_STEP)
        w = np.where(found, w, w + step)
    return np.where(found[..., None], rates(w), np.nan)


def hyperbolic_e0(anchor_years: ArrayLike, e0: Floats, origin: int, years: ArrayLike) -> Floats:
    """e0(t) = exp(a + b/t²) through two anchors, with t in years since `origin`.

    `e0` has the anchors on its first axis, and the result has `years`. The year `inf` gives
    the limit, exp(a).
    """
    first, second = 1 / (np.asarray(anchor_years) - origin) ** 2.0
    b = np.log(e0[1] / e0[0]) / (second - first)
    a = np.log(e0[0]) - b * first
    return np.exp(a + np.multiply.outer(1 / (np.asarray(years) - origin) ** 2.0, b))


def hybrid_limit(ages: ArrayLike, base: Floats, limit: Floats, final_e0: Floats) -> Floats:
    """Men's limit table that keeps the excess deaths of the young.

    Under age 5 and from 50 it is `limit`. In between it is the table with the life expectancy
    to which men's own trend leads.
    """
    ages = np.asarray(ages)
    own_trend = toward_limit(ages, base, limit, True, final_e0)
    first, end = _EXCESS_AGES
    return np.where((ages >= first) & (ages < end), own_trend, limit)
