"""Bring indicators, which are each on their own year's boundaries, onto the censuses' map."""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move

# A dated change shows from the first year that lies mostly after it.
_SINCE = pl.col("effective_date").dt.offset_by("6mo").dt.year()


def on_census_map(
    indicators: pl.DataFrame, given: pl.DataFrame, counts: pl.DataFrame, moves: pl.DataFrame
) -> pl.DataFrame:
    """Scale each value by its place's people on the map of `counts`, over those on its own map.

    `given` are the census counts on every map on file, and `moves` the changes after the newest.
    """
    factors = (
        pl.concat([_counted_maps(given), *_later_maps(given, moves)])
        .join(counts.select(CODE, "year", restated="population"), [CODE, "year"], validate="m:1")
        .filter(pl.col("population") > 0)
        .select(CODE, "since", factor=pl.col("restated") / pl.col("population"))
        .sort("since", maintain_order=True)
    )
    return (
        _without_early_splits(indicators, given, moves)
        .sort("year")
        .join_asof(factors, left_on="year", right_on="since", by=CODE, check_sortedness=False)
        .select("indicator", CODE, "year", pl.col("value") * pl.col("factor").fill_null(1))
        .sort("indicator", CODE, "year")
    )


def _without_early_splits(
    indicators: pl.DataFrame, counts: pl.DataFrame, moves: pl.DataFrame
) -> pl.DataFrame:
    """A new place elects its mayor before it is installed. That year's origins are on no map."""
    created = moves.join(counts, left_on="to_code", right_on=CODE, how="anti").select(
        "to_code", origin="from_code", since=_SINCE
    )
    early = indicators.join(created, left_on=CODE, right_on="to_code").filter(
        pl.col("year") < pl.col("since")
    )
    origins = early.select("indicator", "year", pl.col("origin").alias(CODE))
    return indicators.join(origins, origins.columns, "anti")


def _counted_maps(given: pl.DataFrame) -> pl.DataFrame:
    """A restated count does not date its changes, so a map serves the years nearest to it."""
    drawn = pl.col("boundary_year")
    newest = given.filter(pl.col("year") == pl.col("year").max().over(drawn, state_of()))
    halfway_from_last_map = (drawn + drawn.shift().over(CODE) + 1) // 2
    # The oldest map serves every year before it.
    since = halfway_from_last_map.fill_null(0)
    return newest.sort("boundary_year").select(
        CODE, "year", pl.col("population").cast(pl.Float64), since=since
    )


def _later_maps(given: pl.DataFrame, moves: pl.DataFrame) -> list[pl.DataFrame]:
    """The newest census on the map of each year in which one of `moves` first shows."""
    is_newest_map = pl.col("boundary_year") == pl.col("boundary_year").max().over(state_of())
    last = given.filter(pl.col("year") == pl.col("year").max()).filter(is_newest_map)
    moves = moves.with_columns(since=_SINCE)
    return [
        move(last, moves.filter(pl.col("since") <= year), ["population"]).with_columns(
            since=pl.lit(year, pl.Int64)
        )
        for year in moves["since"].unique().sort()
    ]
