"""IBGE's codes: how areas nest in them, and how a place is labelled.

    2304400 05    district        A region is the first digit of its states' codes. DATASUS
    2304400       municipality    leaves out a municipality's last digit, which is a check.
    23            state

A function of codes takes a number, an array, a series or an expression. `sql/macros.sql` gives
the same rules to SQL, and `schemas/states.py` lists the states.
"""

from typing import Any, TypeVar, overload

import numpy as np
import polars as pl

from povo.schemas.states import BRAZIL, STATES

CODE = "municipality_code"
# The number of a municipality's seat among its districts.
SEAT = 5
# Lagoa Mirim and Lagoa dos Patos have codes and areas, but are no municipalities.
LAGOONS = (4300001, 4300002)
_BREAK_THE_RULE = (2201919, 2201988, 2202251, 2611533, 3117836, 3152131, 4305871, 5203939, 5203962)
UFS = {BRAZIL: "BR"} | {code: state.uf for code, state in STATES.items()}
AREA_NAMES = {BRAZIL: "Brasil"} | {code: state.name for code, state in STATES.items()}
_PER_STATE, _PER_MUNICIPALITY = 100_000, 100

Codes = TypeVar("Codes", int, np.ndarray, pl.Series, pl.Expr)


@overload
def state_of(code: str = CODE) -> pl.Expr: ...
@overload
def state_of(code: Codes) -> Codes: ...
def state_of(code: Any = CODE) -> Any:
    """A municipality's state. Given a column's name, it makes the column `state_code`.

    >>> state_of(2304400)
    23
    """
    if isinstance(code, str):
        return (pl.col(code) // _PER_STATE).alias("state_code")
    return code // _PER_STATE


def region_of(state: Codes) -> Codes:
    return state // 10


def municipality_of(district: Codes) -> Codes:
    return district // _PER_MUNICIPALITY


def district_code(municipality: pl.Expr, number: int | pl.Series) -> pl.Expr:
    return municipality * _PER_MUNICIPALITY + number


def number_in_state(code: Codes) -> Codes:
    """The last five digits, which IBGE's releases print apart from the state's two."""
    return code % _PER_STATE


def joined_code(state: Codes, number: Codes, short: bool = False) -> Codes:
    """A code from a state's and the rest. A `short` one lacks its check digit."""
    return state * (_PER_STATE // 10 if short else _PER_STATE) + number


def short_code(code: Codes) -> Codes:
    """The six digits that DATASUS uses."""
    return code // 10


def is_short(code: pl.Expr) -> pl.Expr:
    return code < 10 * _PER_STATE


def state_of_either(code: pl.Expr) -> pl.Expr:
    """The state of a code that may be short."""
    return state_of(pl.when(is_short(code)).then(code * 10).otherwise(code))


def with_check_digit(short: np.ndarray) -> np.ndarray:
    """Luhn's rule. Nine real codes break it, so it can recognise codes but never supply one."""
    products = short[:, None] // 10 ** np.arange(5, -1, -1) % 10 * [1, 2, 1, 2, 1, 2]
    return short * 10 + -(products // 10 + products % 10).sum(axis=1) % 10


def has_check_digit(codes: np.ndarray) -> np.ndarray:
    """Which seven-digit codes could be IBGE's."""
    return (with_check_digit(short_code(codes)) == codes) | np.isin(codes, _BREAK_THE_RULE)


def uf(state: int) -> str:
    """A state's two letters, or BR."""
    return UFS[state]


def place_label(code: int, name: str | None) -> str:
    """A municipality as in `Tabuleiro/MG`. Its code stands in for a name that is not known."""
    return f"{name or code}/{uf(state_of(code))}"
