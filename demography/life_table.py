"""Life tables from death rates (Preston, Heuveline and Guillot, Demography, 2001, chapter 3).

Age is the last axis of every array, so one call builds any number of tables. `ages` are the
groups' first ages: 0, 1, 5, 10 … for an abridged table, 0, 1, 2 … for a complete one. The
last group is open. `male` is a bool, or an array of them that broadcasts over the other axes.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from povo.demography.graduation import Floats, graduate, ratio

# Adult death rates rise by about this much, on the log scale, with each year of age.
_AGEING = 0.095


@dataclass(frozen=True, kw_only=True)
class LifeTable:
    """The usual columns, for one birth (l0 = 1)."""

    ages: NDArray[np.int64]
    mx: Floats
    qx: Floats
    lx: Floats
    Lx: Floats

    @property
    def Tx(self) -> Floats:
        return np.cumsum(self.Lx[..., ::-1], axis=-1)[..., ::-1]

    @property
    def ex(self) -> Floats:
        return ratio(self.Tx, self.lx)

    @property
    def e0(self) -> Floats:
        return self.Lx.sum(axis=-1)


def life_table(ages: ArrayLike, death_rates: ArrayLike, male: ArrayLike) -> LifeTable:
    """The life table of these central death rates. The open group's must be above zero.

    >>> round(float(life_table([0, 1, 5], [0.02, 0.02, 0.02], male=True).e0))
    50
    """
    ages, mx = np.asarray(ages), np.asarray(death_rates, dtype=float)
    n, closed = np.diff(ages), mx[..., :-1]
    ax = _years_lived_by_the_dying(ages, closed, male)
    ones = np.ones_like(mx[..., :1])
    qx = np.minimum(n * closed / (1 + (n - ax) * closed), 1)
    lx = np.concatenate([ones, np.cumprod(1 - qx, axis=-1)], axis=-1)
    Lx = np.concatenate([lx[..., :-1] * (n - (n - ax) * qx), lx[..., -1:] / mx[..., -1:]], axis=-1)
    return LifeTable(ages=ages, mx=mx, qx=np.concatenate([qx, ones], axis=-1), lx=lx, Lx=Lx)


def _years_lived_by_the_dying(ages: NDArray[np.int64], mx: Floats, male: ArrayLike) -> Floats:
    """nax of the closed groups: Coale and Demeny's under age five, Greville's above."""
    n = np.diff(ages)
    # At very high rates Greville's series fails, and nobody outlives 1/m on average.
    ax = np.maximum(n / 2 - n**2 / 12 * (mx - _AGEING), n / (2 + n * mx))
    m0 = np.minimum(mx[..., 0], 0.107)
    if n[0] == 1:
        ax[..., 0] = _infant_years(m0, male)
    if ages[:3].tolist() == [0, 1, 5]:
        ax[..., 1] = np.where(male, 1.651 - 2.816 * m0, 1.522 - 1.518 * m0)
    return ax


def _infant_years(m0: Floats, male: ArrayLike) -> Floats:
    m0 = np.minimum(m0, 0.107)
    return np.where(male, 0.045 + 2.684 * m0, 0.053 + 2.800 * m0)


def infant_death_rate(q0: ArrayLike, male: ArrayLike) -> Floats:
    """The central rate m0 that gives a life table this probability of dying before age one."""
    m0 = q0 = np.asarray(q0, dtype=float)
    for _ in range(12):
        m0 = q0 / (1 - (1 - _infant_years(m0, male)) * q0)
    return m0


def complete_rates(ages: ArrayLike, death_rates: ArrayLike, male: ArrayLike) -> Floats:
    """Death rates for single ages up to the same open group, with the same survivors.

    Each group's cumulative hazard is graduated, so lx stays as it was at every age in `ages`.
    """
    ages, mx = np.asarray(ages), np.asarray(death_rates, dtype=float)
    if (np.diff(ages) == 1).all():
        return mx
    hazards = -np.log1p(-np.minimum(life_table(ages, mx, male).qx[..., :-1], 1 - 1e-9))
    # Infants are left out, or their high rate would lift the ages next to them. The open
    # group stands in as ten more years, so that the last closed one keeps rising.
    infants = int(ages[1] == 1)
    bounds = np.append(ages[infants:], ages[-1] + 10)
    totals = np.concatenate([hazards[..., infants:], 10 * mx[..., -1:]], axis=-1)
    qx = -np.expm1(-graduate(bounds, totals)[..., :-10])
    singles = qx / (1 - qx / 2)
    # The rate that `life_table` turns back into this qx, with Greville's ax for n = 1.
    for _ in range(3):
        singles = qx / (1 - qx * (0.5 + (singles - _AGEING) / 12))
    return np.concatenate([mx[..., :infants], singles, mx[..., -1:]], axis=-1)


def complete_life_table(ages: ArrayLike, death_rates: ArrayLike, male: ArrayLike) -> LifeTable:
    """The single-age life table of rates in any age groups."""
    rates = complete_rates(ages, death_rates, male)
    return life_table(np.arange(rates.shape[-1]), rates, male)


def survival_ratios(table: LifeTable) -> Floats:
    """The part of a cohort that lives through a year *into* each age of a complete table.

    At age 0 it is of the year's births. At the open age it is of the last two groups together.
    """
    Lx = table.Lx
    before = np.concatenate([np.ones_like(Lx[..., :1]), Lx[..., :-1]], axis=-1)
    before[..., -1] += Lx[..., -1]
    return ratio(Lx, before)
