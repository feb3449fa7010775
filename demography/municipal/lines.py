"""The table `trends`: the figures behind each municipality's AiBi line, on the edition's map."""

import polars as pl

from povo.demography.aibi import Period, as_bases, coefficients
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move
from povo.demography.municipal.calibration import add_newcomers


def by_census(
    line: pl.DataFrame, adjusted: pl.DataFrame, counts: pl.DataFrame, period: Period
) -> pl.DataFrame:
    """A row per place and census: `count`, `urban`, `adjusted`, and the line's `population`."""

    def long(bases: pl.DataFrame, name: str) -> pl.DataFrame:
        return pl.concat(
            bases.select(CODE, pl.lit(year, pl.Int64).alias("year"), pl.col(census).alias(name))
            for census, year in period._asdict().items()
        )

    return (
        long(line, "population")
        .join(long(adjusted, "adjusted"), on=[CODE, "year"], validate="1:1")
        .join(counts.rename({"population": "count"}), on=[CODE, "year"], validate="1:1")
    )


def moved(
    steps: pl.DataFrame, moves: pl.DataFrame, newcomers: pl.DataFrame, period: Period
) -> pl.DataFrame:
    """The figures of `by_census` after `moves`, in a row per place, with AiBi's `a` and `b`.

    A move is linear, so a line stays a line.
    """
    steps = move(steps, moves, ["population", "adjusted", "count", "urban"])
    points = add_newcomers(steps, newcomers, ["population"]).with_columns(state_of())
    lines = coefficients(as_bases(points, period)).rename(
        {"earlier": "earlier_base", "later": "later_base"}
    )
    for census, year in period._asdict().items():
        share = (pl.col("urban") / pl.col("count")).fill_nan(None).clip(0, 1)
        figures = (
            steps.filter(year=year)
            .select(CODE, "count", "adjusted", share=share)
            .select(CODE, pl.exclude(CODE).name.prefix(f"{census}_"))
        )
        lines = lines.join(figures, on=CODE, how="left", validate="1:1")
    return lines


def with_release(lines: pl.DataFrame, release: pl.DataFrame | None) -> pl.DataFrame:
    """`lines` with `release_population`: the figure calibrated on, where there is one."""
    if release is None:
        return lines.with_columns(release_population=pl.lit(None, pl.Int64))
    released = release.select(CODE, release_population="population")
    return lines.join(released, on=CODE, how="left", validate="1:1")
