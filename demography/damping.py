"""A rate that fades year by year."""

from typing import TypeVar

import polars as pl

Years = TypeVar("Years", float, pl.Expr)


def damped(years: Years, damping: float) -> Years:
    """How many years' worth of a rate `years` years give, if `damping` of it is left each year.

    >>> damped(2.0, 0.5)
    0.75
    """
    return damping * (1 - damping**years) / (1 - damping)
