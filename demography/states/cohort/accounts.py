"""A projection in whole people, and the indicators that it implies."""

from dataclasses import dataclass

import numpy as np

from povo.demography.graduation import Floats, group, whole_people
from povo.demography.sexes import FEMALE, MALE
from povo.demography.states.cohort import engine
from povo.demography.states.cohort.assumptions import SEX_RATIO_AT_BIRTH, Assumptions, Ints

# The first ages of the young, of those of working age and of the old.
_STAGES = (0, 15, 65)


@dataclass(frozen=True, kw_only=True)
class Accounts:
    """The population as (year, state, sex, age), and its components as (step, state)."""

    population: Ints
    births: Ints
    deaths: Ints
    net_migration: Ints
    # Emigrants asked of cohorts that did not have them.
    stayed: Floats
    # How far `deaths` are from those that the life tables give. Rounding explains up to four.
    unexplained: Floats


def accounts(assumed: Assumptions) -> Accounts:
    """Round everything so that P(t+1) = P(t) + B − D + M holds exactly.

    Deaths take up the rounding, so migration that is zero, or adds up to zero, stays so.
    """
    projection, steps = assumed.projection, assumed.steps
    migration = engine.net_migrants(projection.population, steps).sum(axis=(2, 3))
    population = whole_people(projection.population)
    net_migration = whole_people(migration)
    natural_growth = np.diff(population.sum(axis=(2, 3)), axis=0) - net_migration
    births = np.maximum(np.rint(projection.births).astype(np.int64), natural_growth)
    deaths = births - natural_growth
    return Accounts(
        population=population,
        births=births,
        deaths=deaths,
        net_migration=net_migration,
        stayed=migration - assumed.migrants.sum(axis=(2, 3)),
        unexplained=deaths - engine.deaths(projection, steps),
    )


def indicators(assumed: Assumptions) -> dict[str, Floats]:
    """Each indicator as (calendar year, state). A ratio to nobody is NaN."""
    population, tables = assumed.projection.population, assumed.life_tables
    births = (assumed.fertility * population[:, :, FEMALE]).sum(axis=-1)
    deaths = (assumed.death_rates * group(population, assumed.death_ages)).sum(axis=(2, 3))
    young, working, old = np.moveaxis(group(population.sum(axis=2), _STAGES), -1, 0)
    boys = np.append(SEX_RATIO_AT_BIRTH, assumed.sex_ratio_at_birth)[:, None]
    q0 = (boys * tables.qx[:, :, MALE, 0] + tables.qx[:, :, FEMALE, 0]) / (boys + 1)

    def per(scale: int, count: Floats, people: Floats) -> Floats:
        return scale * count / np.where(people > 0, people, np.nan)

    return {
        "tfr": assumed.fertility.sum(axis=-1),
        "e0_male": tables.e0[..., MALE],
        "e0_female": tables.e0[..., FEMALE],
        "infant_mortality": 1000 * q0,
        "crude_birth_rate": per(1000, births, young + working + old),
        "crude_death_rate": per(1000, deaths, young + working + old),
        "young_dependency": per(100, young, working),
        "old_dependency": per(100, old, working),
        "total_dependency": per(100, young + old, working),
    }
