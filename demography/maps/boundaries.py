"""Move people between municipalities when boundaries change (IBGE 2002).

A move has an `effective_date`, a `from_code`, a `to_code` and the `share` of the origin that
goes. One rule serves creations, partial transfers, mergers and chains: the destination takes
that share, and the origin keeps the rest. Moves of one day happen at once; days go in order.
Where a column says which moves are already `in_release`, all of those go first.
"""

from collections.abc import Sequence

import polars as pl

from povo.demography import TEXTS
from povo.demography.geography import CODE, state_of
from povo.schemas.problems import DataError

# Shares that add up to this or more leave nobody behind.
WHOLE = 1 - 1e-9
# Shares that add up to more than this give away more than there is.
_TOO_MUCH = 2 - WHOLE
# Three rounded thirds add up to this.
_NEARLY_WHOLE = 0.999
# Rounding to these decimals takes the floats' noise out of a share, and out of a sum of shares.
_SHARE_DECIMALS, _SUM_DECIMALS = 12, 9


def move(frame: pl.DataFrame, moves: pl.DataFrame, values: Sequence[str]) -> pl.DataFrame:
    """Put `frame` (`municipality_code`, `year` and `values`) on the map that follows `moves`.

    An origin that gives everything leaves the map. A value that is null in any part of a
    municipality is null in the whole.

    >>> counts = pl.DataFrame({"municipality_code": [1], "year": [2022], "population": [100.0]})
    >>> split = pl.DataFrame({"effective_date": 0, "from_code": 1, "to_code": 2, "share": 0.25})
    >>> move(counts, split, ["population"])["population"].to_list()
    [75.0, 25.0]
    """
    frame = frame.select(CODE, "year", pl.col(values).cast(pl.Float64))
    for day in _days(moves):
        given = day.group_by("from_code").agg(pl.col("share").sum())
        kept = given.filter(pl.col("share") < WHOLE).select(
            "from_code", to_code="from_code", share=1 - pl.col("share")
        )
        parts = pl.concat([day.select("from_code", "to_code", "share"), kept])
        gives = pl.col(CODE).is_in(day["from_code"].implode())
        receives = pl.col(CODE).is_in(day["to_code"].implode())
        moved = frame.join(parts, left_on=CODE, right_on="from_code", validate="m:m").select(
            pl.col("to_code").alias(CODE), "year", pl.col(values) * pl.col("share")
        )
        changed = (
            pl.concat([moved, frame.filter(receives & ~gives)])
            .sort(CODE, "year", *values)
            .group_by(CODE, "year")
            .agg(pl.when(~pl.col(v).has_nulls()).then(pl.col(v).sum()) for v in values)
        )
        frame = pl.concat([frame.filter(~gives & ~receives), changed])
    return frame.sort(CODE, "year")


def as_moves(changes: pl.DataFrame, counts: pl.DataFrame, later: pl.DataFrame) -> pl.DataFrame:
    """Give every change a `share`, from the people that it moved as a census counted them.

    `counts` are the censuses on the map before the changes, and `later` those on the map
    after. A change counted only by a later census takes the share that it had of the
    undivided origin then (IPECE).
    """
    days = [changes.clear()]
    for day in _days(changes):
        sized = day.with_columns(
            _before=_origin_count(day, counts),
            _after=_origin_count(day, later),
            _gone=pl.col("population").sum().over("from_code", "census_year"),
        )
        is_dissolved = ~pl.col("from_code").is_in(later[CODE].implode())
        is_counted_later = pl.col("census_year").is_in(later["year"].implode())
        left = pl.when(is_dissolved & is_counted_later).then(0).otherwise("_after")
        origin = pl.coalesce("_before", left + pl.col("_gone"))
        day = sized.with_columns(share=pl.coalesce("share", pl.col("population") / origin))
        _check(day, counts)
        days.append(day.select(changes.columns))
        counts = move(counts, day, ["population"])
    return pl.concat(days)


def people_moved(moves: pl.DataFrame, counts: pl.DataFrame) -> pl.DataFrame:
    """`moves` with `people`: how many of `counts` (one year's) each took."""
    days = [moves.clear().with_columns(people=pl.lit(0.0))]
    for day in _days(moves):
        origins = counts.select(from_code=CODE, people="population")
        sized = day.join(origins, on="from_code", how="left", validate="m:1")
        days.append(sized.with_columns(pl.col("people") * pl.col("share")))
        counts = move(counts, day, ["population"])
    return pl.concat(days)


