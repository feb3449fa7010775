"""`aibi-grouped`: small municipalities share the growth of a group of their like (IBGE 2002).

Within a state, the small places are grouped by quartile of size and quartile of growth, the
growing apart from the shrinking. The paper projects each group by AiBi and shares it out as at
the later census. Plain AiBi is the same arithmetic, once each small place has

    earlier = later · the group's earlier / the group's later
"""

import polars as pl

from povo.demography.aibi import Period, aibi, as_bases
from povo.demography.geography import CODE
from povo.demography.municipal import intervals
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.method import SharedOut
from povo.demography.municipal.methods.aibi import along_line, line_points
from povo.demography.municipal.past_periods import past_periods
from povo.demography.municipal.retrace.record import Pair, Record
from povo.demography.municipal.retrace.worksheet import RATIO, Figure, Worksheet
from povo.schemas.edition import Edition

# A place is small below this count at the later census. The figure is the paper's.
THRESHOLD = 100_000
_QUARTILES = (0.25, 0.5, 0.75)


def share_out(edition: Edition, bases: Bases) -> SharedOut:
    """The groups are formed on the counts. Between the censuses each place has its own line."""
    period, own = bases.period, bases.line
    counts = as_bases(bases.counts, period).select(
        CODE, earlier_count="earlier", later_count="later"
    )
    grouped = grouped_bases(own.join(counts, on=CODE, validate="1:1")).select(own.columns)
    is_between = pl.col("year") < period.later
    between = aibi(own, bases.totals.filter(is_between), period)
    after = aibi(grouped, bases.totals, period).filter(~is_between)
    regrouped = grouped.join(own, on=[CODE, "earlier"], how="anti")
    return SharedOut(
        populations=pl.concat([between, after]),
        past_errors=intervals.past_errors(past_periods(bases.counts), _from_counts),
        line=grouped,
        workings=regrouped.select(CODE, earlier_grouped="earlier"),
    )


def grouped_bases(bases: pl.DataFrame) -> pl.DataFrame:
    """`bases` with the `earlier` figure that gives each small place its group's growth.

    The groups are formed on its columns `earlier_count` and `later_count`.
    """
    small = pl.col("later_count") < THRESHOLD
    growth = pl.col("later_count") / pl.col("earlier_count")
    group = ("state_code", "_small", "_size", "_growth", "_growing")
    group_ratio = pl.col("earlier").sum().over(group) / pl.col("later").sum().over(group)
    like_group = (pl.col("later") * group_ratio).fill_nan(0)
    return (
        bases.with_columns(_small=small, _growing=growth >= 1)
        .with_columns(
            _size=_quartile(pl.col("later_count")).over("state_code", "_small"),
            _growth=_quartile(growth).over("state_code", "_small"),
        )
        .with_columns(earlier=pl.when(small).then(like_group).otherwise("earlier"))
        .select(bases.columns)
    )


def _quartile(value: pl.Expr) -> pl.Expr:
    """How many of the three quartiles a value is above."""
    return pl.sum_horizontal(value > value.quantile(q, "linear") for q in _QUARTILES)


def _from_counts(counts: pl.DataFrame, totals: pl.DataFrame, period: Period) -> pl.DataFrame:
    """The method on an earlier period, whose bases are the counts themselves."""
    grouped = grouped_bases(counts.with_columns(earlier_count="earlier", later_count="later"))
    return aibi(grouped.select(counts.columns), totals, period)


def explain(sheet: Worksheet, record: Record, code: int, year: int, adjusted: Pair) -> Figure:
    points, state = line_points(sheet, record, code, adjusted)
    if year >= record.period.later:
        points = _like_its_group(sheet, record, code, points)
        state = state.with_columns(earlier=pl.coalesce("earlier_grouped", "earlier"))
    return along_line(sheet, record, code, year, points, state)


def _like_its_group(sheet: Worksheet, record: Record, code: int, points: Pair) -> Pair:
    """A small place's earlier point gives way to one with the growth of its group."""
    row = record.fitted(code)
    if row["earlier_grouped"] is None or not row["later_base"]:
        return points
    sheet.step("group.step", code=code)
    sheet.note("group.about")
    ratio = row["earlier_grouped"] / row["later_base"]
    group = sheet.given("group.ratio", ratio, RATIO, **record.period._asdict())
    earlier = sheet.work("calibration.base", points.later * group, year=record.period.earlier)
    return Pair(earlier, points.later)
