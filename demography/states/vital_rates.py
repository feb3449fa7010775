"""A state's rates of birth and death, in the form in which they apply to its municipalities."""

from dataclasses import dataclass

import numpy as np

from povo.demography.graduation import Floats, group, ratio
from povo.demography.sexes import FEMALE
from povo.demography.states.cohort.assumptions import Assumptions

EVENTS = ("births", "deaths")


@dataclass(frozen=True)
class VitalRates:
    """One calendar year's rates, by single age to an open group."""

    # (age,) and (sex, age)
    fertility: Floats
    death_rates: Floats

    def events(self, people: Floats) -> Floats:
        """The `EVENTS` among `people` (place, sex, age) at these rates, as (place, event)."""
        births = people[:, FEMALE] @ self.fertility
        deaths = (people * self.death_rates).sum(axis=(1, 2))
        return np.column_stack([births, deaths])


def vital_rates(assumed: Assumptions, open_age: int) -> dict[int, dict[int, VitalRates]]:
    """By state and year. The open group's death rate is that of the state's people in it."""
    ages = np.arange(max(open_age, assumed.ages[-1]) + 1).clip(None, assumed.ages[-1])
    by_age = assumed.death_rates.take(np.searchsorted(assumed.death_ages, ages, "right") - 1, -1)
    people, groups = assumed.projection.population.take(ages, -1), np.arange(open_age + 1)
    death_rates = ratio(group(people * by_age, groups), group(people, groups))
    fertility = assumed.fertility.take(ages[groups], -1)
    return {
        state: {
            year: VitalRates(fertility[t, s], death_rates[t, s])
            for t, year in enumerate(assumed.years.tolist())
        }
        for s, state in enumerate(assumed.states.tolist())
    }
