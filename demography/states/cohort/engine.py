"""The cohort-component step (IBGE 2002, "o modelo de projeção pelo método das componentes").

    P(x+1, t+1) = P(x, t) · S(x+1, t) + M(x+1, t)
    P(ω, t+1)   = (P(ω−1, t) + P(ω, t)) · S(ω, t) + M(ω, t)      for the open group ω
    P(0, t+1)   = B(t) · share of the sex · S(0, t) + M(0, t)
    B(t)        = Σ f(x, t) · (women(x, t) + women(x, t+1)) / 2

Arrays have the axes (year or step, area, sex, age). Step t leads from one 1 July to the next.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.sexes import FEMALE


@dataclass(frozen=True)
class Steps:
    """The rates of each step."""

    # Survival into each age: from birth at age 0, from the last two groups at the open age.
    survival: Floats
    # Births per woman, with no sex axis. It is zero at age 0.
    fertility: Floats
    # Boys born for each girl, with the step axis alone.
    sex_ratio_at_birth: Floats

    def only(self, t: int) -> "Steps":
        one = slice(t, t + 1)
        return Steps(self.survival[one], self.fertility[one], self.sex_ratio_at_birth[one])

    def sex_shares(self) -> Floats:
        """The boys' and the girls' part of the births, as (step, 1, sex)."""
        boys = self.sex_ratio_at_birth
        return np.stack([boys / (1 + boys), 1 / (1 + boys)], axis=-1)[:, None, :]


@dataclass(frozen=True)
class Projection:
    """The population in every year, and the births of every step."""

    population: Floats
    births: Floats


def project(
    base: Floats, steps: Steps, migrants: Floats, migrants_last: bool = False
) -> Projection:
    """Carry `base` through every step. No more people can leave a cohort than it has.

    Women who migrate count among the mothers for half of that year, as they do in IBGE's
    births. With `migrants_last` they do not, as in the UN's engine.
    """
    population = np.zeros((len(migrants) + 1, *base.shape))
    births = np.empty(migrants.shape[:2])
    population[0] = base
    infants_per_birth = steps.sex_shares() * steps.survival[..., 0]
    for t, (before, after) in enumerate(pairwise(population)):
        _age(before, steps.survival[t], out=after)
        mothers = after.copy() if migrants_last else after
        after += migrants[t]
        np.maximum(after, 0, out=after)
        births[t] = _births(before, mothers, steps.fertility[t])
        infants = births[t, :, None] * infants_per_birth[t] + migrants[t, ..., 0]
        np.maximum(infants, 0, out=after[..., 0])
    return Projection(population, births)


def net_migrants(population: Floats, steps: Steps) -> Floats:
    """The migrants that lead from each year's population to the next: the residual."""
    before, after = population[:-1], population[1:]
    expected = np.zeros(after.shape)
    _age(before, steps.survival, out=expected)
    born = _births(before, after, steps.fertility)[..., None] * steps.sex_shares()
    expected[..., 0] = born * steps.survival[..., 0]
    return after - expected


def deaths(projection: Projection, steps: Steps) -> Floats:
    """Each step's deaths in each area: those who enter an age, times the part that does not."""
    before = projection.population[:-1]
    born = projection.births[..., None] * steps.sex_shares()
    entering = np.concatenate([born[..., None], before[..., :-1]], axis=-1)
    entering[..., -1] += before[..., -1]
    return (entering * (1 - steps.survival)).sum(axis=(-2, -1))


def _age(before: Floats, survival: Floats, out: Floats) -> None:
    """Fill `out`, which must be contiguous, with the survivors. Age 0 is for the caller."""
    # One shift of the flat array ages every area and sex.
    np.multiply(before.ravel()[:-1], survival.ravel()[1:], out=out.ravel()[1:])
    out[..., -1] += before[..., -1] * survival[..., -1]


def _births(before: Floats, after: Floats, fertility: Floats) -> Floats:
    return np.vecdot(fertility, before[..., FEMALE, :] + after[..., FEMALE, :]) / 2
