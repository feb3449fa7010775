"""Put each municipality in its FPM bracket, beside that of the year before, and as it is paid."""

import polars as pl

from povo.demography.fpm.brackets import in_brackets
from povo.demography.fpm.money import bracket_value
from povo.demography.fpm.protection import with_payable
from povo.demography.municipal.yearly_change import with_previous
from povo.schemas.edition import Edition


def fpm_brackets(estimates: pl.DataFrame, releases: pl.DataFrame, year: int) -> pl.DataFrame:
    return in_brackets(with_previous(estimates, releases, year))


def as_paid(brackets: pl.DataFrame, edition: Edition, year: int, fund: float) -> pl.DataFrame:
    """`brackets` with what they pay the year after, in the states where the folder can tell."""
    paid = with_payable(
        brackets,
        edition.official_estimates,
        edition.census_counts,
        edition.fpm_coefficients,
        year + 1,
    )
    value = bracket_value(pl.col("payable_coefficient"), fund)
    return paid.with_columns(bracket_value_reais=value.round())
