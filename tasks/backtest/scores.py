"""Score the municipal, urban/rural and district methods against the target census."""

from dataclasses import dataclass
from typing import get_args

import polars as pl

from povo.demography.geography import CODE, municipality_of, region_of, state_of
from povo.demography.municipal.bases import Bases
from povo.demography.parts.districts import by_situation, share_of_total
from povo.demography.rounding import split_urban
from povo.demography.scoring import error_scores, municipal_scores
from povo.schemas.edition import Edition
from povo.schemas.settings.run import RunSettings, UrbanRural
from povo.schemas.states import REGIONS
from povo.schemas.tables import backtest
from povo.schemas.tables.table import Tables
from povo.schemas.text.language import Text
from povo.tasks.backtest import TEXTS
from povo.tasks.backtest.ages import scored_ages
from povo.tasks.backtest.municipalities import MethodEstimates
from povo.tasks.backtest.target import Target
from povo.tasks.estimate.urban_rural import split_urban_rural
from povo.tasks.toolkit.lists import some_places
from povo.tasks.toolkit.step import step
from povo.tasks.toolkit.validate import validated

_DISTRICT = "district_code"


@dataclass(frozen=True)
class Scores:
    target: int
    is_sample: bool
    # Each of `BACKTEST_TABLES`. One that the data does not allow has no rows.
    tables: Tables
    notices: tuple[Text, ...]


@step(TEXTS("step.score"))
def score_methods(edition: Edition, bases: Bases, made: MethodEstimates, target: Target) -> Scores:
    census = target.counts.select(CODE, census="population", census_urban="urban")
    census = census.filter(state_of().is_in(bases.totals["state_code"].implode()))
    estimates = made.estimates.join(census, on=CODE, validate="m:1")
    splits = _splits(edition, made).join(census, on=CODE, validate="m:1")
    tables = {
        backtest.BACKTEST_ESTIMATES: estimates,
        backtest.URBAN_RURAL_SCORES: _urban_rural_scores(splits),
        backtest.DISTRICT_SCORES: _district_scores(edition, splits, target),
        backtest.AGE_SCORES: scored_ages(edition, made.default, target),
        backtest.INDICATOR_WEIGHTS: made.weights,
        backtest.BACKTEST_SCORES: municipal_scores(estimates),
        backtest.REGION_AND_SIZE_SCORES: _by_region_and_size(estimates),
    }
    notices = [*target.notices, *bases.notices, *edition.notices, *made.notices]
    if unmatched := set(census[CODE]) ^ set(made.estimates[CODE]):
        places = some_places(unmatched, edition.names)
        notices.append(TEXTS("off_the_map", count=len(unmatched), places=places, year=target.year))
    tables = {table: validated(table, rows) for table, rows in tables.items()}
    return Scores(target.year, edition.is_sample, tables, tuple(notices))


def _by_region_and_size(estimates: pl.DataFrame) -> pl.DataFrame:
    regions = estimates.with_columns(region=region_of(state_of()).replace_strict(REGIONS))
    return pl.concat(
        municipal_scores(rows)
        .filter(grouping="size")
        .with_columns(region=pl.lit(region), size="group")
        for (region,), rows in regions.group_by("region")
    )


def _splits(edition: Edition, made: MethodEstimates) -> pl.DataFrame:
    """Each urban/rural method's `urban_share` in the target's year, on the default estimates."""
    return pl.concat(
        split_urban_rural.fn(edition, made.default, RunSettings(urban_rural=method))
        .populations.filter(year=edition.year)
        .select(
            CODE,
            "year",
            method=pl.lit(method),
            urban_share=(pl.col("urban") / pl.col("population")).fill_nan(None),
        )
        for method in get_args(UrbanRural)
    )


def _urban_rural_scores(splits: pl.DataFrame) -> pl.DataFrame:
    error = pl.col("urban_share") - pl.col("census_urban") / pl.col("census")
    return _by_method(splits.filter(error.is_finite()), error)


def _district_scores(edition: Edition, splits: pl.DataFrame, target: Target) -> pl.DataFrame:
    """Share out the census's own count, where a municipality has the same districts as before.

    Its urban share is the default method's, since the census's is not known in advance.
    """
    owner = municipality_of(pl.col(_DISTRICT)).alias(CODE)
    has_people = pl.col("population") > 0
    before = edition.district_counts.filter(has_people).with_columns(owner)
    before = before.filter(pl.col("year") == pl.col("year").max().over(CODE))
    after = target.districts.filter(has_people).select(_DISTRICT, census="population")
    stable = (
        before.join(after, on=_DISTRICT, how="full", coalesce=True, validate="1:1")
        .with_columns(owner)
        .filter(
            pl.len().over(CODE) > 1,
            (pl.col("population") + pl.col("census")).is_not_null().all().over(CODE),
        )
    )
    municipalities = split_urban(
        splits.filter(method=RunSettings().urban_rural).with_columns(population="census")
    )
    estimates = pl.concat(
        share_out(stable, municipalities).with_columns(method=pl.lit(name))
        for name, share_out in (("by-situation", by_situation), ("share-of-total", share_of_total))
    ).join(after, on=_DISTRICT, validate="m:1")
    return _by_method(estimates, pl.col("population") / pl.col("census") - 1)


def _by_method(rows: pl.DataFrame, error: pl.Expr) -> pl.DataFrame:
    return (
        rows.sort("method", CODE, maintain_order=True).group_by("method").agg(error_scores(error))
    )
