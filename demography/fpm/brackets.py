"""The FPM's brackets of population outside the state capitals, from Decreto-Lei 1.881/81."""

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.states import STATES

# The largest population of each bracket. The last bracket has no upper limit.
UPPER_LIMITS = (
    *range(10_188, 16_980, 3_396),
    *range(16_980, 50_940, 6_792),
    *range(50_940, 101_880, 10_188),
    *range(101_880, 156_216 + 1, 13_584),
)
COEFFICIENTS = tuple(tenths / 10 for tenths in range(6, 40 + 1, 2))
# What each bracket adds to the coefficient of the one below.
STEP = 0.2
# From this population and coefficient on, a place also shares the reserve, a fund of its own.
RESERVE_FROM, RESERVE_COEFFICIENT = 142_633, 3.8


def _by_bracket(population: pl.Expr, values: tuple[float | None, ...]) -> pl.Expr:
    position = pl.sum_horizontal((population > limit for limit in UPPER_LIMITS), ignore_nulls=False)
    return position.replace_strict(dict(enumerate(values)))


def coefficient(population: pl.Expr) -> pl.Expr:
    """The coefficient of the bracket, from 0.6 to 4.0.

    >>> pl.DataFrame({"n": [10_188, 10_189]}).select(c=coefficient(pl.col("n")))["c"].to_list()
    [0.6, 0.8]
    """
    return _by_bracket(population, COEFFICIENTS)


def ordered_coefficient() -> pl.Expr:
    """That of a court's order. A minimum of “above 156,216” names the bracket that starts after."""
    people = pl.col("court_population")
    return coefficient(pl.when("is_minimum").then(people + 1).otherwise(people))


def next_coefficient(population: pl.Expr) -> pl.Expr:
    """That of the next bracket up; null in the highest."""
    return _by_bracket(population, (*COEFFICIENTS[1:], None))


def people_to_rise(population: pl.Expr) -> pl.Expr:
    """The fewest people more that reach the next bracket up; null in the highest."""
    return _by_bracket(population, (*UPPER_LIMITS, None)) + 1 - population


def people_to_fall(population: pl.Expr) -> pl.Expr:
    """The fewest people less that reach the next bracket down; null in the lowest."""
    return population - _by_bracket(population, (None, *UPPER_LIMITS))


def is_capital(municipality_code: pl.Expr) -> pl.Expr:
    """Capitals share a fund of their own, by other rules."""
    return municipality_code.is_in([state.capital for state in STATES.values()])


def in_brackets(places: pl.DataFrame) -> pl.DataFrame:
    """The places that are no capital, with the brackets of `population` and `previous_population`.

    A place with no previous population did not exist, and has no previous bracket.
    """
    people = pl.col("population")
    return places.filter(~is_capital(pl.col(CODE))).with_columns(
        coefficient=coefficient(people),
        people_to_rise=people_to_rise(people),
        people_to_fall=people_to_fall(people),
        previous_coefficient=coefficient(pl.col("previous_population")),
    )
