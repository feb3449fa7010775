"""Keep the states' ages and components true to their totals after people cross a state line."""

import polars as pl

from povo.demography.rounding import apportion
from povo.demography.shares import share_of

_KEYS = ["state_code", "year"]


def ages_fitted(age_sex: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """`age_sex` scaled to `totals` where they differ: those who moved are like the others."""
    summed = age_sex.group_by(_KEYS).agg(summed=pl.col("population").sum())
    differing = (
        summed.join(totals, on=_KEYS, validate="1:1")
        .filter(pl.col("summed") != pl.col("population"))
        .select(*_KEYS, total="population")
    )
    scaled = age_sex.join(differing, on=_KEYS, validate="m:1")
    scaled = apportion(scaled, "population", "total", _KEYS, ["sex", "age"]).drop("total")
    return pl.concat([age_sex.join(differing, on=_KEYS, how="anti"), scaled])


def ages_following(baseline: pl.DataFrame, brazil: pl.DataFrame) -> pl.DataFrame:
    """The states' `baseline` ages, each keeping its share of that cell of `brazil`."""
    cell = ["year", "sex", "age"]
    people = (share_of("population", *cell) * pl.col("total")).fill_nan(0)
    return (
        baseline.join(brazil.select(*cell, total="population"), cell, validate="m:1")
        .with_columns(population=people.round().cast(pl.Int64))
        .select(baseline.columns)
    )


def migration_fitted(
    components: pl.DataFrame, projected: pl.DataFrame, totals: pl.DataFrame
) -> pl.DataFrame:
    """`components` in which the yearly change of the gap from `projected` counts as migration."""
    gap = pl.col("population") - pl.col("population_projected").round()
    gaps = (
        totals.join(projected, on=_KEYS, suffix="_projected", validate="1:1")
        .sort(_KEYS)
        .select(
            *_KEYS,
            gained=gap.cast(pl.Int64).diff().over("state_code"),
        )
    )
    return (
        components.join(gaps, on=_KEYS, how="left", validate="1:1")
        .with_columns(pl.col("net_migration") + pl.col("gained").fill_null(0))
        .drop("gained")
    )
