"""Put each municipality in its FPM bracket, beside that of the year before."""

import polars as pl

from povo.demography import fpm
from povo.demography.geography import CODE, state_of


def fpm_brackets(estimates: pl.DataFrame, releases: pl.DataFrame, year: int) -> pl.DataFrame:
    """The rows of the table `fpm`. Last year is the official release in the states that it covers.

    A municipality that such a release lacks did not exist then, and has no previous bracket.
    """
    released = releases.filter(year=year - 1).with_columns(state_of())
    estimated = estimates.filter(year=year - 1).join(released, on="state_code", how="anti")
    previous = pl.concat(
        rows.select(CODE, previous_population="population") for rows in (released, estimated)
    )
    is_released = pl.col("state_code").is_in(released["state_code"].unique().implode())
    people = pl.col("population")
    return (
        estimates.filter(~fpm.is_capital(pl.col(CODE)), year=year)
        .join(previous, on=CODE, how="left", validate="1:1")
        .with_columns(
            coefficient=fpm.coefficient(people),
            people_to_rise=fpm.people_to_rise(people),
            people_to_fall=fpm.people_to_fall(people),
            previous_coefficient=fpm.coefficient(pl.col("previous_population")),
            previous_source=pl.when(is_released)
            .then(pl.lit("release"))
            .otherwise(pl.lit("estimate")),
        )
    )
