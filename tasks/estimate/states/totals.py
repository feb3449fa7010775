"""The states' totals: by cohort components, as published, or shared out from Brazil."""

from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import Period
from povo.demography.shares import state_sums
from povo.demography.states.series import carried_back, every_year, from_brazil, with_totals
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.run import RunSettings, StateMethod, year_span
from povo.schemas.settings.scenario import Scenario
from povo.schemas.states import BRAZIL, STATES
from povo.schemas.tables.components import STATE_AGE_SEX, STATE_COMPONENTS, STATE_INDICATORS
from povo.schemas.text.language import Text
from povo.tasks.estimate.censuses import Censuses
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.components import can_project, project_components, published_age_sex
from povo.tasks.estimate.states.plausibility import check_projection
from povo.tasks.estimate.states.scenario_file import load_scenario
from povo.tasks.toolkit.lists import some, ufs
from povo.tasks.toolkit.step import step

_TOTALS = ["state_code", "year", "population"]
_IS_BRAZIL = pl.col("state_code") == BRAZIL


@dataclass(frozen=True, kw_only=True)
class States:
    method: StateMethod
    scenario: Scenario | None
    # The years to publish.
    years: tuple[int, ...]
    # state_code, year, population: every year from the earlier census on, and the same with no
    # scenario. The municipalities' shares come from the baseline.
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
    # state_code, year, rule: where a state's share of Brazil was limited.
    limits: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step"))
def project_states(edition: Edition, censuses: Censuses, settings: RunSettings) -> States:
    period, counts = censuses.period, state_sums(censuses.counts)
    scenario = load_scenario(settings.scenario) if settings.scenario else None
    method = _method(settings.states, edition, scenario)
    last = max(edition.year, year_span(settings.years)[1] if settings.years else 0)

    projected = own_totals = published = edition.projected_totals.select(_TOTALS)
    age_sex, components, indicators = (
        table.empty() for table in (STATE_AGE_SEX, STATE_COMPONENTS, STATE_INDICATORS)
    )
    notices: list[Text] = []
    if method == "components" or scenario:
        made = project_components(edition, scenario, period.earlier, last)
        own_totals = carried_back(made.totals, published)
        age_sex, components, indicators = made.age_sex, made.components, made.indicators
        notices += made.notices
        if method == "components" or last not in published["year"]:
            projected = carried_back(made.baseline_totals, published)
            method = "aibi" if settings.states == "aibi" or _is_brazil(projected) else "components"
    elif method == "published":
        age_sex = published_age_sex(edition, period.earlier, last)

    projected = projected.filter(pl.col("year") <= last)
    projected, about_parent = _of_the_run(projected, method == "aibi", counts, period, edition)
    projected_years = projected["year"].unique().sort().to_list()
    years = _years(settings.years, projected_years, period, edition)
    if unprojected := [year for year in years if year not in projected_years]:
        notices.append(TEXTS("census_growth", first=unprojected[0], last=unprojected[-1]))

    totals = every_year(projected, _brazil(counts) if method == "aibi" else counts, period)
    limits = pl.DataFrame(schema={"state_code": pl.Int64, "year": pl.Int64, "rule": pl.String})
    if method == "aibi":
        totals, limits = from_brazil(totals, counts, period, settings.adjustment != "none")
    baseline = totals
    if scenario:
        as_one = settings.states == "aibi" or _is_brazil(own_totals)
        changed, about_parent = _of_the_run(own_totals, as_one, counts, period, edition)
        totals = with_totals(baseline, changed.filter(pl.col("year") >= made.changed_from))
    return States(
        method="components" if scenario and method == "published" else method,
        scenario=scenario,
        years=years,
        totals=totals,
        baseline=baseline,
        projected=own_totals,
        covers_census=projected_years[0] <= period.later,
        age_sex=age_sex,
        ages_by_state=made.ages_by_state if scenario else age_sex,
        components=components,
        indicators=indicators,
        limits=limits,
        notices=(*notices, *about_parent),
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
    asked: str | None, projected: list[int], period: Period, edition: Edition
) -> tuple[int, ...]:
    if asked is None:
        return tuple(year for year in projected if period.later <= year <= edition.year)
    first, last = year_span(asked)
    if first < period.earlier:
        raise UsageError(TEXTS("totals.too_early", census=period.earlier, edition=edition.year))
    years = range(first, last + 1)
    if missing := [year for year in years if year > period.later and year not in projected]:
        raise DataError(TEXTS.fault("totals.unprojected", years=some(missing)))
    return tuple(years)
