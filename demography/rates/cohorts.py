"""Follow cohorts from one census to the next: net migration, and a reconciled base (IBGE 2002).

Populations are by sex and single age. Rates come as a series by date, in age groups.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from povo.demography.graduation import Floats, group, single_ages
from povo.demography.life_table import complete_life_table, survival_ratios
from povo.demography.rates.records import MOTHERS_AGES, Census, at_date, mid_year
from povo.demography.sexes import IS_MALE
from povo.demography.states.cohort.engine import Steps, project
from povo.demography.states.cohort.fertility import by_single_age

# Censuses miss young children and misreport old age, so they are trusted between these ages.
WELL_COUNTED = range(10, 70)

# Each pass closes the part of the gap that survives to the second census.
_PASSES = 25


def yearly_survival(first: Census, second: Census, mortality: Mapping[float, Floats]) -> Floats:
    """Survival ratios into each age, for each year from one census to the other."""
    rates = [at_date(mortality, date) for date in _step_dates(first, second)]
    return survival_ratios(complete_life_table(first.ages, rates, IS_MALE))


def net_migration(
    first: Census,
    second: Census,
    mortality: Mapping[float, Floats],
    fertility: Mapping[float, Floats],
    sex_ratio: float,
) -> Floats:
    """Mean yearly net migrants by sex and age group: the gap between counted and expected.

    Each cohort's gap is spread evenly over its years between the censuses, and is made large
    enough to allow for the deaths and the children of those who moved.
    """
    start, counted = (single_ages(each.ages, each.population) for each in (first, second))
    survival = yearly_survival(first, second, mortality)
    years, _, ages = survival.shape
    schedules = np.array([at_date(fertility, date) for date in _step_dates(first, second)])
    births = by_single_age(MOTHERS_AGES, schedules, ages)
    steps = Steps(survival[:, None], births[:, None], np.full(years, sex_ratio))

    years_left = np.arange(years)[::-1, None]
    final_age = np.minimum(np.arange(ages) + years_left, ages - 1)
    chances_to_move = np.bincount(final_age.ravel())
    migrants = np.zeros_like(survival)
    for _ in range(_PASSES):
        expected = project(start[None], steps, migrants[:, None]).population[-1, 0]
        migrants += ((counted - expected) / chances_to_move)[:, final_age].swapaxes(0, 1)
    return group(migrants.mean(axis=0), first.ages)


def census_coverage(
    base: Census, others: Sequence[Census], mortality: Mapping[float, Floats]
) -> Floats:
    """The base's count over its cohorts' reconciled size, by sex and age group.

    Each census's count of a cohort is carried to the base year by survival alone, so the
    population must be closed. The reconciled size is the median of the counts made at
    `WELL_COUNTED` ages, or the base's own where there is none.
    """
    counted = single_ages(base.ages, base.population)
    ages = np.arange(counted.shape[-1])
    carried = [np.where(np.isin(ages, WELL_COUNTED), counted, np.nan)]
    carried += [_carried(other, base, mortality) for other in others]
    sizes = np.ma.median(np.ma.masked_invalid(carried), axis=0).filled(counted)
    return base.population / group(sizes, base.ages)


def _carried(census: Census, base: Census, mortality: Mapping[float, Floats]) -> Floats:
    """The cohorts of `census` at their ages in the base year; NaN where it says nothing."""
    counted = single_ages(census.ages, census.population)
    shift = base.year - census.year
    ages = np.array([a for a in WELL_COUNTED if 0 <= a + shift < WELL_COUNTED.stop], dtype=int)
    first, second = (census, base) if shift > 0 else (base, census)
    starting_ages = ages + min(shift, 0)
    survival = np.prod(
        [
            ratios[:, starting_ages + step + 1]
            for step, ratios in enumerate(yearly_survival(first, second, mortality))
        ],
        axis=0,
    )
    carried = np.full_like(counted, np.nan)
    carried[:, ages + shift] = counted[:, ages] * survival ** np.sign(shift)
    return carried


def _step_dates(first: Census, second: Census) -> list[float]:
    return [mid_year(year) + 0.5 for year in range(first.year, second.year)]
