"""From census counts and registered events to the tables that a projection needs."""

from povo.flows.harness.flow import povo_flow
from povo.schemas.estimation_settings import RatesSettings
from povo.tasks.rates.cohorts import estimate_base, estimate_migration
from povo.tasks.rates.coverage import estimate_missing_deaths
from povo.tasks.rates.fertility import estimate_fertility
from povo.tasks.rates.mortality import estimate_mortality
from povo.tasks.rates.publish import publish_rates
from povo.tasks.rates.reading import read_evidence
from povo.tasks.rates.tables import tabulate


@povo_flow("estimate-rates", "Rates from {settings.data.name}")
def estimate_rates(settings: RatesSettings) -> str:
    """Estimate mortality, fertility and migration from defective data, by rival methods."""
    evidence = read_evidence(settings.data, settings.out)
    missing_deaths, on_coverage = estimate_missing_deaths(evidence, settings)
    mortality, on_mortality = estimate_mortality(evidence, missing_deaths, settings)
    fertility, on_fertility = estimate_fertility(evidence, mortality, settings)
    bases, on_base = estimate_base(evidence, mortality, settings)
    migration, on_migration = estimate_migration(evidence, bases, mortality, fertility, settings)
    tables = tabulate(evidence.ages, bases, mortality, fertility, migration)
    findings = [on_coverage, on_mortality, on_fertility, on_base, on_migration]
    return publish_rates(evidence, tables, findings, settings)
