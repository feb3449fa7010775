"""Death rates at each census, with infant mortality from mothers' reports where there are any."""

from povo.demography.cohort.engine import IS_MALE
from povo.demography.estimation import child_mortality as child
from povo.demography.estimation.areas import Place
from povo.demography.estimation.events import death_rates
from povo.demography.estimation.records import birth_shares, mid_year
from povo.demography.graduation import Floats
from povo.demography.life_table import life_table
from povo.schemas.estimation_settings import RatesSettings
from povo.schemas.problems import Notice
from povo.tasks.rates.evidence import Evidence
from povo.tasks.rates.findings import Findings, choice, needed
from povo.tasks.toolkit.notices import some
from povo.tasks.toolkit.step import step

Reports = dict[Place, child.ChildMortality]


@step("Build the life tables")
def estimate_mortality(
    evidence: Evidence, missing: dict[Place, Floats], settings: RatesSettings
) -> tuple[dict[Place, Floats], Findings]:
    """Death rates by sex and age group, for each census with corrected deaths."""
    findings = Findings()
    reports = _mothers_reports(evidence, settings, findings)
    mortality = {}
    for place, unregistered in missing.items():
        series = [report for at, report in reports.items() if at.area == place.area]
        rates = _death_rates(evidence, place, unregistered, series, settings, findings)
        if rates is not None:
            mortality[place] = rates
    findings.require("1q0", settings.infant_mortality)
    findings.notices += _undated(findings, reports)
    return mortality, findings


def _mothers_reports(evidence: Evidence, settings: RatesSettings, findings: Findings) -> Reports:
    reports = {}
    for place, survey in evidence.surveys.items():
        if not survey.has_survivors:
            findings.lacks(place, "child_mortality", "children surviving", "filhos sobreviventes")
            continue
        reports[place] = report = child.brass_trussell(survey, settings.family)
        for age, q, date in zip(child.CHILD_AGES, report.q, report.dates, strict=True):
            findings.record(place, f"{age}q0", "trussell", q, date)
    return reports


def _death_rates(
    evidence: Evidence,
    place: Place,
    missing: Floats,
    series: list[child.ChildMortality],
    settings: RatesSettings,
    findings: Findings,
) -> Floats | None:
    census, date = evidence.censuses[place], mid_year(place.year)

    def from_mothers() -> Floats:
        reports = needed(series or None, "children born and surviving", "filhos tidos e vivos")
        q0 = child.infant_mortality(*(child.q_at_date(reports, age, date) for age in (3, 5)))
        rates = death_rates(census, missing)
        registered_q0 = life_table(census.ages, rates, IS_MALE).qx[:, 0]
        shares = birth_shares(settings.sex_ratio_at_birth)
        return child.with_infant_mortality(rates, registered_q0, q0, shares)

    for name, rates in findings.attempt(
        place, "e0", {"registered": lambda: death_rates(census)}
    ).items():
        findings.record(place, "e0", name, life_table(census.ages, rates, IS_MALE).e0, date)
    results = findings.attempt(
        place,
        "1q0",
        {"brass": from_mothers, "deaths": lambda: death_rates(census, missing)},
    )
    chosen = choice(results, settings.infant_mortality)
    for name, rates in results.items():
        table = life_table(census.ages, rates, IS_MALE)
        findings.record(place, "1q0", name, table.qx[:, 0], date, name == chosen)
        if name == chosen:
            findings.record(place, "e0", "corrected", table.e0, date, chosen=True)
    return results[chosen] if chosen else None


def _undated(findings: Findings, reports: Reports) -> list[Notice]:
    areas = [place.area for place in reports]
    places = [place for place in findings.where_chosen("brass") if areas.count(place.area) == 1]
    if not places:
        return []
    where = some(sorted(places))
    return [
        Notice(
            "One survey of children shows no trend, so infant mortality is that of some five "
            f"years before it, whatever the census: {where}.",
            "Uma só pesquisa sobre filhos não mostra tendência, e a mortalidade infantil é a de "
            f"uns cinco anos antes dela, qualquer que seja o censo: {where}.",
        )
    ]
