"""The census that a backtest estimates. Its state totals are all that the methods see of it."""

from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import as_bases
from povo.demography.geography import CODE, state_of
from povo.demography.municipal.bases import Bases
from povo.demography.shares import state_sums
from povo.demography.states.series import every_year
from povo.schemas.problems import DataError
from povo.schemas.text.language import Text
from povo.tasks.backtest import TEXTS
from povo.tasks.estimate.censuses import Censuses
from povo.tasks.review.step import review_target
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.edition import SEES_EVERYTHING, load_edition
from povo.tasks.warehouse.ingest import Inputs


@dataclass(frozen=True, kw_only=True)
class Target:
    year: int
    # municipality_code, year, population, urban: on the oldest map that the census is on file in.
    counts: pl.DataFrame
    districts: pl.DataFrame
    ages: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step.target"))
def load_target(ingested: Inputs, year: int | None) -> Target:
    """The census of `year`, or the newest."""
    everything = load_edition.fn(ingested, SEES_EVERYTHING)
    censuses = everything.census_counts["year"].unique().sort().to_list()
    if not (targets := censuses[2:]):
        raise DataError(TEXTS.fault("too_few", censuses=some(censuses) or TEXTS("none")))
    year = year or targets[-1]
    if year not in targets:
        raise DataError(TEXTS.fault("no_target", year=year, targets=some(targets)))
    everything, notices = review_target(everything, year)
    counts = everything.census_counts.filter(year=year)
    counts = counts.filter(
        pl.col("boundary_year") == pl.col("boundary_year").min().over(state_of())
    )
    return Target(
        year=year,
        counts=counts.select(CODE, "year", "population", "urban"),
        districts=everything.district_counts.filter(year=year),
        ages=everything.municipal_ages.filter(year=year),
        notices=tuple(notices),
    )


@step(TEXTS("step.totals"))
def given_state_totals(censuses: Censuses, target: Target) -> Bases:
    """Bases on the raw counts, in the states that the target also covers."""
    period, given = censuses.period, state_sums(target.counts)
    counts = censuses.counts.join(given, on="state_code", how="semi")
    if counts.is_empty():
        raise DataError(TEXTS.fault("no_state", year=target.year))
    totals = every_year(given.join(counts, "state_code", "semi"), state_sums(counts), period)
    moves = censuses.later_moves.filter(state_of("from_code").is_in(given["state_code"].implode()))
    line = as_bases(counts, period)
    return Bases(
        period=period,
        adjustment="none",
        census_adjustment="none",
        counts=counts,
        adjusted=line,
        line=line,
        totals=totals,
        moves=moves.with_columns(in_release=pl.lit(False)),
        release=None,
        notices=censuses.notices,
    )
