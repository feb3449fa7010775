"""Death rates at each census, with infant mortality from mothers' reports where there are any."""

from povo.demography.graduation import Floats
from povo.demography.life_table import life_table
from povo.demography.rates import child_mortality as child
from povo.demography.rates.areas import Place
from povo.demography.rates.events import death_rates
from povo.demography.rates.records import birth_shares, mid_year
from povo.demography.sexes import IS_MALE
from povo.schemas.settings.rates import RatesSettings
from povo.schemas.text.language import Text
from povo.tasks.rates import TEXTS
from povo.tasks.rates.estimators import EstimatorLog, choice, needed
from povo.tasks.rates.inputs import RateInputs
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.step import step

Reports = dict[Place, child.ChildMortality]


@step(TEXTS("step.mortality"))
def estimate_mortality(
    inputs: RateInputs, missing: dict[Place, Floats], settings: RatesSettings
) -> tuple[dict[Place, Floats], EstimatorLog]:
    """Death rates by sex and age group, for each census with corrected deaths."""
    log = EstimatorLog()
    reports = _mothers_reports(inputs, settings, log)
    mortality = {}
    for place, unregistered in missing.items():
        series = [report for at, report in reports.items() if at.area == place.area]
        rates = _death_rates(inputs, place, unregistered, series, settings, log)
        if rates is not None:
            mortality[place] = rates
    log.require("1q0", settings.infant_mortality)
    log.notices += _undated(log, reports)
    return mortality, log


def _mothers_reports(inputs: RateInputs, settings: RatesSettings, log: EstimatorLog) -> Reports:
    reports = {}
    for place, survey in inputs.surveys.items():
        if not survey.has_survivors:
            log.lacks(place, "child_mortality", "survivors")
            continue
        reports[place] = report = child.brass_trussell(survey, settings.family)
        for age, q, date in zip(child.CHILD_AGES, report.q, report.dates, strict=True):
            log.record(place, f"{age}q0", "trussell", q, date)
    return reports


def _death_rates(
    inputs: RateInputs,
    place: Place,
    missing: Floats,
    series: list[child.ChildMortality],
    settings: RatesSettings,
    log: EstimatorLog,
) -> Floats | None:
    census, date = inputs.censuses[place], mid_year(place.year)

    def from_mothers() -> Floats:
        reports = needed(series or None, "born_and_surviving")
        q0 = child.infant_mortality(*(child.q_at_date(reports, age, date) for age in (3, 5)))
        rates = death_rates(census, missing)
        registered_q0 = life_table(census.ages, rates, IS_MALE).qx[:, 0]
        shares = birth_shares(settings.sex_ratio_at_birth)
        return child.with_infant_mortality(rates, registered_q0, q0, shares)

    for name, rates in log.attempt(
        place, "e0", {"registered": lambda: death_rates(census)}
    ).items():
        log.record(place, "e0", name, life_table(census.ages, rates, IS_MALE).e0, date)
    results = log.attempt(
        place,
        "1q0",
        {"brass": from_mothers, "deaths": lambda: death_rates(census, missing)},
    )
    chosen = choice(results, settings.infant_mortality)
    for name, rates in results.items():
        table = life_table(census.ages, rates, IS_MALE)
        log.record(place, "1q0", name, table.qx[:, 0], date, name == chosen)
        if name == chosen:
            log.record(place, "e0", "corrected", table.e0, date, chosen=True)
    return results[chosen] if chosen else None


def _undated(log: EstimatorLog, reports: Reports) -> list[Text]:
    areas = [place.area for place in reports]
    places = [place for place in log.where_chosen("brass") if areas.count(place.area) == 1]
    return [TEXTS("one_survey", places=some(sorted(places)))] if places else []
