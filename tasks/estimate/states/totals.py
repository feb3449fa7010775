"""The states' totals: by cohort components, as published, or shared out from Brazil."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import Period
from povo.demography.older_censuses import complete_censuses
from povo.demography.shares import state_sums
from povo.demography.states.series import carried_back, every_year, from_brazil, with_totals
from povo.demography.states.vital_rates import VitalRates
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.run import RunSettings, StateMethod, year_span
from povo.schemas.settings.scenario import Scenario
from povo.schemas.states import BRAZIL, STATES
from povo.schemas.text.language import Text
from povo.tasks.estimate.censuses import Censuses
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.components import as_published, can_project, project_components
from povo.tasks.estimate.states.plausibility import check_projection
from povo.tasks.estimate.states.scenario_file import load_scenario
from povo.tasks.toolkit.lists import some, ufs
from povo.tasks.toolkit.step import step

_TOTALS = ["state_code", "year", "population"]
_LIMITS = {"state_code": pl.Int64, "year": pl.Int64, "rule": pl.String}
_IS_BRAZIL = pl.col("state_code") == BRAZIL


@dataclass(frozen=True, kw_only=True)
class States:
    method: StateMethod
    scenario: Scenario | None
    # The last year that the scenario's paths leave as it is.
    start: int
    # The years to publish.
    years: tuple[int, ...]
    # state_code, year, population: every year from the earlier census on, or from before, and the
    # same with no scenario. The municipalities' shares come from the baseline.
    totals: pl.DataFrame
    baseline: pl.DataFrame
    # The projection's own totals, which `age_sex` and `components` belong to.
    projected: pl.DataFrame
    # Whether the projection reaches back to the later census, which can then be adjusted to it.
    covers_census: bool
    age_sex: pl.DataFrame
    # The same, but by state even where a scenario projects Brazil alone.
    ages_by_state: pl.DataFrame
    components: pl.DataFrame
    indicators: pl.DataFrame
    # The rates behind the components, by state and year.
    rates: Mapping[int, Mapping[int, VitalRates]]
    # state_code, year, rule: where a state's share of Brazil was limited.
    limits: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step"))
def project_states(edition: Edition, censuses: Censuses, settings: RunSettings) -> States:
    period, counts = censuses.period, state_sums(censuses.counts)
    given = load_scenario(settings.scenario) if settings.scenario else None
    # What it assumes of municipalities comes later, and leaves the states as they are.
    scenario = None if given and given.options.is_local else given
    asked_first, asked_last = year_span(settings.years) if settings.years else (period.later, 0)
    last = max(edition.year, asked_last)
    # A run of any year before the later census works out the whole past, so that a year's figures
    # are the same in every such run.
    oldest = complete_censuses(counts)[0] if asked_first < period.later else period.earlier
    method = _method(settings.states, edition, scenario)
    published = edition.projected_totals.select(_TOTALS)

    # The projection, with the scenario if there is one, and its baseline.
    if method == "components" or scenario:
        made = project_components(edition, scenario, oldest, last)
        own_totals = carried_back(made.totals, published)
    else:
        made = as_published(edition, oldest, last, with_ages=method == "published")
        own_totals = published
    if method == "components" or (scenario and last not in published["year"]):
        projected = carried_back(made.baseline_totals, published)
        method = "aibi" if settings.states == "aibi" or _is_brazil(projected) else "components"
    else:
        projected = published

    # The baseline's totals for the run's states, in every year.
    as_one = method == "aibi"
    wanted = projected.filter(pl.col("year") <= last)
    checked, about_parent = _of_the_run(wanted, as_one, counts, period, edition)
    projected_years = checked["year"].unique().sort().to_list()
    first = min(max(oldest, projected_years[0]), period.earlier)
    years = _years(settings.years, first, projected_years, period, edition)
    if as_one:
        brazil = every_year(checked, _brazil(counts), period, first)
        baseline, limits = from_brazil(brazil, counts, period, settings.adjustment != "none")
    else:
        baseline, limits = every_year(checked, counts, period, first), pl.DataFrame(schema=_LIMITS)

    # The scenario's, from the first year that it changes.
    totals = baseline
    if scenario:
        changes_brazil = settings.states == "aibi" or _is_brazil(own_totals)
        changed, about_parent = _of_the_run(own_totals, changes_brazil, counts, period, edition)
        totals = with_totals(baseline, changed.filter(pl.col("year") >= made.changed_from))
    return States(
        method="components" if scenario and method == "published" else method,
        scenario=given,
        start=made.start or (given and given.options.start) or period.later,
        years=years,
        totals=totals,
        baseline=baseline,
        projected=own_totals,
        covers_census=projected_years[0] <= period.later,
        age_sex=made.age_sex,
        ages_by_state=made.ages_by_state,
        components=made.components,
        indicators=made.indicators,
        rates=made.rates,
        limits=limits,
        notices=(*made.notices, *_about_census_growth(years, projected_years), *about_parent),
    )


def _method(wanted: StateMethod, edition: Edition, scenario: Scenario | None) -> StateMethod:
    """Where the baseline's totals come from."""
    if scenario and wanted == "published":
        raise UsageError(TEXTS("totals.own_totals"))
    if wanted != "auto":
        return wanted
    if can_project(edition):
        return "components"
    return "aibi" if _is_brazil(edition.projected_totals) else "published"


