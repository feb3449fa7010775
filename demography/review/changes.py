"""Which boundary changes are in doubt: one entered twice, a large one, or one dated far ahead.

Each result has the change's columns, the `municipality_code` of one of its ends, and as `value`
the people that the place would have with the change, against `expected` without it.
"""

import polars as pl

from povo.demography.calendar import map_date
from povo.demography.geography import CODE
from povo.demography.review.doubts import NEVER, Limits, doubted, factor, judged
from povo.demography.review.populations import CLOSELY
from povo.demography.review.steps import transfers

# Two changes between the same places are one, if their dates and their sizes are this near.
_SAME_DAYS, _SAME_SIZE = 366, 1.1
# A law is seldom passed more years than this before it takes effect.
_YEARS_AHEAD = 3
# A later figure shows a change if it misses by less than a part of it, and a part of the place.
_OF_THE_CHANGE, _OF_THE_PLACE = 0.25, 0.03

_DATE, _PEOPLE = pl.col("effective_date"), pl.col("people")


def entered_twice(changes: pl.DataFrame, figures: pl.DataFrame) -> pl.DataFrame:
    """The second of each pair. One of the very same size is listed however late it comes."""
    sized = _sized(changes, figures)
    ends = ["from_code", "to_code"]
    first = sized.select(*ends, pl.col("effective_date", "people", "share", "file", "row"))
    pairs = sized.join(first, ends, suffix="_first", validate="m:m").filter(
        pl.col("effective_date_first") < _DATE
    )
    is_same = (pl.col("people_first") == _PEOPLE) | (pl.col("share") == pl.col("share_first"))
    is_alike = is_same | (factor(_PEOPLE, pl.col("people_first"), floor=1) <= _SAME_SIZE)
    is_soon = (_DATE - pl.col("effective_date_first")).dt.total_days() <= _SAME_DAYS
    pairs = pairs.filter(is_same | (is_alike & is_soon)).unique("change", maintain_order=True)
    rows = judged(_at_the_end_most_moved(pairs, figures), Limits(0, NEVER))
    return rows.with_columns(is_unbelievable=is_soon, basis=pl.lit("twice"))


def far_ahead(changes: pl.DataFrame, figures: pl.DataFrame, now: int) -> pl.DataFrame:
    late = _sized(changes, figures).filter(_DATE.dt.year() > now + _YEARS_AHEAD)
    rows = judged(_at_the_end_most_moved(late, figures), Limits(0, NEVER))
    return rows.with_columns(basis=pl.lit("far_ahead"), other_year=now)


def unconfirmed(changes: pl.DataFrame, figures: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    """The large changes since the censuses' newest map that no later figure shows."""
    maps = figures.filter("is_census")["boundary_year"]
    moved, carried = pl.col("moved"), pl.col("carried").fill_null(0)
    miss = (pl.col("value") - pl.coalesce("trend", carried) - moved).abs()
    showing = steps.filter(miss <= _OF_THE_CHANGE * moved.abs() + _OF_THE_PLACE * carried)
    shown = transfers(showing, figures, changes).join(showing, ["id", "basis"], validate="m:1")
    later = _sized(changes, figures).filter(map_date(max(maps.unique(), default=1)) < _DATE)
    ends = _ends(later, figures).join(shown, ["change", CODE], "anti").drop_nulls("expected")
    rows = doubted(ends, Limits(CLOSELY, NEVER)).sort("factor", descending=True)
    return rows.unique("change", keep="first").with_columns(basis=pl.lit("unconfirmed"))


def _sized(changes: pl.DataFrame, figures: pl.DataFrame) -> pl.DataFrame:
    """With the number of each `change`, its `year`, and about how many `people` it moves."""
    changes = changes.with_row_index("change").with_columns(year=_DATE.dt.year().cast(pl.Int64))
    origins = _with_size(changes.with_columns(pl.col("from_code").alias(CODE)), figures)
    people = pl.coalesce("population", pl.col("share") * pl.col("size"))
    return origins.with_columns(people=people).drop(CODE, "size")


def _with_size(rows: pl.DataFrame, figures: pl.DataFrame) -> pl.DataFrame:
    """With the place's newest figure of an earlier year."""
    sizes = figures.filter(pl.col(CODE).is_in(rows[CODE].implode())).sort("year", "boundary_year")
    return rows.sort("year", "change").join_asof(
        sizes.select(CODE, "year", size="value"),
        on="year",
        by=CODE,
        allow_exact_matches=False,
        check_sortedness=False,
    )


def _ends(sized: pl.DataFrame, figures: pl.DataFrame) -> pl.DataFrame:
    """Each change twice: at the place that gives, and at the place that receives."""
    ends = pl.concat(
        sized.with_columns(pl.col(end).alias(CODE), gain=sign * _PEOPLE)
        for end, sign in (("from_code", -1), ("to_code", 1))
    )
    size = pl.col("size")
    return _with_size(ends, figures).with_columns(
        value=(size + pl.col("gain")).clip(lower_bound=0), expected=size
    )


def _at_the_end_most_moved(sized: pl.DataFrame, figures: pl.DataFrame) -> pl.DataFrame:
    effect = factor(pl.col("value"), pl.col("expected"))
    ends = _ends(sized, figures).sort(effect, descending=True, nulls_last=True)
    return ends.unique("change", keep="first")
