"""Run every fertility estimator that the files allow, and choose one for each census or survey."""

from collections.abc import Callable
from functools import partial

import numpy as np

from povo.demography.graduation import Floats
from povo.demography.life_table import life_table
from povo.demography.rates import counted_children, parities
from povo.demography.rates.areas import Place
from povo.demography.rates.events import direct_fertility
from povo.demography.rates.frias_oliveira import frias_oliveira
from povo.demography.rates.records import (
    Census,
    NotEstimable,
    Schedule,
    Survey,
    at_date,
    birth_shares,
)
from povo.demography.sexes import IS_MALE
from povo.schemas.settings.rates import RatesSettings, age_span
from povo.schemas.tables.projection import FERTILITY
from povo.tasks.rates import TEXTS
from povo.tasks.rates.estimators import EstimatorLog, choice, needed, neighbour, series_of
from povo.tasks.rates.inputs import RateInputs
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.step import step

_HIGHEST_RATE = np.array(FERTILITY.values[0].maximum)
_FROM_CHILDREN = {
    "reverse-survival-0-4": (counted_children.reverse_survival, 0),
    "reverse-survival-5-9": (counted_children.reverse_survival, 5),
    "rele-0-4": (counted_children.rele, 0),
    "rele-5-9": (counted_children.rele, 5),
}


@step(TEXTS("step.fertility"))
def estimate_fertility(
    inputs: RateInputs, mortality: dict[Place, Floats], settings: RatesSettings
) -> tuple[dict[Place, Floats], EstimatorLog]:
    """Rates by the mother's age group, under the year to which the chosen estimator refers."""
    log = EstimatorLog()
    wanted, patterns = settings.fertility, _observed_patterns(inputs)
    fertility, stood_in = {}, []
    for place in sorted({*inputs.censuses, *inputs.surveys}):
        observed = series_of(patterns, place.area)
        estimators = _estimators(
            inputs, place, series_of(mortality, place.area), observed, settings
        )
        plausible = {name: partial(_plausible, each) for name, each in estimators.items()}
        results = log.attempt(place, "tfr", plausible)
        # Frias and Oliveira's coefficients are unchecked, so they are used only when asked for.
        eligible = [name for name in results if name != "frias-oliveira" or name == wanted]
        chosen = choice(eligible, wanted)
        for name, schedule in results.items():
            log.record(place, "tfr", name, schedule.tfr, schedule.date, name == chosen)
        if chosen:
            fertility[Place(place.area, int(results[chosen].date))] = results[chosen].rates
        if not observed and results.keys() & _FROM_CHILDREN.keys():
            stood_in.append(place)
    log.require("tfr", wanted)
    if stood_in:
        log.notices.append(TEXTS("model_pattern", places=some(stood_in)))
    return fertility, log


def _estimators(
    inputs: RateInputs,
    place: Place,
    mortality: dict[float, Floats],
    patterns: dict[float, Floats],
    settings: RatesSettings,
) -> dict[str, Callable[[], Schedule]]:
    """In the order that `auto` prefers."""
    first, last = age_span(settings.parity_ages)
    groups = range(first, last, 5)

    def census() -> Census:
        return needed(inputs.censuses.get(place), "census")

    def survey() -> Survey:
        return needed(inputs.surveys.get(place), "children")

    def survey_with_births() -> Survey:
        asked = survey() if survey().has_recent_births else None
        return needed(asked, "recent_births")

    def other_survey() -> Survey:
        year = neighbour((each.year for each in inputs.surveys_of(place.area)), place.year)
        year = needed(year, "children_twice")
        return inputs.surveys[Place(place.area, year)]

    def births() -> Floats:
        return needed(inputs.births.get(place), "births")

    def from_children(method: Callable[..., Schedule], youngest: int) -> Schedule:
        date = counted_children.birth_date(census(), youngest)
        rates = at_date(needed(mortality or None, "life_table"), date)
        pattern = at_date(patterns, date) if patterns else counted_children.stand_in_pattern()
        table = life_table(census().ages, rates, IS_MALE)
        return method(census(), youngest, table, pattern, birth_shares(settings.sex_ratio_at_birth))

    return {
        "arriaga": lambda: parities.arriaga(survey_with_births(), other_survey(), groups),
        "brass-pf": lambda: parities.brass_pf(survey_with_births(), groups),
        "direct": lambda: direct_fertility(census(), births()),
        **{name: partial(from_children, *how) for name, how in _FROM_CHILDREN.items()},
        "frias-oliveira": lambda: frias_oliveira(survey()),
    }


def _plausible(estimate: Callable[[], Schedule]) -> Schedule:
    with np.errstate(divide="ignore", invalid="ignore"):
        schedule = estimate()
    if not (schedule.tfr > 0 and (schedule.rates <= _HIGHEST_RATE).all()):
        raise NotEstimable(TEXTS("estimator.implausible"))
    return schedule


def _observed_patterns(inputs: RateInputs) -> dict[Place, Floats]:
    """Age patterns of fertility, from the register or else from last year's births."""
    reported = {
        place: parities.by_age_at_birth(survey.born_last_year)
        for place, survey in inputs.surveys.items()
        if survey.has_recent_births
    }
    registered = {
        place: direct_fertility(inputs.censuses[place], births).rates
        for place, births in inputs.births.items()
    }
    return {place: rates for place, rates in (reported | registered).items() if rates.any()}
