"""The brackets of the Fundo de Participação dos Municípios (FPM), outside the state capitals.

They come from Decreto-Lei 1.881/81. Since LC 198/2023 a coefficient that would fall does so
over ten years. That rule is taken from press summaries and the TCU's tables, not the statute.
"""

import polars as pl

from povo.schemas.states import STATE_CODES, STATES

# The largest population of each bracket. The last bracket has no upper limit.
UPPER_LIMITS = (
    *range(10_188, 16_980, 3_396),
    *range(16_980, 50_940, 6_792),
    *range(50_940, 101_880, 10_188),
    *range(101_880, 156_216 + 1, 13_584),
)
COEFFICIENTS = tuple(tenths / 10 for tenths in range(6, 40 + 1, 2))


# The coefficients of 2018 were frozen until this year's, which are cut away over ten years.
FROZEN_YEAR, PROTECTED_YEAR, PROTECTION_ENDS = 2018, 2023, 2033
_INTERIOR, _BRACKET = 0.864, 0.2
# Each state's part of the interior's fund, in percent (TCU, DN 205/2023).
_STATE_SHARES = {
    "AC": 0.263, "AL": 2.0883, "AM": 1.2452, "AP": 0.1392, "BA": 9.2695, "CE": 4.5864,
    "ES": 1.7595, "GO": 3.7318, "MA": 3.9715, "MG": 14.1846, "MS": 1.5004, "MT": 1.8949,
    "PA": 3.2948, "PB": 3.1942, "PE": 4.7952, "PI": 2.4015, "PR": 7.2857, "RJ": 2.7379,
    "RN": 2.4324, "RO": 0.7464, "RR": 0.0851, "RS": 7.3011, "SC": 4.1997, "SE": 1.3342,
    "SP": 14.262, "TO": 1.2955,
}  # fmt: skip


def _by_bracket(population: pl.Expr, values: tuple[float | None, ...]) -> pl.Expr:
    position = pl.sum_horizontal((population > limit for limit in UPPER_LIMITS), ignore_nulls=False)
    return position.replace_strict(dict(enumerate(values)))


def coefficient(population: pl.Expr) -> pl.Expr:
    """The coefficient of the bracket, from 0.6 to 4.0.

    >>> pl.DataFrame({"n": [10_188, 10_189]}).select(c=coefficient(pl.col("n")))["c"].to_list()
    [0.6, 0.8]
    """
    return _by_bracket(population, COEFFICIENTS)


def people_to_rise(population: pl.Expr) -> pl.Expr:
    """The fewest people more that reach the next bracket up; null in the highest."""
    return _by_bracket(population, (*UPPER_LIMITS, None)) + 1 - population


def people_to_fall(population: pl.Expr) -> pl.Expr:
    """The fewest people less that reach the next bracket down; null in the lowest."""
    return population - _by_bracket(population, (None, *UPPER_LIMITS))


def is_capital(municipality_code: pl.Expr) -> pl.Expr:
    """Capitals share a fund of their own, by other rules."""
    return municipality_code.is_in([state.capital for state in STATES.values()])


def payable(bracket: pl.Expr, protected: pl.Expr, year: int) -> pl.Expr:
    """The coefficient as it is paid in `year`, from 2024 on, over rows with a `state_code`.

        bracket + (protected − bracket) · (1 − r),   r = 10% in 2024 and ten points more each year

    What r cuts goes to the state's other places, in proportion to their brackets.
    """
    cut = (year - PROTECTED_YEAR) / (PROTECTION_ENDS - PROTECTED_YEAR)
    if cut >= 1:
        return bracket
    excess = (protected - bracket).clip(0).fill_null(0)
    others = pl.when(excess == 0).then(bracket).otherwise(0)
    gain = (others * (excess * cut).sum() / others.sum()).fill_nan(0).over("state_code")
    return bracket + excess * (1 - cut) + gain


def bracket_value(payable: pl.Expr, fund: float) -> pl.Expr:
    """What one bracket's 0.2 is worth in a year, out of the gross `fund`."""
    shares = {STATE_CODES[uf]: percent / 100 for uf, percent in _STATE_SHARES.items()}
    state = fund * _INTERIOR * pl.col("state_code").replace_strict(shares, default=None)
    return state * _BRACKET / pl.when(~payable.has_nulls()).then(payable.sum()).over("state_code")
