"""Sums and shares of areas."""

import polars as pl

from povo.demography.geography import CODE, state_of


def state_sums(frame: pl.DataFrame, value: str = "population") -> pl.DataFrame:
    """Municipalities' `value` added up by `state_code` and `year`."""
    by_state = frame.sort(CODE).group_by(state_of(), "year")
    return by_state.agg(pl.col(value).sum()).sort("state_code", "year")


def share_of(value: str | pl.Expr, *within: str | pl.Expr) -> pl.Expr:
    """Each row's part of its group's sum."""
    value = pl.col(value) if isinstance(value, str) else value
    return value / value.sum().over(*within)
