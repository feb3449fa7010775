"""A population whose every rate is known, on a grid of tenths of a year.

It shares no formula with the estimators that it tests.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from povo.demography.rates.records import Census, Survey

STEP = 0.1
EDGES = np.arange(1101) * STEP
MIDDLES = EDGES[1:] - STEP / 2
AGES = np.array([0, 1, *range(5, 85, 5)])
SHARES = np.array([1.04, 1]) / 2.04
FIRST_YEAR, LAST_YEAR = 1860, 2025


def grouped(cells):
    return np.add.reduceat(cells, AGES * 10, axis=-1)


def mothers(groups):
    """The groups from 15 to 49."""
    return groups[..., 4:11]


@dataclass(frozen=True)
class Population:
    """Stable until 1970, when its TFR may start to fall in a straight line."""

    tfr: float = 4.0
    yearly_fall: float = 0.0
    # Scales natural mortality: the young's more than the old's, as in real life tables.
    frailty: float = 1.0
    # The yearly rate at which people aged 20 to 34 arrive.
    immigration: float = 0.0
    births_in_1970: float = 100_000

    def tfr_at(self, date):
        return self.tfr - self.yearly_fall * np.maximum(date - 1970, 0)

    @cached_property
    def hazards(self):
        """Each cell's natural and external hazard, by sex."""
        x = EDGES
        early, ageing = 0.05 * (x / (x + 1)) ** 0.4 + 0.0003 * x, 0.0006 * np.expm1(0.09 * x)
        natural = self.frailty**3 * early + self.frailty * ageing
        external = 0.04 / (1 + np.exp(-(x - 28) / 5))
        return np.diff([np.outer([1.2, 0.9], natural), np.outer([1, 0.2], external)])

    @cached_property
    def lx(self):
        return np.exp(-np.pad(self.hazards.sum(axis=0).cumsum(axis=1), ((0, 0), (1, 0))))

    @cached_property
    def lived(self):
        return STEP * (self.lx[:, 1:] + self.lx[:, :-1]) / 2

    @property
    def e0(self):
        return self.lived.sum(axis=1)

    @cached_property
    def present(self):
        """People in each cell for one birth a year, migrants included."""
        return (
            SHARES[:, None] * self.lived * np.exp(self.immigration * np.clip(MIDDLES - 20, 0, 15))
        )

    @cached_property
    def pattern(self):
        """Fertility by age for a TFR of one."""
        curve = np.maximum(MIDDLES - 14.5, 0) ** 1.5 * np.maximum(50 - MIDDLES, 0) ** 3
        return curve / curve.sum() / STEP

    @cached_property
    def yearly_births(self):
        """By the renewal equation, from the stable population of the first TFR."""
        dates = FIRST_YEAR + STEP * np.arange((LAST_YEAR - FIRST_YEAR) * 10)
        maternity = self.present[1] * self.pattern
        lags = EDGES[1:]
        rates = np.linspace(0.06, -0.03, 181)
        growth = np.interp(1, self.tfr * np.exp(-np.outer(rates, lags)) @ maternity, rates)
        births = self.births_in_1970 * np.exp(growth * (dates - 1970))
        for t in range(len(lags), len(dates)):
            births[t] = self.tfr_at(dates[t]) * maternity @ births[t - len(lags) : t][::-1]
        return births

    def people(self, year):
        now = round((year + 0.5 - FIRST_YEAR) / STEP)
        return self.present * self.yearly_births[now - len(MIDDLES) : now][::-1]

    def census(self, year, death_coverage=1.0):
        people = self.people(year)
        natural, external = grouped(people * self.hazards / STEP)
        return Census(
            year=year,
            ages=AGES,
            population=grouped(people),
            natural_deaths=natural * death_coverage,
            external_deaths=external,
        )

    def births(self, year):
        by_age = grouped(self.people(year)[1] * self.pattern * self.tfr_at(year + 0.5))
        return mothers(by_age)

    def migrants(self, year):
        return self.immigration * self.people(year)[:, 200:350].sum()

    def survey(self, year, recent_births_reported=1.0):
        age = MIDDLES[:500]
        ago = age[:, None] - age
        births = (ago >= 0) * self.pattern[:500] * self.tfr_at(year + 0.5 - ago) * STEP
        # Half of the present cell lies in the future.
        births[ago == 0] /= 2
        last_year = np.clip((1 + STEP / 2 - ago) / STEP, 0, 1)
        alive = np.interp(ago, EDGES, SHARES @ self.lx)
        answers = (births, births * alive, births * last_year * recent_births_reported)
        return Survey(
            year, *(each.sum(axis=1)[150:].reshape(7, -1).mean(axis=1) for each in answers)
        )

    def natural_death_rates(self):
        return grouped(self.lived * self.hazards[0] / STEP) / grouped(self.lived)

    def death_rates(self):
        return grouped(-np.diff(self.lx)) / grouped(self.lived)

    def fertility_rates(self, date):
        return mothers(grouped(self.pattern)) * STEP / 5 * self.tfr_at(date)


STABLE = Population()
FALLING = Population(tfr=5, yearly_fall=0.06)
MODEL_LEVELS = (0.7, 0.9, 1.15, 1.4)


def model_life_tables():
    return np.array([Population(frailty=level).natural_death_rates() for level in MODEL_LEVELS])
