"""Grouped AiBi: small municipalities share their group's trend (IBGE 2002)."""

import polars as pl

from povo.demography.aibi import Period, aibi, as_bases
from povo.demography.geography import CODE

THRESHOLD = 100_000


def grouped_bases(bases: pl.DataFrame) -> pl.DataFrame:
    """`bases` with the `earlier` figure that gives each small place its group's growth.

    Within a state, places whose `later_count` is under the threshold are grouped by quartile
    of size and quartile of growth, the growing apart from the shrinking. The paper projects
    each group by AiBi and shares it out as at the later census. Plain AiBi on these bases is
    the same arithmetic.
    """
    small = pl.col("later_count") < THRESHOLD
    growth = pl.col("later_count") / pl.col("earlier_count")
    group = ("state_code", "_small", "_size", "_growth", "_growing")
    group_ratio = pl.col("earlier").sum().over(group) / pl.col("later").sum().over(group)
    return (
        bases.with_columns(_small=small, _growing=growth >= 1)
        .with_columns(
            _size=_quartile(pl.col("later_count")).over("state_code", "_small"),
            _growth=_quartile(growth).over("state_code", "_small"),
        )
        .with_columns(
            earlier=pl.when(small)
            .then((pl.col("later") * group_ratio).fill_nan(0))
            .otherwise("earlier")
        )
        .select(bases.columns)
    )


def grouped_line(line: pl.DataFrame, counts: pl.DataFrame, period: Period) -> pl.DataFrame:
    """`grouped_bases` of `line`, with the groups formed on the censuses' own `counts`."""
    counted = as_bases(counts, period).select(CODE, earlier_count="earlier", later_count="later")
    return grouped_bases(line.join(counted, on=CODE, validate="1:1")).select(line.columns)


def grouped_aibi(
    own: pl.DataFrame, grouped: pl.DataFrame, totals: pl.DataFrame, period: Period
) -> pl.DataFrame:
    """AiBi on the `grouped` bases. Between the censuses each place has its `own` two counts."""
    between = aibi(own, totals.filter(pl.col("year") < period.later), period)
    return pl.concat(
        [between, aibi(grouped, totals, period).filter(pl.col("year") >= period.later)]
    )


def _quartile(value: pl.Expr) -> pl.Expr:
    return pl.sum_horizontal(value > value.quantile(q, "linear") for q in (0.25, 0.5, 0.75))
