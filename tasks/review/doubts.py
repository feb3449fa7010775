"""Gather what is in doubt in each of an edition's tables, in one form.

A doubt has `table`, `basis`, `file`, `row`, `year`, `value`, `expected`, `factor`, `is_users`,
`is_used` and `is_unbelievable`; its place, where it has one; and the fields of its basis's text.
One that `is_routine` needs no decision, even if the edition uses it.
"""

import polars as pl

from povo.demography.geography import CODE
from povo.demography.review import ages, changes, fertility, indicators, populations
from povo.demography.review.doubts import factor
from povo.schemas.edition import Edition
from povo.schemas.tables import inputs
from povo.schemas.tables.projection import FERTILITY
from povo.schemas.tables.table import Table
from povo.tasks.warehouse.edition import SEES_EVERYTHING

# No step reads an indicator from more years than this before the later census.
_INDICATOR_YEARS = 5

_POPULATIONS = (
    pl.when("is_census")
    .then(pl.lit(inputs.CENSUS_COUNTS.name))
    .otherwise(pl.lit(inputs.OFFICIAL_ESTIMATES.name))
)


def of_populations(figures: pl.DataFrame, steps: pl.DataFrame, edition: int) -> pl.DataFrame:
    """A correction is judged beside IBGE's figure alone.

    IBGE's figures need a decision only where they leap from one year to the next. A leap
    in the edition's own release does too, since the run shows that release and pays on it.
    """
    corrected = populations.corrections(figures)
    others = populations.doubted_populations(figures, steps).join(corrected, "id", "anti")
    # A census of IBGE's that is on several maps is listed once.
    is_first = pl.struct(CODE, "year", "basis", "is_census").is_first_distinct()
    others = others.sort("id").filter(is_first | pl.col("is_users") | pl.col("is_unbelievable"))
    is_large = pl.col("factor") > populations.YEARLY.ordinary
    is_leap = is_large & (pl.col("basis") == "release")
    is_correction = pl.col("basis") == "correction"
    is_new = pl.col("other").is_null() & ~is_correction
    return pl.concat([corrected, others], how="diagonal_relaxed").with_columns(
        table=_POPULATIONS,
        subject=pl.when("is_census").then(pl.format("map {}", "boundary_year")),
        basis=pl.when(is_new).then(pl.lit("new_place")).otherwise("basis"),
        is_routine=~(pl.col("is_users") | is_leap | pl.col("is_unbelievable")),
        is_urgent=(is_large & is_correction) | (is_leap & (pl.col("year") == edition)),
    )


def of_series(tables: pl.DataFrame) -> pl.DataFrame:
    return tables.with_columns(table=_POPULATIONS, is_unbelievable=True, is_urgent=True)


def of_superseded(edition: Edition, figures: pl.DataFrame) -> pl.DataFrame:
    """The user's copies of a figure that IBGE has replaced, where they lost to another figure."""
    winners = figures.select(
        CODE, "is_census", "year", "boundary_year", "is_used", expected="value", winner="file"
    )
    return (
        edition.superseded.join(winners, [CODE, "is_census", "year", "boundary_year"])
        .filter(pl.col("value") != pl.col("expected"))
        .with_columns(
            table=_POPULATIONS,
            basis=pl.lit("superseded"),
            factor=factor(pl.col("value"), pl.col("expected")),
            is_users=True,
        )
    )


def of_changes(edition: Edition, figures: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    applied, later = edition.boundary_changes, edition.later_changes
    typed = applied.filter(source="typed")
    now = max(edition.newest_year, edition.year if edition.year != SEES_EVERYTHING else 0)
    twice = changes.entered_twice(typed, figures)
    on_file = pl.concat([typed, later], how="diagonal")
    ahead = changes.far_ahead(on_file, figures, now).with_columns(is_used=False, is_urgent=True)
    unshown = changes.unconfirmed(applied, figures, steps).filter(source="typed")
    rows = pl.concat([twice, ahead, unshown], how="diagonal_relaxed")
    return _of(
        inputs.BOUNDARY_CHANGES,
        rows.unique(["effective_date", "from_code", "to_code"], keep="first"),
    ).with_columns(
        subject=pl.format("{} > {}", "from_code", "to_code"),
        is_used=pl.col("is_used").fill_null(True),
    )


def of_ages(edition: Edition, of_counts: pl.DataFrame) -> pl.DataFrame:
    """Where a count of the user's is itself in doubt, its ages are not blamed for missing it."""
    doubted = of_counts.filter("is_census", "is_users")
    sums = edition.age_sums
    if edition.municipal_ages.is_empty():
        return pl.DataFrame()
    origins = sums.select(CODE, "year", "file", "row", "own")
    groups = ages.doubted_groups(edition.municipal_ages).join(origins, [CODE, "year"])
    groups = groups.with_columns(subject=pl.format("{} {}", "sex", "age"))
    sums = sums.join(doubted, [CODE, "year", "boundary_year"], "anti")
    uneven = ages.doubted_sums(sums, edition.census_counts)
    # One slip is said once: a group is spoken of only if the sum is believable.
    groups = groups.join(uneven.filter("is_unbelievable"), [CODE, "year"], "anti")
    rows = pl.concat([uneven, groups], how="diagonal_relaxed")
    return _of(inputs.MUNICIPAL_AGES, rows).with_columns(is_used=True)


def of_indicators(edition: Edition, figures: pl.DataFrame, all_are_used: bool) -> pl.DataFrame:
    """The years that a run reads. Unless `all_are_used`, it reads only births, for the ages."""
    counts = figures.filter("is_census")
    first = max(counts["year"].unique(), default=0) - _INDICATOR_YEARS
    rows = edition.indicators.filter(pl.col("year") >= first - indicators.AROUND)
    if not all_are_used:
        rows = rows.filter(pl.col("indicator").cast(pl.String).str.starts_with("births"))
    sizes = figures.group_by(CODE).agg(size=pl.col("value").get(pl.col("year").arg_max()))
    found = indicators.doubted_indicators(rows, sizes).filter(pl.col("year") >= first)
    return _of(inputs.INDICATORS, found).with_columns(subject="indicator", is_used=True)


def of_fertility(edition: Edition) -> pl.DataFrame:
    rows = fertility.doubted_fertility(edition.fertility)
    return _of(FERTILITY, rows).with_columns(subject=pl.col("age").cast(pl.String), is_used=True)


def _of(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    return rows.with_columns(table=pl.lit(table.name), is_users="own")
