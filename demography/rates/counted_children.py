"""Fertility from the children that a census counts: Relé's method and reverse survival.

Both give a level, and take the age `pattern` as known. `youngest` is 0 for children aged 0–4 and
5 for those aged 5–9, who are usually better counted. `table` is the abridged life table by sex,
and `shares` the boys and girls among births.
"""

import numpy as np
from scipy.optimize import brentq

from povo.demography import TEXTS
from povo.demography.graduation import Floats, group
from povo.demography.life_table import LifeTable
from povo.demography.rates.records import (
    MOTHERS_AGES,
    Census,
    NotEstimable,
    Schedule,
    mid_year,
)
from povo.demography.sexes import FEMALE

_MOTHERS = MOTHERS_AGES // 5
_WIDEST_GROWTH = 0.1


def birth_date(census: Census, youngest: int) -> float:
    """The middle of the five years in which those children were born."""
    return mid_year(census.year) - youngest - 2.5


def rele(
    census: Census, youngest: int, table: LifeTable, pattern: Floats, shares: Floats
) -> Schedule:
    """The fertility of the stable population that has the census's child-woman ratio (Relé 1967).

    Relé tabulated that relation as a straight line for each level of mortality. Here it is solved
    for the area's own life table: the ratio gives the growth rate r, and Lotka's equation,
    `1 = Σ f·L·exp(−r·x)` over daughters, gives the level of f.
    """
    step = youngest // 5
    lived = shares[:, None] * _five_year_groups(table.Lx)
    middles = 5 * np.arange(lived.shape[1]) + 2.5

    def child_woman_ratio(people: Floats) -> float:
        return float(people[:, step].sum() / people[FEMALE, _MOTHERS + step].sum())

    def stable(growth: float) -> Floats:
        return lived * np.exp(-growth * middles)

    def gap(growth: float) -> float:
        return child_woman_ratio(stable(growth)) - counted

    counted = child_woman_ratio(_five_year_groups(census.population))
    if gap(-_WIDEST_GROWTH) * gap(_WIDEST_GROWTH) > 0:
        raise NotEstimable(TEXTS("not_estimable.no_stable_population"))
    women = stable(brentq(gap, -_WIDEST_GROWTH, _WIDEST_GROWTH))[FEMALE, _MOTHERS]
    return Schedule(birth_date(census, youngest), pattern / (pattern @ women))


def reverse_survival(
    census: Census, youngest: int, table: LifeTable, pattern: Floats, shares: Floats
) -> Schedule:
    """Bring children back to their births, and women back to the years of those births.

    `B = P(x)/L(x)` a year, and women `n` years ago are `W(a) = P(a+n)·L(a)/L(a+n)`.
    """
    step = youngest // 5
    people, lived = _five_year_groups(census.population), _five_year_groups(table.Lx)
    births = people[:, step].sum() / (shares @ lived[:, step])
    cohorts = people[FEMALE] / lived[FEMALE]
    women = lived[FEMALE, _MOTHERS] * (cohorts[_MOTHERS + step] + cohorts[_MOTHERS + step + 1]) / 2
    return Schedule(birth_date(census, youngest), pattern * births / (pattern @ women))


def stand_in_pattern() -> Floats:
    """Brass's fertility polynomial from 15 to 48, `(x − 15)(48 − x)²`, whose mean age is 28.2."""
    x = np.arange(15, 50) + 0.5
    return group((x - 15) * np.maximum(48 - x, 0) ** 2, MOTHERS_AGES - 15)


def _five_year_groups(abridged: Floats) -> Floats:
    return group(abridged, [0, *range(2, abridged.shape[-1])])
