"""Child mortality from children ever born and surviving (Brass; UN Manual X, chapter III)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.special import expit, logit

from povo.demography import TEXTS
from povo.demography.graduation import Floats
from povo.demography.life_table import infant_death_rate
from povo.demography.rates.records import NotEstimable, Survey, mid_year
from povo.demography.sexes import IS_MALE

# The age of the child that each five-year group of mothers speaks for.
CHILD_AGES = (1, 2, 3, 5, 10, 15, 20)

# Trussell's a, b and c for each group of mothers, by Coale-Demeny family.
MULTIPLIERS = {
    "north": (
        (1.1119, 1.2390, 1.1884, 1.2046, 1.2586, 1.2240, 1.1772),
        (-2.9287, -0.6865, 0.0421, 0.3037, 0.4236, 0.4222, 0.3486),
        (0.8507, -0.2745, -0.5156, -0.5656, -0.5898, -0.5456, -0.4624),
    ),
    "south": (
        (1.0819, 1.2846, 1.2223, 1.1905, 1.1911, 1.1564, 1.1307),
        (-3.0005, -0.6181, 0.0851, 0.2631, 0.3152, 0.3017, 0.2596),
        (0.8689, -0.3024, -0.4704, -0.4487, -0.4291, -0.3958, -0.3538),
    ),
    "east": (
        (1.1461, 1.2231, 1.1593, 1.1404, 1.1540, 1.1336, 1.1201),
        (-2.2536, -0.4301, 0.0581, 0.1991, 0.2511, 0.2556, 0.2362),
        (0.6259, -0.2245, -0.3479, -0.3487, -0.3506, -0.3428, -0.3268),
    ),
    "west": (
        (1.1415, 1.2563, 1.1851, 1.1720, 1.1865, 1.1746, 1.1639),
        (-2.7070, -0.5381, 0.0633, 0.2341, 0.3080, 0.3314, 0.3190),
        (0.7663, -0.2637, -0.4177, -0.4272, -0.4452, -0.4537, -0.4435),
    ),
}
YEARS_BEFORE = {
    "north": (
        (1.0921, 1.3207, 1.5996, 2.0779, 2.7705, 4.1520, 6.9650),
        (5.4732, 5.3751, 2.6268, -1.7908, -7.3403, -12.2448, -13.9160),
        (-1.9672, 0.2133, 4.3701, 9.4126, 14.9352, 19.2349, 19.9542),
    ),
    "south": (
        (1.0900, 1.3079, 1.5173, 1.9399, 2.6157, 4.0794, 7.1796),
        (5.4443, 5.5568, 2.6755, -2.2739, -8.4819, -13.8308, -15.3880),
        (-1.9721, 0.2021, 4.7471, 10.3876, 16.5153, 21.1866, 21.7892),
    ),
    "east": (
        (1.0959, 1.2921, 1.5021, 1.9347, 2.6197, 4.1317, 7.3657),
        (5.5864, 5.5897, 2.4692, -2.6419, -8.9693, -14.3550, -15.8083),
        (-1.9949, 0.3631, 5.0927, 10.8533, 17.0981, 21.8247, 22.3005),
    ),
    "west": (
        (1.0970, 1.3062, 1.5305, 1.9991, 2.7632, 4.3468, 7.5242),
        (5.5628, 5.5677, 2.5528, -2.4261, -8.4065, -13.2436, -14.2013),
        (-1.9956, 0.2962, 4.8962, 10.4282, 16.1787, 20.1990, 20.0162),
    ),
}


class ChildMortality(NamedTuple):
    """For each of `CHILD_AGES`: the chance of dying before it, and the date it refers to."""

    multipliers: Floats
    q: Floats
    dates: Floats


def brass_trussell(survey: Survey, family: str) -> ChildMortality:
    """`q(x) = k·D`, D being the share of children who died and `k = a + b·P1/P2 + c·P2/P3`."""
    p1, p2, p3 = survey.born[:3]
    timing = np.array([1, p1 / p2, p2 / p3])
    k = timing @ MULTIPLIERS[family]
    q = k * (1 - survey.surviving / survey.born)
    return ChildMortality(k, q, mid_year(survey.year) - timing @ YEARS_BEFORE[family])


def q_at_date(series: Sequence[ChildMortality], age: int, date: float) -> float:
    """Bring q(age) to a date, on a straight line in logits through the nearest two surveys.

    One survey shows no trend, so its figure stands for any date.
    """
    i = CHILD_AGES.index(age)
    dates, q = np.array(sorted((each.dates[i], each.q[i]) for each in series)).T
    if not ((q > 0) & (q < 1)).all():
        raise NotEstimable(TEXTS("not_estimable.no_child_mortality"))
    if len(q) == 1:
        return float(q[0])
    return float(expit(make_interp_spline(dates, logit(q), k=1)(date)))


def infant_mortality(q3: float, q5: float) -> float:
    """q0 from 3q0 and 5q0, with no model life table: `−ln l(x) = λ·x^k` through both.

    IBGE (2002) used regressions that it does not print. This Weibull curve needs no coefficient.

    >>> round(infant_mortality(0.065, 0.072), 4)
    0.0521
    """
    if q5 <= q3:
        raise NotEstimable(TEXTS("not_estimable.child_mortality_falls"))
    h3, h5 = -np.log1p(-q3), -np.log1p(-q5)
    k = np.log(h5 / h3) / np.log(5 / 3)
    return float(-np.expm1(-h3 / 3**k))


def with_infant_mortality(
    death_rates: Floats, registered_q0: Floats, q0: float, shares: Floats
) -> Floats:
    """Death rates by sex and age whose life tables have this q0 for boys and girls together.

    Mothers report on both sexes at once, so the sexes keep the ratio of their registered q0.
    """
    if not (registered_q0 > 0).all():
        raise NotEstimable(TEXTS("not_estimable.no_infant_deaths"))
    by_sex = q0 * registered_q0 / (shares @ registered_q0)
    return np.column_stack([infant_death_rate(by_sex, IS_MALE), death_rates[:, 1:]])
