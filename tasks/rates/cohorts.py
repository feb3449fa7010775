"""The base population, and the net migration between censuses."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.rates import cohorts
from povo.demography.rates.areas import Place
from povo.demography.rates.records import Census, mid_year
from povo.schemas.problems import DataError
from povo.schemas.settings.rates import RatesSettings
from povo.schemas.states import BRAZIL
from povo.tasks.rates import TEXTS
from povo.tasks.rates.estimators import EstimatorLog, choice, needed, series_of
from povo.tasks.rates.inputs import RateInputs
from povo.tasks.toolkit.step import step

# Net migrants a year, by area and by the years of the two censuses.
Migration = dict[tuple[int, int, int], Floats]


@step(TEXTS("step.base"))
def estimate_base(
    inputs: RateInputs, mortality: dict[Place, Floats], settings: RatesSettings
) -> tuple[dict[Place, Census], EstimatorLog]:
    """Only Brazil is nearly closed, so its census coverage by sex and age serves every state."""
    log = EstimatorLog()
    year = _base_year(inputs, settings.base_year)
    if year is None:
        log.require("population", settings.base)
        return {}, log

    def reconciled() -> Floats:
        brazil = inputs.censuses_of(BRAZIL)
        before = [census for census in brazil if census.year < year][-1:]
        after = [census for census in brazil if census.year > year][:1]
        base = inputs.censuses.get(Place(BRAZIL, year)) if before or after else None
        return cohorts.census_coverage(
            needed(base, "brazil"),
            before + after,
            _life_tables(mortality, BRAZIL),
        )

    estimators = {"reconciled": reconciled, "counted": lambda: np.ones(1)}
    coverage = log.attempt(Place(BRAZIL, year), "population", estimators)
    chosen = choice(coverage, settings.base)
    bases = {}
    for place, census in inputs.censuses.items():
        if place.year != year:
            continue
        for name, covered in coverage.items():
            people = census.population / covered
            log.record(
                place, "population", name, people.sum(axis=1), mid_year(year), name == chosen
            )
            if name == chosen:
                bases[place] = replace(census, population=people)
    log.require("population", settings.base)
    return bases, log


@step(TEXTS("step.migration"))
def estimate_migration(
    inputs: RateInputs,
    bases: dict[Place, Census],
    mortality: dict[Place, Floats],
    fertility: dict[Place, Floats],
    settings: RatesSettings,
) -> tuple[Migration, EstimatorLog]:
    """Between each census and the next. In the base year the base stands for the count."""
    log = EstimatorLog()
    censuses = inputs.censuses | bases

    def residual(area: int, first: Census, second: Census) -> Floats:
        births = needed(series_of(fertility, area) or None, "fertility")
        deaths = _life_tables(mortality, area)
        return cohorts.net_migration(first, second, deaths, births, settings.sex_ratio_at_birth)

    migration = {}
    for area in sorted({place.area for place in censuses}):
        counts = [census for place, census in censuses.items() if place.area == area]
        if len(counts) == 1:
            log.lacks(Place(area, counts[0].year), "net_migration", "two_censuses")
        for first, second in pairwise(counts):
            place = Place(area, second.year)
            date = (mid_year(first.year) + mid_year(second.year)) / 2
            estimators = {"residual": partial(residual, area, first, second)}
            for name, migrants in log.attempt(place, "net_migration", estimators).items():
                log.record(place, "net_migration", name, migrants.sum(axis=1), date, True)
                migration[area, first.year, second.year] = migrants
    return migration, log


def _base_year(inputs: RateInputs, wanted: int | None) -> int | None:
    """By default the last census but one, so that a projection covers the last two."""
    years = sorted({place.year for place in inputs.censuses})
    if wanted is not None and wanted not in years:
        on_file = ", ".join(map(str, years)) or TEXTS("none")
        raise DataError(TEXTS.fault("input.no_base_year", year=wanted, years=on_file))
    return wanted or min(years[-2:], default=None)


def _life_tables(mortality: dict[Place, Floats], area: int) -> dict[float, Floats]:
    return needed(series_of(mortality, area) or None, "life_table")
