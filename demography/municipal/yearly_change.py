"""A municipality's change from last year's figure P₀ to this year's P₁, in parts that add up.

boundary   what the changes since last year's map move of P₀
revision   E₀ − P₀ − boundary, where E₀ is this run's own figure for last year
state      E₀ · (S₁ / S₀ − 1), where S is the state
trend      the rest
"""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move

# A revision of this many people either way is rounding.
_ROUNDING = 1


def with_previous(estimates: pl.DataFrame, releases: pl.DataFrame, year: int) -> pl.DataFrame:
    """That year's rows. The year before is the official release in the states that it covers."""
    released = releases.filter(year=year - 1).with_columns(state_of())
    estimated = estimates.filter(year=year - 1).join(released, on="state_code", how="anti")
    previous = pl.concat(
        rows.select(CODE, previous_population="population") for rows in (released, estimated)
    )
    is_released = pl.col("state_code").is_in(released["state_code"].unique().implode())
    return (
        estimates.filter(year=year)
        .join(previous, on=CODE, how="left", validate="1:1")
        .with_columns(
            previous_source=pl.when(is_released)
            .then(pl.lit("release"))
            .otherwise(pl.lit("estimate"))
        )
    )


def parts_of_change(
    estimates: pl.DataFrame, releases: pl.DataFrame, moves: pl.DataFrame, year: int
) -> pl.DataFrame:
    """`moves` are those that last year's release lacks. A place with no known past has no row."""
    moved = move(releases.filter(year=year - 1), moves, ["population"])
    own, previous = pl.col("own"), pl.col("previous_population")
    growth = (pl.sum("population") / own.sum()).over("state_code") - 1
    revision = own - previous - pl.col("from_boundary")
    return (
        with_previous(estimates, releases, year)
        .join(estimates.filter(year=year - 1).select(CODE, own="population"), CODE, validate="1:1")
        .join(moved.select(CODE, moved="population"), CODE, "left", validate="1:1")
        .with_columns(from_state=(own * growth).round().cast(pl.Int64))
        .filter(previous.is_not_null() | pl.col("moved").is_not_null())
        .with_columns(previous.fill_null(0))
        .with_columns(
            from_boundary=pl.when(previous_source="release")
            .then(pl.col("moved").round().cast(pl.Int64) - previous)
            .fill_null(0)
        )
        .with_columns(from_revision=pl.when(revision.abs() > _ROUNDING).then(revision).otherwise(0))
        .with_columns(
            from_trend=pl.col("population")
            - previous
            - pl.sum_horizontal("from_state", "from_boundary", "from_revision")
        )
    )
