"""LC 198/2023, by which a coefficient that fell with the census of 2022 does so over ten years.

    payable = bracket + (protected − bracket) · (1 − cut)

The cut is 10% in 2024, and ten points more each year. What it takes goes to the state's other
places, in proportion to their brackets. The law's text and the TCU's rows for 2024 agree with this.
"""

from dataclasses import dataclass

import polars as pl

from povo.demography.fpm.brackets import coefficient, ordered_coefficient
from povo.demography.geography import CODE

# The coefficients of 2018 were frozen until those of 2023, which are cut away by 2033.
FROZEN_YEAR, PROTECTED_YEAR, PROTECTION_ENDS = 2018, 2023, 2033
# The populations behind the coefficients of 2018 and 2022, and the census behind those of 2023.
_FROZEN_ESTIMATE, _LAST_ESTIMATE, _CENSUS = 2017, 2021, 2022
# Enough to drop the noise of floating point, and no more.
_DECIMALS = 6

_DUE, _PROTECTED = pl.max_horizontal("coefficient", "ordered"), pl.col("protected_coefficient")


@dataclass(frozen=True, kw_only=True)
class Precedents:
    """What is on file of earlier coefficients, as the input tables have it."""

    releases: pl.DataFrame
    counts: pl.DataFrame
    court_orders: pl.DataFrame
    # The TCU's own coefficients, which beat those derived from the rest.
    tcu: pl.DataFrame


def payable(bracket: pl.Expr, protected: pl.Expr, year: int, own: pl.Expr | None = None) -> pl.Expr:
    """The coefficient as it is paid in `year`, from 2024 on, over rows with a `state_code`.

    With `own`, it is what each place would be paid if it alone had that bracket instead.
    """
    own = bracket if own is None else own
    cut = (year - PROTECTED_YEAR) / (PROTECTION_ENDS - PROTECTED_YEAR)
    excess, own_excess = _excess(bracket, protected, year), _excess(own, protected, year)
    unprotected = pl.when(excess == 0).then(bracket).otherwise(0)

    taken_in_state = cut * (_of_the_others(excess) + own_excess)
    gain = taken_in_state * own / (_of_the_others(unprotected) + own)
    return own + pl.when(own_excess > 0).then(own_excess * (1 - cut)).otherwise(gain)


def with_payable(brackets: pl.DataFrame, precedents: Precedents, year: int) -> pl.DataFrame:
    """`brackets` with the `protected_coefficient`, and the `payable_coefficient` of `year`.

    The latter is known in the states whose protection we `can_tell`. A place that has `ordered`,
    a court's bracket for the year before, is paid on that if it is higher than its own.
    """
    census = precedents.counts.filter(year=_CENSUS).sort("boundary_year")
    brackets = brackets.with_columns(
        protected_coefficient=pl.when(year > PROTECTED_YEAR).then(_protected(precedents, census)),
        ordered=_ordered(precedents, year - 1),
    )
    # Only a place that is newer than the census may lack one, or the state's sums are unknown.
    is_new = _bracket_of(census).is_null()
    is_known = (_PROTECTED.is_not_null() | is_new).all() & _PROTECTED.is_not_null().any()
    derived = _where_told(payable(_DUE, _PROTECTED, year))
    return brackets.with_columns(
        can_tell=is_known.over("state_code") | (year >= PROTECTION_ENDS)
    ).with_columns(payable_coefficient=_by_tcu(precedents, year).fill_null(derived))


def changes_in(other: pl.Expr, year: int) -> tuple[pl.Expr, pl.Expr]:
    """What being in an `other` bracket would add to a row of `with_payable`, and to its state."""
    due_then = pl.when(other.is_not_null()).then(pl.max_horizontal(other, "ordered"))
    own = payable(_DUE, _PROTECTED, year, due_then) - payable(_DUE, _PROTECTED, year)
    # What is cut stays in the state, so its sum holds each protected coefficient whole.
    in_sum, in_sum_then = (due + _excess(due, _PROTECTED, year) for due in (_DUE, due_then))
    return _where_told(own), _where_told(in_sum_then - in_sum)


def _where_told(value: pl.Expr) -> pl.Expr:
    return pl.when("can_tell").then(value.round(_DECIMALS))


def _excess(bracket: pl.Expr, protected: pl.Expr, year: int) -> pl.Expr:
    """How far the protected coefficient is above the bracket, while the law lasts."""
    above = (protected - bracket).clip(lower_bound=0)
    return pl.when(year < PROTECTION_ENDS).then(above).fill_null(0)


def _of_the_others(value: pl.Expr) -> pl.Expr:
    """The sum over the state's other places."""
    return value.sum().over("state_code") - value


def _protected(precedents: Precedents, census: pl.DataFrame) -> pl.Expr:
    """The coefficient of 2023: the highest of 2018's, 2022's, the census's and a court's."""
    releases = precedents.releases
    derived_frozen = _bracket_of(releases.filter(year=_FROZEN_ESTIMATE))
    earlier = (
        _by_tcu(precedents, FROZEN_YEAR).fill_null(derived_frozen),
        _bracket_of(releases.filter(year=_LAST_ESTIMATE)),
        _bracket_of(census),
    )
    has_all = pl.all_horizontal(bracket.is_not_null() for bracket in earlier)
    highest = pl.max_horizontal(*earlier, _ordered(precedents, PROTECTED_YEAR))
    return _by_tcu(precedents, PROTECTED_YEAR).fill_null(pl.when(has_all).then(highest))


def _bracket_of(figures: pl.DataFrame) -> pl.Expr:
    """The bracket of each place's first `population` in `figures`."""
    return coefficient(_looked_up(figures.unique(CODE, keep="first"), "population"))


def _ordered(precedents: Precedents, year: int) -> pl.Expr:
    orders = precedents.court_orders.filter(year=year).with_columns(ordered=ordered_coefficient())
    return _looked_up(orders, "ordered")


def _by_tcu(precedents: Precedents, year: int) -> pl.Expr:
    return _looked_up(precedents.tcu.filter(year=year), "tcu_coefficient")


def _looked_up(rows: pl.DataFrame, column: str) -> pl.Expr:
    return pl.col(CODE).replace_strict(
        rows[CODE], rows[column], default=None, return_dtype=pl.Float64
    )
