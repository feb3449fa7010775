"""Estimate and score the target's ages, given only its municipal totals and its states' ages."""

from dataclasses import replace

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.parts.ages import FIVE_YEAR_GROUPS, GROUP_WIDTH, OPEN_AGE
from povo.demography.parts.ages.projection import project_ages
from povo.demography.parts.ages.tables import as_table
from povo.demography.scoring import age_scores
from povo.schemas.edition import Edition
from povo.schemas.tables.backtest import AGE_SCORES
from povo.tasks.backtest.target import Target
from povo.tasks.estimate.ages import age_evidence, prepare_ages
from povo.tasks.estimate.components import registered_events
from povo.tasks.estimate.municipalities import Estimates


def scored_ages(edition: Edition, estimates: Estimates, target: Target) -> pl.DataFrame:
    """The rows of the table `age_scores`."""
    census = in_five_year_groups(target.ages, estimates.populations[CODE])
    if census.is_empty() or edition.municipal_ages.is_empty():
        return AGE_SCORES.empty()
    people = pl.col("population").sum()
    given = census.group_by(CODE, state_of(), "year").agg(people)
    by_state = census.group_by(state_of(), "year", "sex", "age").agg(people)
    before = estimates.populations.select(given.columns).filter(pl.col("year") < target.year)
    totals = pl.concat([before.join(given, CODE, "semi"), given])
    evidence = age_evidence(edition, estimates, registered_events(edition, estimates)["births"])
    years = [target.year]
    prepared, _ = prepare_ages(edition, evidence, totals, by_state, years)
    if not prepared:
        return AGE_SCORES.empty()
    held = [replace(ages, cohorts=ages.cohorts.held()) for ages in prepared.values()]
    scores = []
    for method, states in (("cohort-ratios", prepared.values()), ("held-structure", held)):
        made = [(ages.codes, project_ages(ages, years, FIVE_YEAR_GROUPS, {})[0]) for ages in states]
        rows = as_table(made, years, FIVE_YEAR_GROUPS)
        scores.append(age_scores(rows, census).with_columns(method=pl.lit(method)))
    return pl.concat(scores).filter(pl.col("places") > 0)


def in_five_year_groups(ages: pl.DataFrame, codes: pl.Series) -> pl.DataFrame:
    """The places among `codes` whose own groups make up every five-year group of both sexes."""
    starts = pl.col("age").filter(pl.col("age").is_in(FIVE_YEAR_GROUPS)).len()
    return (
        ages.with_columns(pl.col("sex").cast(pl.String), pl.col("age").cast(pl.Int64))
        .filter(pl.col(CODE).is_in(codes.unique().implode()))
        .filter(starts.over(CODE) == 2 * len(FIVE_YEAR_GROUPS))
        .group_by(
            CODE, "year", "sex", pl.col("age").clip(None, OPEN_AGE) // GROUP_WIDTH * GROUP_WIDTH
        )
        .agg(pl.col("population").sum())
    )
