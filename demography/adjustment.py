"""Raise census counts to their state's population on 1 July of the census year.

`counts` has `municipality_code`, `state_code`, `year` and `population`; `totals` has
`state_code`, `year` and `population`.
"""

import polars as pl

from povo.demography.geography import CODE
from povo.demography.shares import share_of

# IBGE has published the first and the last rate. The others, and the weight, were fitted to
# its 2024 release, so any agreement with that release is in-sample.
SIZE_CLASS_CENSUS, SIZE_CLASS_RELEASE = 2022, 2024
SIZE_CLASSES = pl.DataFrame(
    {
        "min_population": [0, 14_000, 25_000, 45_000, 83_000, 150_000, 265_000, 470_000, 1_000_000],
        "undercount": [0.039, 0.036, 0.076, 0.064, 0.086, 0.107, 0.082, 0.109, 0.132],
    }
)
CLASS_WEIGHT = 0.38


def uniform(counts: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """One factor for each state and census (IBGE 2014). It also carries the shift to 1 July."""
    return (
        _with_total(counts, totals)
        .with_columns(population=share_of("population", "state_code", "year") * pl.col("total"))
        .drop("total")
    )


def size_class(counts: pl.DataFrame, totals: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """Share the undercount out by size, as IBGE has done since 2024.

        logit(e) = w·logit(class's undercount) + (1 − w)·logit(state's undercount)
        adjusted = count / (1 − e), rescaled to the state

    Both censuses are classed by the later. A state counted above its total has no undercount
    to share, and is adjusted uniformly.
    """
    classes = classes.sort("min_population")
    weight = pl.coalesce(pl.col("^class_weight$"), pl.lit(CLASS_WEIGHT))
    classes = classes.with_columns(w=weight)
    size = pl.col("population").get(pl.col("year").arg_max()).over(CODE)
    index = (
        pl.lit(classes["min_population"]).search_sorted(size, "right").cast(pl.Int64) - 1
    ).clip(0)
    of_class = pl.lit(classes["undercount"]).gather(index)
    w = pl.lit(classes["w"]).gather(index)
    of_state = 1 - pl.col("population").sum().over("state_code", "year") / pl.col("total")
    # 1 / (1 − e) is one plus the odds of e.
    odds = pl.when(of_state > 0).then(_odds(of_class) ** w * _odds(of_state) ** (1 - w))
    raised = _with_total(counts, totals).with_columns(
        pl.col("population") * (1 + odds.fill_null(0))
    )
    return uniform(raised.drop("total"), totals)


def _odds(rate: pl.Expr) -> pl.Expr:
    return rate / (1 - rate)


def _with_total(counts: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    totals = totals.select("state_code", "year", total="population")
    return counts.join(totals, on=["state_code", "year"], validate="m:1").sort(CODE, "year")
