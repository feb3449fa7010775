"""IBGE's own figures, whatever a user's table has put in their place."""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.schemas.edition import Edition
from povo.schemas.text.language import Text
from povo.tasks.publish.official import TEXTS


def official_figures(edition: Edition, states: pl.Series) -> pl.DataFrame:
    """The rows of the table `official`, in `states`. A census is as counted, not as restated."""
    columns = [CODE, "year", "population", "kind", "file"]
    as_counted = edition.census_counts.filter(pl.col("boundary_year") == pl.col("year"))
    censuses = as_published(as_counted).with_columns(kind=pl.lit("census"))
    releases = pl.concat([edition.official_estimates, edition.own_release])
    estimates = as_published(releases).with_columns(kind=pl.lit("estimate"))
    # A year of a plain series is IBGE's count only if the series' other years are IBGE's.
    is_ibges = ~pl.col("in_plain_series") | pl.col("file").is_in(
        estimates["file"].unique().implode()
    )
    counts = edition.other_counts.filter(is_ibges)
    figures = pl.concat(rows[columns] for rows in (censuses, counts, estimates))
    figures = figures.unique([CODE, "year"], keep="first")
    return figures.filter(state_of().is_in(states.unique().implode()))


def as_published(rows: pl.DataFrame) -> pl.DataFrame:
    """Those of an edition's counts or estimates that IBGE has, with its `population` and `file`."""
    return rows.drop_nulls("ibge_population").with_columns(
        population="ibge_population", file="ibge_file"
    )


def release_of(official: pl.DataFrame, year: int) -> pl.DataFrame:
    return official.filter(year=year, kind="estimate").with_columns(state_of())


def in_force(official: pl.DataFrame, edition: int) -> list[Text]:
    """A line for a run that was made before its year's release: whose figures stand until then."""
    if official.is_empty() or (newest := official["year"].max()) == edition:
        return []
    key = "in_force" if newest == edition - 1 else "newest"
    return [TEXTS(key, year=edition, newest=newest)]