def _is_brazil(totals: pl.DataFrame) -> bool:
    return totals.select(_IS_BRAZIL.all()).item()


def _of_the_run(
    projected: pl.DataFrame, as_one: bool, counts: pl.DataFrame, period: Period, edition: Edition
) -> tuple[pl.DataFrame, list[Text]]:
    """The checked totals of the states in `counts`: each one's, or `as_one` area."""
    notices: list[Text] = []
    if as_one:
        projected, notices = _parent(projected, counts["state_code"].unique())
        counts = _brazil(counts)
    projected = projected.join(counts, "state_code", "semi")
    check_projection(projected, counts, period, edition.year)
    return projected, notices


def _parent(projected: pl.DataFrame, states: pl.Series) -> tuple[pl.DataFrame, list[Text]]:
    """The total to share out among `states`: Brazil's, or their own sum if they are a part."""
    brazil = projected.filter(_IS_BRAZIL)
    own = projected.filter(pl.col("state_code").is_in(states.implode()))
    has_other_states = brazil.height + own.height < projected.height
    if brazil.is_empty() or has_other_states:
        return _brazil(own.filter(pl.len().over("year") == len(states))), []
    may_be_a_part = own.is_empty() and len(states) < len(STATES)
    return brazil, [TEXTS("brazil_to_some", states=ufs(states))] if may_be_a_part else []


def _brazil(totals: pl.DataFrame) -> pl.DataFrame:
    by_year = totals.group_by("year").agg(pl.col("population").sum())
    return by_year.select(pl.lit(BRAZIL, pl.Int64).alias("state_code"), "year", "population")


def _years(
    asked: str | None, earliest: int, projected: list[int], period: Period, edition: Edition
) -> tuple[int, ...]:
    if asked is None:
        return tuple(year for year in projected if period.later <= year <= edition.year)
    first, last = year_span(asked)
    if first < earliest:
        raise UsageError(TEXTS("totals.too_early", year=earliest, edition=edition.year))
    years = range(first, last + 1)
    if missing := [year for year in years if year > period.later and year not in projected]:
        raise DataError(TEXTS.fault("totals.unprojected", years=some(missing)))
    return tuple(years)


def _about_census_growth(years: tuple[int, ...], projected: list[int]) -> list[Text]:
    """Say which of the years to publish lie before the projection."""
    before = [year for year in years if year not in projected]
    return [TEXTS("census_growth", first=before[0], last=before[-1])] if before else []
