"""Project the states by cohort components, on the files' rates or on a scenario's."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from povo.demography.graduation import whole_people
from povo.demography.parts.ages import OPEN_AGE
from povo.demography.states.cohort.accounts import accounts
from povo.demography.states.cohort.assumptions import Assumptions
from povo.demography.states.crossings import ages_following
from povo.demography.states.vital_rates import VitalRates, vital_rates
from povo.schemas.edition import Edition
from povo.schemas.settings.scenario import Scenario
from povo.schemas.states import BRAZIL
from povo.schemas.tables.components import STATE_AGE_SEX, STATE_COMPONENTS, STATE_INDICATORS
from povo.schemas.text.language import Text
from povo.tasks.estimate.states import TEXTS, tables
from povo.tasks.estimate.states.baseline import build_baseline
from povo.tasks.estimate.states.populations import finest, published
from povo.tasks.estimate.states.scenario import with_scenario
from povo.tasks.toolkit.lists import ufs
from povo.tasks.toolkit.validate import validated


@dataclass(frozen=True, kw_only=True)
class Components:
    """The state step's result. When Brazil is projected alone, its only `state_code` is 0."""

    # state_code, year, population
    totals: pl.DataFrame
    age_sex: pl.DataFrame
    # The same, but by state even where a scenario projects Brazil alone.
    ages_by_state: pl.DataFrame
    components: pl.DataFrame
    indicators: pl.DataFrame
    # The totals with no scenario.
    baseline_totals: pl.DataFrame
    # A scenario's start, and the first year that it changes: sooner if it has its own base.
    start: int | None
    changed_from: int
    # By state and year.
    rates: Mapping[int, Mapping[int, VitalRates]]
    notices: tuple[Text, ...]


def can_project(edition: Edition) -> bool:
    """Whether the edition has a population by sex and age, death rates and fertility rates."""
    needed = (edition.age_sex_populations, edition.mortality, edition.fertility)
    return not any(rows.is_empty() for rows in needed)


def project_components(
    edition: Edition, scenario: Scenario | None, first_year: int, last_year: int
) -> Components:
    """The years from `first_year`, or from the base population's if later, to `last_year`."""
    if scenario is None:
        result = baseline = build_baseline(edition, last_year)
        start, changed_from = None, last_year + 1
    else:
        baseline, result, start, changed_from = with_scenario(edition, scenario, last_year)
    assumed, whole = result.assumed, accounts(result.assumed)
    tables.check_balance(assumed, whole)
    years = range(first_year, last_year + 1)

    def wanted(rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.filter(pl.col("year").is_between(first_year, last_year))
        return rows.select("state_code", pl.exclude("state_code")).sort("state_code", "year")

    baseline_population = whole_people(baseline.assumed.projection.population)
    baseline_totals = wanted(tables.totals(baseline.assumed, baseline_population))
    by_state = age_sex = validated(
        STATE_AGE_SEX, tables.age_sex(assumed, whole.population, years, result.open_age)
    )
    if BRAZIL in assumed.states and BRAZIL not in baseline.assumed.states:
        open_age = min(result.open_age, baseline.open_age)
        by_state = ages_following(
            tables.age_sex(baseline.assumed, baseline_population, years, open_age),
            tables.age_sex(assumed, whole.population, years, open_age),
        )
    return Components(
        totals=wanted(tables.totals(assumed, whole.population)),
        age_sex=age_sex,
        ages_by_state=by_state,
        components=validated(STATE_COMPONENTS, wanted(tables.components(assumed, whole))),
        indicators=validated(STATE_INDICATORS, wanted(tables.implied_indicators(assumed))),
        baseline_totals=baseline_totals,
        start=start,
        changed_from=changed_from,
        rates=vital_rates(assumed, OPEN_AGE),
        notices=(
            *result.notices,
            *_emptied_cohorts(assumed, whole.stayed[assumed.years[1:] <= last_year]),
            *_other_totals(edition, baseline_totals),
        ),
    )


def as_published(edition: Edition, first_year: int, last_year: int, with_ages: bool) -> Components:
    """The revision's own tables. Nothing is projected, so there are no components."""
    totals = edition.projected_totals.select("state_code", "year", "population")
    ages = published_age_sex(edition, first_year, last_year) if with_ages else STATE_AGE_SEX.empty()
    return Components(
        totals=totals,
        age_sex=ages,
        ages_by_state=ages,
        components=STATE_COMPONENTS.empty(),
        indicators=STATE_INDICATORS.empty(),
        baseline_totals=totals,
        start=None,
        changed_from=last_year + 1,
        rates={},
        notices=(),
    )


def published_age_sex(edition: Edition, first_year: int, last_year: int) -> pl.DataFrame:
    """The revision's own table for the states, in its own age groups. It may have no rows."""
    rows = published(edition.age_sex_populations).filter(
        pl.col("state_code") != BRAZIL, pl.col("year").is_between(first_year, last_year)
    )
    return validated(STATE_AGE_SEX, finest(rows))


def _emptied_cohorts(assumed: Assumptions, stayed: np.ndarray) -> list[Text]:
    by_state = stayed.sum(axis=0)
    if not (states := assumed.states[by_state >= 1]).size:
        return []
    return [TEXTS("stayed", states=ufs(states), people=by_state.sum())]


def _other_totals(edition: Edition, totals: pl.DataFrame) -> list[Text]:
    """Say so if the baseline is not the revision's table of totals."""
    gaps = (
        edition.projected_totals.join(
            totals, on=["state_code", "year"], suffix="_projected", validate="1:1"
        )
        .with_columns(gap=(pl.col("population") - pl.col("population_projected")).abs())
        .filter(pl.col("gap") > 0)
    )
    if gaps.is_empty():
        return []
    states, year, gap = ufs(gaps["state_code"]), gaps["year"].min(), gaps["gap"].max()
    return [TEXTS("other_totals", revision=edition.revision, states=states, year=year, gap=gap)]
