"""Put each municipality in its FPM bracket, beside that of the year before, and as it is paid."""

import polars as pl

from povo.demography import fpm
from povo.demography.geography import CODE
from povo.demography.municipal.yearly_change import with_previous
from povo.schemas.edition import Edition

# The populations behind the coefficients of 2018 and 2022, and the census behind those of 2023.
_FROZEN_ESTIMATE, _LAST_ESTIMATE, _CENSUS = 2017, 2021, 2022


def fpm_brackets(estimates: pl.DataFrame, releases: pl.DataFrame, year: int) -> pl.DataFrame:
    """A municipality that last year's release lacks did not exist, and has no previous bracket."""
    people = pl.col("population")
    return (
        with_previous(estimates, releases, year)
        .filter(~fpm.is_capital(pl.col(CODE)))
        .with_columns(
            coefficient=fpm.coefficient(people),
            people_to_rise=fpm.people_to_rise(people),
            people_to_fall=fpm.people_to_fall(people),
            previous_coefficient=fpm.coefficient(pl.col("previous_population")),
        )
    )


def as_paid(brackets: pl.DataFrame, edition: Edition, year: int, fund: float) -> pl.DataFrame:
    """`brackets` with what they pay the year after, in the states where the folder can tell."""
    paid, census = year + 1, edition.census_counts.filter(year=_CENSUS).sort("boundary_year")

    def bracket(rows: pl.DataFrame) -> pl.Expr:
        return fpm.coefficient(_looked_up(rows.unique(CODE, keep="first"), "population"))

    def by_tcu(year: int) -> pl.Expr:
        return _looked_up(edition.fpm_coefficients.filter(year=year), "tcu_coefficient")

    earlier = (
        by_tcu(fpm.FROZEN_YEAR).fill_null(
            bracket(edition.official_estimates.filter(year=_FROZEN_ESTIMATE))
        ),
        bracket(edition.official_estimates.filter(year=_LAST_ESTIMATE)),
        bracket(census),
    )
    had_all = pl.all_horizontal(coefficient.is_not_null() for coefficient in earlier)
    protected = by_tcu(fpm.PROTECTED_YEAR).fill_null(
        pl.when(had_all).then(pl.max_horizontal(earlier))
    )
    # Only a place that is newer than the census may lack one, or the state's sums are unknown.
    is_told = (pl.col("protected_coefficient").is_not_null() | earlier[-1].is_null()).all()
    is_known = (is_told & pl.col("protected_coefficient").is_not_null().any()).over("state_code")
    derived = fpm.payable(pl.col("coefficient"), pl.col("protected_coefficient"), paid)
    applies = paid > fpm.PROTECTED_YEAR
    return (
        brackets.with_columns(protected_coefficient=pl.when(applies).then(protected))
        .with_columns(
            payable_coefficient=by_tcu(paid).fill_null(
                pl.when(is_known | (paid >= fpm.PROTECTION_ENDS)).then(derived.round(6))
            )
        )
        .with_columns(
            bracket_value_reais=fpm.bracket_value(pl.col("payable_coefficient"), fund).round()
        )
    )


def _looked_up(rows: pl.DataFrame, column: str) -> pl.Expr:
    return pl.col(CODE).replace_strict(
        rows[CODE], rows[column], default=None, return_dtype=pl.Float64
    )
