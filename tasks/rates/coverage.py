"""Estimate the coverage of death registration, and the deaths that the register missed."""

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.rates import coverage
from povo.demography.rates.areas import Place
from povo.demography.rates.records import mid_year
from povo.schemas.settings.rates import RatesSettings, age_span
from povo.schemas.states import STATES
from povo.schemas.text.language import Text
from povo.tasks.rates import TEXTS
from povo.tasks.rates.estimators import EstimatorLog, choice, needed, neighbour
from povo.tasks.rates.inputs import RateInputs
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.step import step

QUANTITY = "death_coverage"


@step(TEXTS("step.coverage"))
def estimate_missing_deaths(
    inputs: RateInputs, settings: RatesSettings
) -> tuple[dict[Place, Floats], EstimatorLog]:
    """Unregistered deaths by sex and age, such that states add up to regions and to Brazil."""
    log = EstimatorLog()
    missing = {}
    for place, census in inputs.censuses.items():
        covered = _coverage(inputs, place, settings, log)
        if covered is not None:
            missing[place] = coverage.missing_deaths(census, covered)
    log.require(QUANTITY, settings.coverage)
    log.notices += _cautions(log)
    fixed = log.where_chosen("given")
    if not settings.reconcile_deaths:
        fixed |= {place for place in missing if place.area in STATES}
    reconciled = coverage.reconciled(missing, fixed, inputs.censuses)
    _record_final(missing, reconciled, inputs, log)
    return reconciled, log


def _coverage(
    inputs: RateInputs, place: Place, settings: RatesSettings, log: EstimatorLog
) -> Floats | None:
    census, ages = inputs.censuses[place], age_span(settings.coverage_ages)
    if not census.has_deaths:
        log.lacks(place, QUANTITY, "deaths")
        return None
    others = {other.year: other for other in inputs.censuses_of(place.area) if other.has_deaths}
    other_year = neighbour(others, place.year)

    def between_censuses() -> Floats:
        other = needed(other_year, "deaths_twice")
        first, second = sorted((place.year, other))
        return coverage.general_growth_balance(others[first], others[second], ages)

    def from_models() -> Floats:
        models = needed(inputs.models, "models")
        return coverage.courbage_fargues(census, models)

    given = inputs.given_coverage
    results = log.attempt(
        place,
        QUANTITY,
        {
            **({"given": lambda: given[place]} if place in given else {}),
            "general-growth-balance": between_censuses,
            "courbage-fargues": from_models,
            "growth-balance": lambda: coverage.growth_balance(census, ages),
            "none": lambda: np.ones(2),
        },
    )
    chosen = choice(results, settings.coverage)
    for name, value in results.items():
        date = mid_year(place.year)
        if name == "general-growth-balance" and other_year:
            date = (date + mid_year(other_year)) / 2
        if name != "none" or chosen == name:
            log.record(place, QUANTITY, name, value, date, name == chosen)
    return results[chosen] if chosen else None


def _record_final(
    before: dict[Place, Floats], after: dict[Place, Floats], inputs: RateInputs, log: EstimatorLog
) -> None:
    moved = []
    for place, missing in after.items():
        census = inputs.censuses[place]
        final = coverage.overall_coverage(census, missing)
        log.record(place, QUANTITY, "final", final, mid_year(place.year), chosen=True)
        own = coverage.overall_coverage(census, before.get(place, missing))
        if place.area in STATES and (abs(final - own) > 0.1).any():
            moved.append(place)
    if moved:
        log.notices.append(TEXTS("reconciled", places=some(moved)))


def _cautions(log: EstimatorLog) -> list[Text]:
    chosen = [each for each in log.estimates if each.chosen]
    notices = []
    if above := sorted({Place(e.area_code, e.year) for e in chosen if e.value > 1}):
        notices.append(TEXTS("over_complete", places=some(above)))
    if log.where_chosen("growth-balance"):
        notices.append(TEXTS("stable"))
    return notices
