"""The states' totals: by cohort components, as published, or shared out from Brazil."""

from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import Period
from povo.demography.geography import uf
from povo.demography.shares import state_sums
from povo.demography.state_series import carried_back, every_year, from_brazil
from povo.schemas.components import STATE_AGE_SEX, STATE_COMPONENTS, STATE_INDICATORS
from povo.schemas.edition import Edition
from povo.schemas.language import Text
from povo.schemas.problems import DataError, Fault, UsageError
from povo.schemas.scenario import Scenario
from povo.schemas.settings import RunSettings, StateMethod, year_span
from povo.schemas.states import BRAZIL, STATES
from povo.tasks.estimate.censuses import Censuses
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.components import can_project, project_components, published_age_sex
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
    # state_code, year, population: every year from the earlier census on.
    totals: pl.DataFrame
    # The projection's own totals, which `age_sex` and `components` belong to.
    projected: pl.DataFrame
    # The projection with no scenario, by which an official release is matched to it.
    baseline: pl.DataFrame
    # Whether the projection reaches back to the later census, which can then be adjusted to it.
    covers_census: bool
    age_sex: pl.DataFrame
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

    published = edition.projected_totals.select(_TOTALS)
    age_sex, components, indicators = (
        table.empty() for table in (STATE_AGE_SEX, STATE_COMPONENTS, STATE_INDICATORS)
    )
    notices: list[Text] = []
    projected = baseline = published
    if method == "components" or scenario:
        made = project_components(edition, scenario, period.earlier, last)
        projected, baseline = carried_back(made.totals, published), made.baseline_totals
        age_sex, components, indicators = made.age_sex, made.components, made.indicators
        notices += made.notices
        method = "aibi" if projected.select(_IS_BRAZIL.all()).item() else method
    elif method == "published":
        age_sex = published_age_sex(edition, period.earlier, last)

    own_totals = projected
    areas = _brazil(counts) if method == "aibi" else counts
    if method == "aibi":
        projected, about_parent = _parent(projected, counts["state_code"].unique())
        notices += about_parent
    projected = projected.join(areas, "state_code", "semi").filter(pl.col("year") <= last)
    _check_projection(projected, areas, period, edition)
    projected_years = projected["year"].unique().sort().to_list()
    years = _years(settings.years, projected_years, period, edition)
    if unprojected := [year for year in years if year not in projected_years]:
        notices.append(TEXTS("census_growth", first=unprojected[0], last=unprojected[-1]))

    totals = every_year(projected, areas, period)
    limits = pl.DataFrame(schema={"state_code": pl.Int64, "year": pl.Int64, "rule": pl.String})
    if method == "aibi":
        totals, limits = from_brazil(totals, counts, period, settings.adjustment != "none")
    covers_census = projected_years[0] <= period.later
    return States(
        method=method,
        scenario=scenario,
        years=years,
        totals=totals,
        projected=own_totals,
        baseline=baseline,
        covers_census=covers_census,
        age_sex=age_sex,
        components=components,
        indicators=indicators,
        limits=limits,
        notices=tuple(notices),
    )


def _method(wanted: StateMethod, edition: Edition, scenario: Scenario | None) -> StateMethod:
    if scenario and wanted == "published":
        raise UsageError(TEXTS("totals.own_totals"))
    if wanted != "auto":
        return wanted
    if scenario or can_project(edition):
        return "components"
    return "aibi" if edition.projected_totals.select(_IS_BRAZIL.all()).item() else "published"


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


def _check_projection(
    projected: pl.DataFrame, counts: pl.DataFrame, period: Period, edition: Edition
) -> None:
    """Every area is projected in the same years, the edition's among them, at a credible level."""
    if projected.is_empty():
        raise DataError(TEXTS.fault("totals.no_projection", edition=edition.year))
    years = projected.select("year").unique().vstack(pl.select(year=pl.lit(edition.year, pl.Int64)))
    wanted = counts.select("state_code").unique().join(years.unique(), how="cross")
    missing = wanted.join(projected, on=["state_code", "year"], how="anti")
    if not missing.is_empty():
        states, absent = ufs(missing["state_code"]), some(missing["year"].unique().sort())
        raise DataError(TEXTS.fault("totals.incomplete", states=states, years=absent))
    nearest = projected.sort((pl.col("year") - period.later).abs()).unique(
        "state_code", keep="first"
    )
    levels = nearest.join(counts.filter(year=period.later), "state_code", suffix="_counted")
    ratio = pl.col("population") / pl.col("population_counted")
    faults = [
        TEXTS.fault(
            "totals.other_level",
            state=uf(code),
            total=total,
            year=year,
            counted=counted,
            census=period.later,
        )
        for code, year, total, counted in levels.filter(~ratio.is_between(0.5, 2))
        .sort("state_code")
        .select(*_TOTALS, "population_counted")
        .iter_rows()
    ]
    if faults := faults + _leaps(projected):
        raise DataError(faults)


def _leaps(projected: pl.DataFrame) -> list[Fault]:
    """A mistyped total would bend every later year, since trends never turn back."""
    last_year = projected.select("state_code", pl.col("year") + 1, before="population")
    leaps = projected.join(last_year, ["state_code", "year"], validate="1:1").filter(
        ~(pl.col("population") / pl.col("before")).is_between(0.5, 2)
    )
    return [
        TEXTS.fault(
            "totals.leap",
            state=uf(code),
            before=before,
            year_before=year - 1,
            total=total,
            year=year,
        )
        for code, year, total, before in leaps.sort(_TOTALS).select(*_TOTALS, "before").rows()
    ]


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
