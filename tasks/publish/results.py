"""Gather the steps' results into the published tables, and check them."""

from dataclasses import dataclass

import polars as pl

from povo.demography.calendar import headline_year
from povo.demography.geography import CODE, region_of
from povo.demography.maps.boundaries import involved_by_state, people_moved
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.methods import METHODS
from povo.demography.municipal.yearly_change import parts_of_change
from povo.demography.states import bands
from povo.demography.states.crossings import migration_fitted
from povo.schemas.edition import Edition
from povo.schemas.settings.run import RunSettings
from povo.schemas.states import BRAZIL
from povo.schemas.tables import outputs
from povo.schemas.tables.backtest import INDICATOR_WEIGHTS
from povo.schemas.tables.components import (
    MUNICIPALITY_COMPONENTS,
    STATE_AGE_SEX,
    STATE_COMPONENTS,
    STATE_INDICATORS,
)
from povo.schemas.tables.fpm import FPM, FPM_OFFICIAL, YEARLY_CHANGE
from povo.schemas.tables.local_assumptions import LOCAL_ASSUMPTIONS
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.older_censuses import OLDER_CENSUSES
from povo.schemas.tables.review import REVIEW
from povo.schemas.tables.table import Tables
from povo.schemas.tables.territory import DISTRICT_CHANGES, PLACES
from povo.schemas.text.language import Text
from povo.tasks.estimate.ages import Ages
from povo.tasks.estimate.bases import moves_since_release
from povo.tasks.estimate.censuses import Censuses
from povo.tasks.estimate.districts import Districts
from povo.tasks.estimate.municipalities import Estimates
from povo.tasks.estimate.older_years import about_restatements, published_anchors
from povo.tasks.estimate.states.totals import States
from povo.tasks.estimate.urban_rural import Split
from povo.tasks.publish import TEXTS
from povo.tasks.publish.checks import check_across_tables
from povo.tasks.publish.fitted_trends import fitted_trends
from povo.tasks.publish.official.comparison import compared
from povo.tasks.publish.official.figures import official_figures
from povo.tasks.publish.official.fpm import on_estimate, on_release
from povo.tasks.publish.places import changed_districts, places, territory_notices
from povo.tasks.publish.state_filter import of_states
from povo.tasks.toolkit.lists import some_places, ufs
from povo.tasks.toolkit.step import step
from povo.tasks.toolkit.validate import validated
from povo.tasks.warehouse.database import Warehouse

_AIBI_YEARS = 5


@dataclass(frozen=True, kw_only=True)
class Run:
    """What each step of a run made."""

    settings: RunSettings
    edition: Edition
    censuses: Censuses
    states: States
    bases: Bases
    estimates: Estimates
    split: Split
    districts: Districts
    ages: Ages

    @property
    def headline_year(self) -> int:
        return headline_year(self.states.years, self.edition.year)


@dataclass(frozen=True)
class Results:
    """The tables to publish, which have passed every check."""

    run: Run
    tables: Tables
    checks: tuple[str, ...]
    # Those that need a decision come first.
    notices: tuple[Text, ...]


@step(TEXTS("step.check"))
def check_results(
    warehouse: Warehouse,
    settings: RunSettings,
    edition: Edition,
    censuses: Censuses,
    states: States,
    bases: Bases,
    estimates: Estimates,
    split: Split,
    districts: Districts,
    ages: Ages,
) -> Results:
    run = Run(
        settings=settings,
        edition=edition,
        censuses=censuses,
        states=states,
        bases=bases,
        estimates=estimates,
        split=split,
        districts=districts,
        ages=ages,
    )
    municipalities = _named(run.split.populations, run.edition)
    place_facts = places(edition, municipalities[CODE])
    of_ibge, unmatched = _beside_ibge(run, municipalities, place_facts)
    tables = {
        **_populations(run, municipalities),
        **_workings(run, municipalities),
        **of_ibge,
        outputs.MUNICIPALITY_AGE_SEX: ages.municipalities,
        MUNICIPALITY_COMPONENTS: ages.components,
        PLACES: place_facts,
        DISTRICT_CHANGES: changed_districts(edition, municipalities[CODE], bases.period.later),
        **_against_last_year(run, municipalities),
    }
    tables = {table: validated(table, rows) for table, rows in tables.items()}
    checks = check_across_tables(warehouse.connection, tables, run.settings)
    tables = of_states(tables, run.settings.state)

    # The edition's come first, since the review's gravest finding leads them.
    steps = (edition, censuses, states, bases, estimates, split, districts, ages)
    notices = [notice for made in steps for notice in made.notices]
    notices += _limit_notices(tables[outputs.LIMITS], run.edition) + _shift_notices(run) + unmatched
    notices += territory_notices(tables, edition) + _method_notices(run)
    notices += about_restatements(tables[OLDER_CENSUSES], edition)
    notices.sort(key=lambda notice: notice.routine)
    return Results(run, tables, checks, tuple(notices))


