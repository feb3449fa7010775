"""Future fertility (IBGE 2002, "Estimativas e projeção da fecundidade do Brasil")."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from povo.demography.graduation import Floats, ratio

_USUAL_WIDTH = 5
# The logistic's fit sets out from a curve this steep, and this much taller than the series.
_FIRST_SLOPE, _FIRST_HEIGHT = 4, 1.2


def by_single_age(ages: ArrayLike, rates: Floats, size: int) -> Floats:
    """Rates for ages 0 to `size` − 1. Each woman has her group's rate, as in IBGE's births.

    The last group is as wide as the one before it, so `50` after `45` is 50 to 54.
    """
    ages = np.asarray(ages)
    last_width = ages[-1] - ages[-2] if len(ages) > 1 else _USUAL_WIDTH
    bounds = np.append(ages, ages[-1] + last_width)
    # A rate of zero on either side, for the women who are younger or older than any group.
    padded = np.pad(rates, [(0, 0)] * (rates.ndim - 1) + [(1, 1)])
    return padded.take(np.searchsorted(bounds, np.arange(size), "right"), axis=-1)


def pattern(rates: Floats) -> Floats:
    """Each single age's part of the total fertility rate."""
    return ratio(rates, rates.sum(axis=-1, keepdims=True))


def toward_pattern(rates: Floats, limit: Floats, progress: Floats) -> Floats:
    """For each year's `progress` from 0 to 1, the pattern on the line from `rates` to `limit`."""
    progress = progress.reshape(-1, *[1] * rates.ndim)
    return (1 - progress) * pattern(rates) + progress * pattern(limit)


def logistic_tfr(
    series: Mapping[int, float], floor: float, ceiling: float | None, years: ArrayLike
) -> Floats:
    """TFR(t) = k1 + k2 / (1 + exp(a + b·t)), fitted to `series` by least squares.

    k1 is the `floor`. k1 + k2 is the `ceiling`, which is fitted too when it is not given.
    """
    # SciPy takes longer to import than the projection takes to run.
    from scipy.optimize import least_squares
    from scipy.special import expit

    known_years, tfr = np.array(sorted(series.items())).T

    def curve(parameters: Floats, at: ArrayLike) -> Floats:
        a, b, fitted_k2 = parameters
        k2 = fitted_k2 if ceiling is None else ceiling - floor
        t = (np.asarray(at) - known_years.mean()) / np.ptp(known_years)
        return floor + k2 * expit(-(a + b * t))

    slope = _FIRST_SLOPE if tfr[0] >= tfr[-1] else -_FIRST_SLOPE
    first_guess = [0, slope, _FIRST_HEIGHT * (tfr.max() - floor)]
    bounds = ([-np.inf, -np.inf, 0], np.inf)
    fit = least_squares(lambda p: curve(p, known_years) - tfr, first_guess, bounds=bounds)
    return curve(fit.x, years)
