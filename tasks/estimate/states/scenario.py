"""Apply a scenario to an edition: its base population, then its blocks, each in turn."""

from dataclasses import replace

import polars as pl

from povo.demography.states.cohort.assumptions import Assumptions
from povo.schemas.edition import Edition
from povo.schemas.settings.scenario import Scenario
from povo.schemas.states import BRAZIL
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.baseline import Baseline, build_baseline
from povo.tasks.estimate.states.populations import own
from povo.tasks.estimate.states.scenario_inputs import ScenarioInputs
from povo.tasks.estimate.states.scenario_migration import scenario_migrants
from povo.tasks.estimate.states.scenario_rates import set_fertility, set_mortality


def with_scenario(
    edition: Edition, scenario: Scenario, last_year: int
) -> tuple[Baseline, Baseline, int, int]:
    """The projection without the scenario and with it, its start, and the first year changed."""
    options, rebased, brazil_alone = scenario.options, edition, scenario.options.brazil_alone
    if options.base_population is not None:
        base = scenario.tables[options.base_population]
        rebased = _with_base(edition, base)
        brazil_alone |= set(base["state_code"]) == {BRAZIL}
    source = baseline = build_baseline(rebased, last_year, brazil_alone)
    if (rebased is not edition or brazil_alone) and not edition.age_sex_populations.is_empty():
        baseline = build_baseline(edition, last_year)
    start = options.start or _default_start(rebased, source.assumed)
    inputs = ScenarioInputs(
        scenario=scenario, edition=rebased, baseline=source.assumed, grid=source.grid, start=start
    )
    if options.open_age is not None and options.open_age > source.open_age:
        raise inputs.error(TEXTS.fault("scenario.open_age", age=source.open_age))
    assumed = _assumptions(inputs)
    notices = list(dict.fromkeys([*source.notices, *inputs.notices]))
    if start >= last_year and rebased is edition:
        notices.append(TEXTS("late_start", year=start))
    result = Baseline(assumed, source.grid, options.open_age or source.open_age, notices)
    changed_from = start + 1 if rebased is edition else min(start + 1, *base["year"])
    return baseline, result, start, changed_from


def _with_base(edition: Edition, base: pl.DataFrame) -> Edition:
    """The scenario's base population takes the place of the operator's own for its areas."""
    replaced = pl.col("revision").is_null() & pl.col("state_code").is_in(set(base["state_code"]))
    year, base_year = pl.col("year"), base["year"].min()
    if set(base["state_code"]) == {BRAZIL}:
        replaced |= pl.col("revision").is_null() & (year > base_year)
    rows = edition.age_sex_populations.filter(~replaced | (year < base_year))
    base = base.with_columns(revision=pl.lit(None, pl.Int64))
    return replace(edition, age_sex_populations=pl.concat([rows, base], how="diagonal_relaxed"))


def _default_start(edition: Edition, assumed: Assumptions) -> int:
    """The later census, or the year of the base population if that is later."""
    own_years = own(edition.age_sex_populations)["year"].unique().sort().to_list()
    bases = [year for year in own_years if year - 1 not in own_years]
    return int(max([assumed.years[0], *bases, *edition.census_counts["year"].unique()]))


def _assumptions(inputs: ScenarioInputs) -> Assumptions:
    options, assumed, start = inputs.scenario.options, inputs.baseline, inputs.start
    if start < assumed.years[0]:
        raise inputs.error(TEXTS.fault("scenario.early_start", start=start, year=assumed.years[0]))
    if start >= assumed.years[-1]:
        return assumed
    fertility, death_rates = assumed.fertility.copy(), assumed.death_rates.copy()
    sex_ratio = assumed.sex_ratio_at_birth.copy()
    for births in options.fertility:
        set_fertility(inputs, fertility, births)
    for deaths in options.mortality:
        set_mortality(inputs, death_rates, deaths)
    if options.sex_ratio_at_birth is not None:
        sex_ratio[inputs.now :] = options.sex_ratio_at_birth
    return replace(
        assumed,
        fertility=fertility,
        death_rates=death_rates,
        migrants=scenario_migrants(inputs),
        sex_ratio_at_birth=sex_ratio,
    )