def released_first(moves: pl.DataFrame, counts: pl.DataFrame) -> pl.DataFrame:
    """`moves` with the shares that take the same people of `counts` if `in_release` go first."""
    if moves["in_release"].n_unique() < 2:
        return moves
    # The people are counted in the order of the dates alone, so `in_release` is hidden meanwhile.
    by_date = people_moved(moves.rename({"in_release": "_in_release"}), counts)
    dated = by_date.rename({"_in_release": "in_release"})
    days = []
    for day in _days(dated):
        origins = counts.select(from_code=CODE, _origin="population")
        # People whom a change that now comes later would have brought are not there to give.
        available = pl.max_horizontal("_origin", pl.col("people").sum().over("from_code"))
        share = (pl.col("people") / available).round(_SHARE_DECIMALS).fill_nan(pl.col("share"))
        day = day.join(origins, on="from_code", how="left", validate="m:1")
        days.append(day.with_columns(share=share).select(moves.columns))
        counts = move(counts, days[-1], ["population"])
    return pl.concat(days)


def successors(moves: pl.DataFrame) -> pl.DataFrame:
    """Each municipality that `moves` take off the map, and the `successor` with most of it."""
    origins = moves["from_code"].unique()
    # Each origin is traced as if it were a year of its own.
    traced = move(pl.DataFrame({CODE: origins, "year": origins, "part": 1.0}), moves, ["part"])
    return (
        traced.filter(~pl.col("year").is_in(traced[CODE].implode()))
        .group_by("year")
        .agg(successor=pl.col(CODE).get(pl.col("part").arg_max()))
        .rename({"year": CODE})
    )


def nearly_merged(moves: pl.DataFrame) -> pl.Series:
    """The origins that keep under a thousandth of their people, as rounded thirds leave them."""
    given = pl.col("share").sum().over("effective_date", "from_code")
    is_nearly_all = given.round(_SUM_DECIMALS).is_between(_NEARLY_WHOLE, WHOLE, closed="left")
    return moves.filter(is_nearly_all)["from_code"]


def involved_by_state(moves: pl.DataFrame) -> pl.DataFrame:
    """How many municipalities of each state gave, received, or did both (IBGE 2014, 2.1)."""
    gave = pl.col(CODE).is_in(moves["from_code"].implode())
    received = pl.col(CODE).is_in(moves["to_code"].implode())
    involved = pl.concat([moves["from_code"], moves["to_code"]]).unique().to_frame(CODE)
    return (
        involved.group_by(state_of())
        .agg(
            gave=(gave & ~received).sum(),
            received=(received & ~gave).sum(),
            gave_and_received=(gave & received).sum(),
            involved=pl.len(),
        )
        .cast(pl.Int64)
        .sort("state_code")
    )


def _days(moves: pl.DataFrame) -> list[pl.DataFrame]:
    """Each day's moves, in the order in which they are applied."""
    moves = moves.sort("effective_date", "from_code", "to_code")
    if "in_release" not in moves:
        return moves.partition_by("effective_date")
    held, pending = moves.filter(in_release=True), moves.filter(in_release=False)
    return held.partition_by("effective_date") + pending.partition_by("effective_date")


def _origin_count(day: pl.DataFrame, counts: pl.DataFrame) -> pl.Series:
    origins = counts.select(from_code=CODE, census_year="year", count="population")
    on = ["from_code", "census_year"]
    return day.join(origins, on, "left", validate="m:1", maintain_order="left")["count"]


def _check(day: pl.DataFrame, counts: pl.DataFrame) -> None:
    """What depends on the changes before a change can only be checked as they are applied."""
    cause = (
        pl.when(~pl.col("from_code").is_in(counts[CODE].implode()))
        .then(pl.lit("change.off_the_map"))
        .when(pl.col("share").is_null())
        .then(pl.lit("change.no_count"))
        .when(pl.col("share").sum().over("from_code") > _TOO_MUCH)
        .then(pl.lit("change.too_many"))
    )
    wrong = day.with_columns(cause=cause).drop_nulls("cause")
    if not wrong.is_empty():
        raise DataError(
            TEXTS.fault(row["cause"], **row).at(row.get("file"), row=row.get("row"))
            for row in wrong.iter_rows(named=True)
        )
