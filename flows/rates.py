"""From census counts and registered events to the tables that a projection needs."""

from povo.flows import TEXTS
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.rates import RatesSettings
from povo.tasks.rates.cohorts import estimate_base, estimate_migration
from povo.tasks.rates.coverage import estimate_missing_deaths
from povo.tasks.rates.fertility import estimate_fertility
from povo.tasks.rates.mortality import estimate_mortality
from povo.tasks.rates.publish import publish_rates
from povo.tasks.rates.reading import read_inputs
from povo.tasks.rates.tables import tabulate
from povo.tasks.toolkit.folders import holding


@povo_flow("estimate-rates", TEXTS("run_name.rates"))
def estimate_rates(settings: RatesSettings) -> str:
    """Estimate mortality, fertility and migration from defective data, by rival methods."""
    with holding(settings.out):  # So that `/data/` changes no file meanwhile.
        inputs = read_inputs(settings.data, settings.out)
    missing_deaths, on_coverage = estimate_missing_deaths(inputs, settings)
    mortality, on_mortality = estimate_mortality(inputs, missing_deaths, settings)
    fertility, on_fertility = estimate_fertility(inputs, mortality, settings)
    bases, on_base = estimate_base(inputs, mortality, settings)
    migration, on_migration = estimate_migration(inputs, bases, mortality, fertility, settings)
    tables = tabulate(inputs.ages, bases, mortality, fertility, migration)
    logs = [on_coverage, on_mortality, on_fertility, on_base, on_migration]
    return publish_rates(inputs, tables, logs, settings)
