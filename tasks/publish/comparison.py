"""Compare the estimates with the edition's own official release, after the fact."""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.schemas.edition import Edition
from povo.schemas.manifest import Comparison
from povo.schemas.problems import Notice
from povo.tasks.toolkit.notices import notice, some_places

_WORST = 10


def compared(edition: Edition, municipalities: pl.DataFrame) -> tuple[pl.DataFrame, list[Notice]]:
    """The rows of the table `comparison`, and a notice of the places that only one side has."""
    ours = municipalities.filter(year=edition.year).with_columns(state_of())
    official = edition.own_release.select(
        CODE, state_of(), "file", official_population="population"
    )
    both = ours.join(official, "state_code", "semi").join(
        official.join(ours, "state_code", "semi"), CODE, "full", validate="1:1", coalesce=True
    )
    difference = pl.col("population") - pl.col("official_population")
    error = pl.when(pl.col("official_population") > 0).then(
        difference / pl.col("official_population")
    )
    both = both.with_columns(difference=difference, error=error)
    unmatched = both.filter(pl.col("difference").is_null())[CODE]
    places = some_places(unmatched, edition.names)
    notices = [notice("only_in_release", year=edition.year, places=places)] if places else []
    return both.drop_nulls("difference"), notices


def summarised(comparison: pl.DataFrame, in_sample: bool) -> Comparison | None:
    if comparison["error"].count() == 0:
        return None
    error = pl.col("error").abs()
    figures = comparison.select(
        year=pl.col("year").first(),
        files=pl.col("file").unique().sort().implode(),
        municipalities=pl.len(),
        within_one_person=(pl.col("difference").abs() <= 1).mean(),
        within_a_thousandth=(error <= 0.001).mean(),
        mean_error=error.mean(),
        median_error=error.median(),
        worst=pl.col(CODE).sort_by(-error, CODE, nulls_last=True).head(_WORST).implode(),
    )
    return Comparison(**figures.row(0, named=True), in_sample=in_sample)
