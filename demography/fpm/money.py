"""What a coefficient is worth.

reais = fund · 86.4% · the state's share · coefficient / the sum of the state's coefficients
"""

import polars as pl

from povo.demography.fpm.brackets import STEP, next_coefficient
from povo.demography.fpm.protection import changes_in
from povo.schemas.states import STATE_CODES

# The part of the fund that is neither the capitals' nor the reserve.
_INTERIOR = 0.864
# Each state's part of the interior's fund, in percent (TCU, DN 205/2023).
_STATE_SHARES = {
    "AC": 0.263, "AL": 2.0883, "AM": 1.2452, "AP": 0.1392, "BA": 9.2695, "CE": 4.5864,
    "ES": 1.7595, "GO": 3.7318, "MA": 3.9715, "MG": 14.1846, "MS": 1.5004, "MT": 1.8949,
    "PA": 3.2948, "PB": 3.1942, "PE": 4.7952, "PI": 2.4015, "PR": 7.2857, "RJ": 2.7379,
    "RN": 2.4324, "RO": 0.7464, "RR": 0.0851, "RS": 7.3011, "SC": 4.1997, "SE": 1.3342,
    "SP": 14.262, "TO": 1.2955,
}  # fmt: skip


_PAYABLE = pl.col("payable_coefficient")
_STATE_SUM = pl.when(~_PAYABLE.has_nulls()).then(_PAYABLE.sum()).over("state_code")


def with_reais(paid: pl.DataFrame, fund: float, year: int) -> pl.DataFrame:
    """The rows of `with_payable`, with what they bring in `year` out of the gross `fund`."""
    next_bracket = worth_of(next_coefficient(pl.col("population")), fund, year)
    return paid.with_columns(
        bracket_value_reais=(_state_fund(fund) * STEP / _STATE_SUM).round(),
        annual_reais=(_state_fund(fund) * _PAYABLE / _STATE_SUM).round(),
        next_bracket_reais=next_bracket.clip(lower_bound=0),
    )


def worth_of(other: pl.Expr, fund: float, year: int) -> pl.Expr:
    """The reais that a place would gain if it alone were in an `other` bracket.

    Its state's sum changes with it, so a step is worth a little less than `bracket_value_reais`.
    """
    own_change, state_change = changes_in(other, year)
    part_then = (_PAYABLE + own_change) / (_STATE_SUM + state_change)
    return (_state_fund(fund) * (part_then - _PAYABLE / _STATE_SUM)).round()


def annual_reais() -> pl.Expr:
    """A row's `annual_reais`, worked out from a bracket's worth where a stored run lacks them."""
    worked_out = pl.col("bracket_value_reais") * _PAYABLE / STEP
    return pl.coalesce("annual_reais", worked_out.round())


def _state_fund(fund: float) -> pl.Expr:
    shares = {STATE_CODES[uf]: percent / 100 for uf, percent in _STATE_SHARES.items()}
    return fund * _INTERIOR * pl.col("state_code").replace_strict(shares, default=None)
