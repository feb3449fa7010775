"""Judge a figure by the factor between it and what was expected.

    factor = (value + floor) / (expected + floor), or its inverse if that is larger

The floor keeps a small count, which chance moves a lot, from looking like a slip.
"""

from typing import NamedTuple

import polars as pl

# The floor of a count of people or events.
FEW = 20
# The limit of a figure that may be listed, but is always believed.
NEVER = float("inf")


class Limits(NamedTuple):
    """Up to the first factor a figure is ordinary. Past the second it cannot be believed."""

    ordinary: float | pl.Expr
    believable: float | pl.Expr


def nearest(value: pl.Expr, *candidates: pl.Expr) -> pl.Expr:
    """What was expected, where anything between `candidates` would do. Null if they all are.

    >>> rows = pl.DataFrame({"value": [90, 105, 400], "before": 100, "after": 110})
    >>> rows.select(nearest(*map(pl.col, rows.columns))).to_series().to_list()
    [100, 105, 110]
    """
    low, high = pl.min_horizontal(candidates), pl.max_horizontal(candidates)
    return pl.when(low.is_not_null()).then(value.clip(low, high))


def factor(value: pl.Expr, expected: pl.Expr, floor: float = FEW) -> pl.Expr:
    ratio = (value + floor) / (expected + floor)
    return pl.max_horizontal(ratio, 1 / ratio)


def judged(rows: pl.DataFrame, limits: Limits, floor: float = FEW) -> pl.DataFrame:
    """`rows`, which have `value` and `expected`, with `factor`, `is_unusual`, `is_unbelievable`."""
    rows = rows.with_columns(factor=factor(pl.col("value"), pl.col("expected"), floor))
    return rows.with_columns(
        is_unusual=pl.col("factor") > limits.ordinary,
        is_unbelievable=pl.col("factor") > limits.believable,
    )


def doubted(rows: pl.DataFrame, limits: Limits, floor: float = FEW) -> pl.DataFrame:
    """Those of the `judged` rows that are not ordinary."""
    return judged(rows, limits, floor).filter("is_unusual")


def neighbour(column: str, steps: int, series: list[str]) -> pl.Expr:
    """The value so many rows further on in a series, in rows that are sorted by `series`."""
    same = pl.all_horizontal(pl.col(name) == pl.col(name).shift(-steps) for name in series)
    return pl.when(same).then(pl.col(column).shift(-steps))