def _populations(run: Run, municipalities: pl.DataFrame) -> Tables:
    states, totals, census = run.states, run.split.totals, run.bases.period.later
    people, region = pl.col("population").sum(), region_of(pl.col("state_code"))
    tables = {
        outputs.BRAZIL: bands.brazil_with_band(totals, census),
        outputs.REGIONS: totals.group_by("year", region_code=region).agg(people),
        outputs.STATES: bands.states_with_band(totals, census),
        STATE_AGE_SEX: run.ages.states,
        STATE_COMPONENTS: migration_fitted(states.components, states.projected, totals),
        STATE_INDICATORS: states.indicators,
        outputs.MUNICIPALITIES: bands.municipalities_with_band(municipalities, totals, census),
        outputs.DISTRICTS: run.districts.populations,
        outputs.UNROUNDED: pl.concat([outputs.UNROUNDED.empty(), municipalities], how="diagonal"),
    }
    areas = [BRAZIL, *totals["state_code"].unique()]
    for table in (STATE_AGE_SEX, STATE_COMPONENTS, STATE_INDICATORS):
        tables[table] = tables[table].filter(pl.col("state_code").is_in(areas))
    return {
        table: rows.filter(pl.col("year").is_in(states.years)) for table, rows in tables.items()
    }


def _beside_ibge(
    run: Run, municipalities: pl.DataFrame, place_facts: pl.DataFrame
) -> tuple[Tables, list[Text]]:
    """IBGE's own figures, the money on them, and how far the estimates are from them."""
    edition = run.edition
    official = official_figures(edition, municipalities["state_code"])
    paid = on_release(edition, official, municipalities, run.settings.fpm_fund)
    comparison, notices = compared(edition, official, municipalities, place_facts)
    comparison = comparison.join(paid[CODE, "bracket_reais"], CODE, "left", validate="1:1")
    return {OFFICIAL: official, FPM_OFFICIAL: paid, outputs.COMPARISON: comparison}, notices


def _against_last_year(run: Run, municipalities: pl.DataFrame) -> Tables:
    edition, year = run.edition, run.headline_year
    releases, moves = edition.official_estimates, moves_since_release(edition, run.bases, year - 1)
    return {
        FPM: on_estimate(edition, municipalities, year, run.settings.fpm_fund),
        YEARLY_CHANGE: parts_of_change(municipalities, releases, moves, year),
    }


def _workings(run: Run, municipalities: pl.DataFrame) -> Tables:
    """The tables that show how the populations came about."""
    edition, period, scenario = run.edition, run.censuses.period, run.states.scenario
    moves = people_moved(run.bases.moves, run.censuses.counts.filter(year=period.later))
    limited = pl.concat([run.states.limits, run.estimates.limits, run.split.limits], how="diagonal")
    estimated = municipalities.filter(pl.col("year").is_in(run.states.years))
    local_steps = run.split.local.steps if run.split.local else LOCAL_ASSUMPTIONS.empty()
    return {
        REVIEW: edition.review,
        outputs.BASE_COUNTS: edition.census_counts.filter(pl.col("year").is_in(period)),
        OLDER_CENSUSES: published_anchors(run.estimates.anchors, run.states.years, period.earlier),
        outputs.TRENDS: run.estimates.trends,
        outputs.FITTED_TRENDS: fitted_trends(run.censuses, run.bases, run.estimates.workings),
        outputs.FITTED_TOTALS: run.estimates.fitted_totals,
        LOCAL_ASSUMPTIONS: local_steps.filter(pl.col("year").is_in(run.states.years)),
        INDICATOR_WEIGHTS: run.estimates.weights,
        outputs.LIMITS: limited.filter(pl.col("year").is_in(run.states.years))
        .group_by(outputs.LIMITS.key_names)
        .agg(first_year=pl.col("year").min()),
        outputs.BOUNDARY_MOVES: moves,
        outputs.BOUNDARY_SUMMARY: involved_by_state(moves),
        outputs.COURT_ORDERS: edition.court_populations.join(
            estimated, on=[CODE, "year"], validate="1:1"
        ),
        outputs.RUN_LABELS: pl.DataFrame(
            [(edition.year, scenario and scenario.name, run.settings.method, edition.is_sample)],
            schema=outputs.RUN_LABELS.dtypes,
            orient="row",
        ),
    }


def _named(rows: pl.DataFrame, edition: Edition) -> pl.DataFrame:
    return rows.join(edition.names, on=CODE, how="left", validate="m:1", maintain_order="left")


def _limit_notices(limits: pl.DataFrame, edition: Edition) -> list[Text]:
    notices = []
    for (rule,), rows in limits.sort("rule").group_by("rule", maintain_order=True):
        by_name = rule.endswith("fall eased") and not rows[CODE].has_nulls()
        places = some_places(rows[CODE], edition.names) if by_name else ufs(rows["state_code"])
        notices.append(TEXTS(rule, places=places, count=rows.height, year=rows["first_year"].min()))
    return notices


def _method_notices(run: Run) -> list[Text]:
    """AiBi was made for a few years after a census."""
    years = run.states.years
    is_far = years[0] < run.bases.period.later or years[-1] > run.edition.year + _AIBI_YEARS
    is_short_term = METHODS[run.estimates.method].is_short_term
    return [TEXTS("trend_is_better")] if is_far and is_short_term else []


def _shift_notices(run: Run) -> list[Text]:
    shifted = run.split.totals.join(run.states.totals, run.states.totals.columns, "anti")
    return [TEXTS("across_states", states=ufs(shifted["state_code"]))] if shifted.height else []
