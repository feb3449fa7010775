"""The base population, and the net migration between censuses."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from povo.demography.estimation import cohorts
from povo.demography.estimation.areas import Place
from povo.demography.estimation.records import Census, mid_year
from povo.demography.graduation import Floats
from povo.schemas.estimation_settings import RatesSettings
from povo.schemas.problems import DataError, Fault
from povo.schemas.states import BRAZIL
from povo.tasks.rates.estimators import EstimatorLog, choice, needed, series_of
from povo.tasks.rates.inputs import RateInputs
from povo.tasks.toolkit.step import step

# Net migrants a year, by area and by the years of the two censuses.
Migration = dict[tuple[int, int, int], Floats]


@step("Reconcile the base population")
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
            needed(base, "two censuses of all Brazil", "dois censos de todo o Brasil"),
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


@step("Estimate net migration")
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
        births = needed(series_of(fertility, area) or None, "fertility", "a fecundidade")
        deaths = _life_tables(mortality, area)
        return cohorts.net_migration(first, second, deaths, births, settings.sex_ratio_at_birth)

    migration = {}
    for area in sorted({place.area for place in censuses}):
        counts = [census for place, census in censuses.items() if place.area == area]
        if len(counts) == 1:
            log.lacks(Place(area, counts[0].year), "net_migration", "two censuses", "dois censos")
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
        held = ", ".join(map(str, years)) or "none"
        cause = f"there is no census of {wanted} by sex and age."
        raise DataError(Fault(cause, f"Set --base-year to a year of the files ({held})."))
    return wanted or min(years[-2:], default=None)


def _life_tables(mortality: dict[Place, Floats], area: int) -> dict[float, Floats]:
    return needed(series_of(mortality, area) or None, "a life table", "uma tábua de vida")
