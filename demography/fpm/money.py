"""What a coefficient is worth.

reais = fund · 86.4% · the state's share · coefficient / the sum of the state's coefficients
"""

import polars as pl

from povo.demography.fpm.brackets import STEP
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


def bracket_value(payable: pl.Expr, fund: float) -> pl.Expr:
    """What one bracket's 0.2 is worth in a year, out of the gross `fund`."""
    shares = {STATE_CODES[uf]: percent / 100 for uf, percent in _STATE_SHARES.items()}
    state_fund = fund * _INTERIOR * pl.col("state_code").replace_strict(shares, default=None)
    state_sum = pl.when(~payable.has_nulls()).then(payable.sum()).over("state_code")
    return state_fund * STEP / state_sum
