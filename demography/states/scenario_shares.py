"""Carry a scenario from the states down to their municipalities.

    Pᵢ(t) = baselineᵢ(t) · P(t) / baseline(t)

A scenario says nothing of where in a state people live. So each municipality keeps the share of
its state, and the urban share, that it has in the baseline in the same year.
"""

import polars as pl

from povo.demography.rounding import split_urban, whole_municipalities

_KEYS = ["state_code", "year"]


def shifted_like(totals: pl.DataFrame, before: pl.DataFrame, after: pl.DataFrame) -> pl.DataFrame:
    """States' `totals`, changed by the people who crossed state lines from `before` to `after`."""
    parts = pl.concat(
        rows.select(*_KEYS, pl.col("population") * sign)
        for rows, sign in ((totals, 1), (before, -1), (after, 1))
    )
    return parts.group_by(_KEYS).agg(pl.col("population").sum()).sort(_KEYS)


def keep_shares(baseline: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """The municipalities scaled to `totals`. `baseline_estimate` is the figure that changed."""
    factor = pl.col("total") / pl.col("population").sum().over(_KEYS)
    scaled = (
        baseline.join(totals.select(*_KEYS, total="population"), on=_KEYS, validate="m:1")
        .with_columns(
            pl.col("lower", "upper") * factor,
            population=pl.col("estimate") * factor,
            baseline_estimate=pl.when(factor != 1).then("estimate"),
        )
        .drop("total")
    )
    return split_urban(whole_municipalities(scaled, totals))
