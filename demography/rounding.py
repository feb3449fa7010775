"""Whole numbers that add up exactly: the largest-remainder method."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from povo.demography.geography import CODE, state_of


def apportion(
    frame: pl.DataFrame, value: str, total: str, within: Sequence[str], ties: Sequence[str]
) -> pl.DataFrame:
    """Replace `value` by whole numbers in its proportions that add up to `total` in each group.

    Every row gets the whole part of its quota, and the largest remainders get one more.
    `ties` identifies a row within its group, so the order of the rows never matters.
    A group whose values are all zero is shared equally. Rows come back sorted by both keys.

    >>> parts = pl.DataFrame({"g": 1, "id": [1, 2, 3], "x": [1.0, 1.0, 1.0], "n": 10})
    >>> apportion(parts, "x", "n", ["g"], ["id"])["x"].to_list()
    [4, 3, 3]
    """
    frame = frame.sort([*within, *ties])
    group = frame.select(pl.struct(within).rle_id()).to_series().to_numpy()
    weight = frame[value].cast(pl.Float64).to_numpy()
    weight = np.where(np.bincount(group, weight)[group] > 0, weight, 1)
    wanted = frame[total].to_numpy()
    # Float noise must not decide between remainders that are equal.
    quota = (weight / np.bincount(group, weight)[group] * wanted).round(6)
    whole, remainder = np.floor(quota), (quota % 1).round(6)
    rank = np.empty(len(group), int)
    rank[np.lexsort((-remainder, group))] = np.arange(len(group)) - np.searchsorted(group, group)
    left_over = wanted - np.bincount(group, whole)[group]
    return frame.with_columns(pl.Series(value, whole + (rank < left_over)).cast(pl.Int64))


def split_urban(frame: pl.DataFrame) -> pl.DataFrame:
    """Whole `urban` and `rural` people that add up to `population`, from `urban_share`."""
    urban = (pl.col("population") * pl.col("urban_share")).round(6).round().cast(pl.Int64)
    return frame.with_columns(urban=urban, rural=pl.col("population") - urban)


def whole_states(sums: pl.DataFrame) -> pl.DataFrame:
    """Whole state totals that keep each year's sum, after people moved across state lines."""
    brazil = pl.col("population").sum().over("year").round().cast(pl.Int64)
    whole = apportion(
        sums.with_columns(_all=brazil), "population", "_all", ["year"], ["state_code"]
    )
    return whole.drop("_all").sort("state_code", "year")


def to_state_totals(rows: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """Municipalities' `population` in whole people that add up to each state's `totals`."""
    keys = ["state_code", "year"]
    rows = rows.with_columns(state_of()).join(
        totals.select(*keys, total="population"), on=keys, validate="m:1"
    )
    return apportion(rows, "population", "total", keys, [CODE]).drop("total")


def whole_municipalities(estimates: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """`to_state_totals`, with a whole band that holds the figure, and the unrounded `estimate`."""
    return (
        to_state_totals(estimates.with_columns(estimate="population"), totals)
        .with_columns(
            lower=pl.col("lower").round().cast(pl.Int64).clip(None, "population"),
            upper=pl.col("upper").round().cast(pl.Int64).clip("population", None),
        )
        .sort(CODE, "year")
    )
