"""Raise census counts to their state's population on 1 July of the census year.

`counts` has `municipality_code`, `state_code`, `year` and `population`; `totals` has
`state_code`, `year` and `population`.
"""

from collections.abc import Mapping

import polars as pl

from povo.demography.geography import CODE
from povo.demography.shares import share_of

SIZE_CLASS_CENSUS, SIZE_CLASS_RELEASE = 2022, 2024
# The classes of IBGE's post-enumeration survey, by their smallest count. The multipliers were
# fitted to the release of August 2024, so any agreement with that release is in-sample.
ODDS_MULTIPLIERS = {
    0: 0.6075, 14_001: 0.57276, 25_001: 0.94059, 45_001: 0.84207, 84_001: 0.9981,
    150_001: 1.13786, 274_001: 0.96449, 480_001: 1.18077, 1_000_001: 1.35235,
}  # fmt: skip
# The w of `own_classes`, for a table that gives none. It too was fitted to the release of 2024.
CLASS_WEIGHT = 0.38


def uniform(counts: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """One factor for each state and census (IBGE 2014). It also carries the shift to 1 July."""
    return (
        _with_total(counts, totals)
        .with_columns(population=share_of("population", "state_code", "year") * pl.col("total"))
        .drop("total")
    )


def by_size(counts: pl.DataFrame, totals: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """By the operator's `classes`, or with none by the built-in ones."""
    return own_classes(counts, totals, classes) if classes.height else size_class(counts, totals)


def size_class(
    counts: pl.DataFrame, totals: pl.DataFrame, multipliers: Mapping[int, float] = ODDS_MULTIPLIERS
) -> pl.DataFrame:
    """Share the undercount out by size, as IBGE has done since 2024.

        r = state's total / state's count − 1,   odds(rᵢ) = odds(r) · multiplier of the class
        adjusted = count · (1 + rᵢ), rescaled to the state

    Each census is classed by its own count. A state counted above its total has no undercount to
    share, and is adjusted uniformly.
    """
    count = pl.col("population")
    smallest, by_class = pl.Series([*multipliers]), pl.Series([*multipliers.values()])
    multiplier = pl.lit(by_class).gather(_class_of(count, smallest))
    r = (pl.col("total") / count.sum().over("state_code", "year") - 1).clip(0, 1)
    # The rate whose odds are those of r, times the multiplier.
    own_r = r * multiplier / (1 - r + r * multiplier)
    raised = _with_total(counts, totals).with_columns(count * (1 + own_r))
    return uniform(raised.drop("total"), totals)


def own_classes(counts: pl.DataFrame, totals: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    """Share the undercount out by the operator's table `size_classes`.

        logit(e) = w·logit(class's undercount) + (1 − w)·logit(state's undercount)
        adjusted = count / (1 − e), rescaled to the state

    Both censuses are classed by the later. A state counted above its total has no undercount
    to share, and is adjusted uniformly.
    """
    # Written as a pattern, the name allows for a table without that column.
    weight = pl.coalesce(pl.col("^class_weight$"), pl.lit(CLASS_WEIGHT))
    classes = classes.sort("min_population").with_columns(w=weight)
    size = pl.col("population").get(pl.col("year").arg_max()).over(CODE)
    index = _class_of(size, classes["min_population"])
    of_class = pl.lit(classes["undercount"]).gather(index)
    w = pl.lit(classes["w"]).gather(index)
    of_state = 1 - pl.col("population").sum().over("state_code", "year") / pl.col("total")
    # 1 / (1 − e) is one plus the odds of e.
    odds = pl.when(of_state > 0).then(_odds(of_class) ** w * _odds(of_state) ** (1 - w))
    raised = _with_total(counts, totals).with_columns(
        pl.col("population") * (1 + odds.fill_null(0))
    )
    return uniform(raised.drop("total"), totals)


def _class_of(size: pl.Expr, smallest: pl.Series) -> pl.Expr:
    """The position of the last class whose `smallest` count is reached, or else the first."""
    return (pl.lit(smallest).search_sorted(size, "right").cast(pl.Int64) - 1).clip(0)


def _odds(rate: pl.Expr) -> pl.Expr:
    return rate / (1 - rate)


def _with_total(counts: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    totals = totals.select("state_code", "year", total="population")
    return counts.join(totals, on=["state_code", "year"], validate="m:1").sort(CODE, "year")
