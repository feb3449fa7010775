"""Put a method that starts from the censuses on the map of the release.

IBGE moves people between municipalities every year, and publishes no list of it. But where a
place's area has changed since the census, its gap from AiBi's line is the net of the people moved:

    map_factor = the release's figure / the line's
    estimate   = the method's · map_factor, rescaled to the state

A gap alone is not taken for a move. In the releases of 2013, 2016, 2018 and 2020, only about three
in five of the gaps that stood out were where the census was later restated.
"""

import polars as pl

from povo.demography.geography import CODE
from povo.demography.maps.territory import area_changed_since

# A gap shows people moved if it is over both of these: a person, and this part of the line.
# They are the limits within which an estimate is said to match IBGE's.
_ROUNDING, _LEAST_GAP = 1, 0.001

NO_FACTORS = pl.DataFrame(schema={CODE: pl.Int64, "map_factor": pl.Float64})
_STATE_YEAR = ["state_code", "year"]


def map_factors(
    release: pl.DataFrame, expected: pl.DataFrame, areas: pl.DataFrame, census: int, year: int
) -> pl.DataFrame:
    """The `map_factor` of each place that `release` shows to have given or received people.

    `expected` is the censuses' line in the release's `year`, after the changes that are on file.
    """
    figure, line = pl.col("population"), pl.col("expected")
    gap = (figure - line).abs()
    return (
        release.join(area_changed_since(areas, census, year), CODE, "semi")
        .join(expected.select(CODE, expected="population"), on=CODE, validate="1:1")
        .filter(line > 0, gap > _ROUNDING, gap > _LEAST_GAP * line)
        .select(CODE, map_factor=figure / line)
    )


def on_release_map(
    populations: pl.DataFrame, factors: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """`populations` after the `factors`, and the `map_scale` that keeps each state's total.

    >>> rows = pl.DataFrame({CODE: [1, 2], "state_code": 1, "year": 1, "population": [40.0, 60.0]})
    >>> moved, scales = on_release_map(rows, pl.DataFrame({CODE: [1], "map_factor": [0.5]}))
    >>> moved["population"].to_list(), scales["map_scale"].to_list()
    ([25.0, 75.0], [1.25])
    """
    people, factor = pl.col("population"), pl.col("map_factor")
    moved = people * factor.fill_null(1)
    has_moves = factor.is_not_null().any().over(_STATE_YEAR)
    scale = pl.when(has_moves).then(people.sum().over(_STATE_YEAR) / moved.sum().over(_STATE_YEAR))
    rows = (
        populations.join(factors, on=CODE, how="left", validate="m:1", maintain_order="left")
        .with_columns(map_scale=scale)
        .with_columns(population=moved * pl.col("map_scale").fill_null(1))
    )
    scales = rows.drop_nulls("map_scale").group_by(_STATE_YEAR).agg(pl.first("map_scale"))
    return rows.select(populations.columns), scales
