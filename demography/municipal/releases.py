"""Which of a release's figures the lines may be put through, so that a slip stays where it is.

A release has `municipality_code` and `population`, for one `year`. `totals` are the states'.
"""

import math

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.maps.held_changes import state_gaps

# A sum is a revision's if it is this close to its total. Courts' figures blur an exact match.
SAME_REVISION = 0.0005
# A state whose figures miss its total by more than this is left to its censuses. In IBGE's own
# releases of 2013 to 2024, no state misses by a tenth of it.
STATE_BOUND = 0.01
# So is a place whose figure is more than this many times its line's, or less than that part of it.
# In those releases, boundary changes with nothing on file reach 0.40 and 2.48 times the line.
PLACE_BOUND = 3


def is_of_revision(release: pl.DataFrame, totals: pl.DataFrame) -> bool:
    """Whether half of the states add up to their `totals`, or all of them together do."""
    totals = totals.filter(year=release["year"][0])
    matching = _misses(release, totals).filter(pl.col("miss") <= SAME_REVISION)
    whole, projected = float(release["population"].sum()), float(totals["population"].sum())
    return matching.height >= max(totals.height / 2, 1) or math.isclose(
        whole, projected, rel_tol=SAME_REVISION
    )


def out_of_bounds(release: pl.DataFrame, expected: pl.DataFrame) -> pl.DataFrame:
    """The rows of `release` that are too far from `expected`, with that figure in `expected`.

    A place may have lost its people to one of its state that only the release has.
    """
    figure, line = pl.col("population"), pl.col("expected")
    in_newcomers = figure.filter(line.is_null()).sum().over(state_of())
    too_high, too_low = figure > line * PLACE_BOUND, figure + in_newcomers < line / PLACE_BOUND
    return release.join(
        expected.select(CODE, expected="population"), on=CODE, how="left", validate="1:1"
    ).filter(line > 0, too_high | too_low)


def states_out_of_bounds(
    release: pl.DataFrame, expected: pl.DataFrame, totals: pl.DataFrame
) -> pl.DataFrame:
    """The `state_code`, `summed` and `total` of each state that does not add up.

    A place that the release lacks counts at its `expected` figure.
    """
    lacking = expected.join(release, on=CODE, how="anti")
    filled = pl.concat(
        rows.select(CODE, "year", pl.col("population").cast(pl.Float64))
        for rows in (release, lacking)
    )
    return _misses(filled, totals).filter(pl.col("miss") > STATE_BOUND)


def _misses(release: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    of_year = totals.filter(year=release["year"][0]).select("state_code", total="population")
    return (
        state_gaps(release, totals)
        .join(of_year, on="state_code", validate="1:1", maintain_order="left")
        .with_columns(
            summed=pl.col("total") + pl.col("gap"), miss=pl.col("gap").abs() / pl.col("total")
        )
    )
