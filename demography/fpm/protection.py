"""LC 198/2023, by which a coefficient that fell with the census of 2022 does so over ten years.

    payable = bracket + (protected − bracket) · (1 − cut)

The cut is 10% in 2024, and ten points more each year. What it takes goes to the state's other
places, in proportion to their brackets. The law's text and the TCU's rows for 2024 agree with this.
"""

import polars as pl

from povo.demography.fpm.brackets import coefficient
from povo.demography.geography import CODE

# The coefficients of 2018 were frozen until those of 2023, which are cut away by 2033.
FROZEN_YEAR, PROTECTED_YEAR, PROTECTION_ENDS = 2018, 2023, 2033
# The populations behind the coefficients of 2018 and 2022, and the census behind those of 2023.
_FROZEN_ESTIMATE, _LAST_ESTIMATE, _CENSUS = 2017, 2021, 2022
# Enough to drop the noise of floating point, and no more.
_DECIMALS = 6

_BRACKET, _PROTECTED = pl.col("coefficient"), pl.col("protected_coefficient")


def payable(bracket: pl.Expr, protected: pl.Expr, year: int) -> pl.Expr:
    """The coefficient as it is paid in `year`, from 2024 on, over rows with a `state_code`."""
    cut = (year - PROTECTED_YEAR) / (PROTECTION_ENDS - PROTECTED_YEAR)
    if cut >= 1:
        return bracket
    excess = (protected - bracket).clip(lower_bound=0).fill_null(0)
    taken_in_state = (excess * cut).sum()
    unprotected = pl.when(excess == 0).then(bracket).otherwise(0)
    gain = (unprotected * taken_in_state / unprotected.sum()).fill_nan(0).over("state_code")
    return bracket + excess * (1 - cut) + gain


def with_payable(
    brackets: pl.DataFrame,
    releases: pl.DataFrame,
    counts: pl.DataFrame,
    tcu: pl.DataFrame,
    year: int,
) -> pl.DataFrame:
    """`brackets` with the `protected_coefficient`, and the `payable_coefficient` of `year`.

    `tcu` has the TCU's own coefficients, which beat those derived from `releases` and `counts`.
    The payable one is null in a state whose protected coefficients cannot be told.
    """
    census = counts.filter(year=_CENSUS).sort("boundary_year")
    protected = _by_tcu(tcu, PROTECTED_YEAR).fill_null(_highest_before(releases, census, tcu))
    brackets = brackets.with_columns(
        protected_coefficient=pl.when(year > PROTECTED_YEAR).then(protected)
    )
    # Only a place that is newer than the census may lack one, or the state's sums are unknown.
    is_new = _bracket_of(census).is_null()
    is_known = (_PROTECTED.is_not_null() | is_new).all() & _PROTECTED.is_not_null().any()
    can_tell = is_known.over("state_code") | (year >= PROTECTION_ENDS)
    derived = pl.when(can_tell).then(payable(_BRACKET, _PROTECTED, year).round(_DECIMALS))
    return brackets.with_columns(payable_coefficient=_by_tcu(tcu, year).fill_null(derived))


def _highest_before(releases: pl.DataFrame, census: pl.DataFrame, tcu: pl.DataFrame) -> pl.Expr:
    """The coefficient of 2023: the highest of 2018's, 2022's and the census's, if all are known."""
    frozen = _by_tcu(tcu, FROZEN_YEAR).fill_null(
        _bracket_of(releases.filter(year=_FROZEN_ESTIMATE))
    )
    earlier = (frozen, _bracket_of(releases.filter(year=_LAST_ESTIMATE)), _bracket_of(census))
    has_all = pl.all_horizontal(bracket.is_not_null() for bracket in earlier)
    return pl.when(has_all).then(pl.max_horizontal(earlier))


def _bracket_of(figures: pl.DataFrame) -> pl.Expr:
    """The bracket of each place's first `population` in `figures`."""
    return coefficient(_looked_up(figures.unique(CODE, keep="first"), "population"))


def _by_tcu(tcu: pl.DataFrame, year: int) -> pl.Expr:
    return _looked_up(tcu.filter(year=year), "tcu_coefficient")


def _looked_up(rows: pl.DataFrame, column: str) -> pl.Expr:
    return pl.col(CODE).replace_strict(
        rows[CODE], rows[column], default=None, return_dtype=pl.Float64
    )
