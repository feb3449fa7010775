"""Which indicators are in doubt: a place's count, beside its counts in the years around it."""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.review.doubts import FEW, Limits, doubted, nearest, neighbour
from povo.demography.review.steps import ENOUGH_PLACES

# Of births, deaths and voters since 2015, fewer than one count in 10,000 is past the first limit.
_LIMITS = Limits(2, 5)
_HIGH_FOR_ITS_SIZE = 1.5
# A count is compared with this many on each side, so that a slip casts no doubt on the next.
AROUND = 2


def doubted_indicators(indicators: pl.DataFrame, sizes: pl.DataFrame) -> pl.DataFrame:
    """`sizes` has each place's `size` in people.

    Registers can be very incomplete. So a count is unbelievable only if it is too high, both
    for the years around it and for the size of the place. It `is_routine` unless it is high for
    both, or very far short.
    """
    series, value, level = ["indicator", CODE], pl.col("value"), pl.col("level")
    against_usual = (value + 1) / (value.median().over(series) + 1)
    in_state = pl.when(pl.len() >= ENOUGH_PLACES).then(pl.col("against_usual").median())
    rows = (
        indicators.with_columns(against_usual=against_usual)
        .with_columns(level=in_state.over("indicator", "year", state_of()).fill_null(1))
        .with_columns(levelled=value / level)
        .join(sizes, CODE, "left", validate="m:1")
        .sort(*series, "year")
    )
    around = (neighbour("levelled", step, series) for step in range(-AROUND, AROUND + 1) if step)
    per_head = (value / pl.col("size")).median().over("indicator", "year")
    rows = rows.with_columns(
        expected=nearest(pl.col("levelled"), *around) * level, by_size=per_head * pl.col("size")
    )
    highest = pl.max_horizontal("expected", "by_size")
    excess = (value + FEW) / (highest + FEW)
    is_far_short = (value < pl.col("expected")) & (pl.col("factor") > _LIMITS.believable)
    return doubted(rows, _LIMITS).with_columns(
        is_unbelievable=excess > _LIMITS.believable,
        is_routine=(excess <= _HIGH_FOR_ITS_SIZE) & ~is_far_short,
        basis=pl.lit("series"),
    )
