"""Make the AiBi lines pass through an earlier official release, and so carry it forward.

A release has `municipality_code` and `population`, for one `year`.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import polars as pl

from povo.demography.aibi import Period, aibi, pace
from povo.demography.boundaries import move
from povo.demography.geography import CODE, state_of
from povo.demography.shares import share_of, state_sums

# Below this pace the state has grown too little for a release to show a slope.
LEAST_PACE = 0.1
# A transfer of this part of either side stands out from the error of the estimates.
_VISIBLE_SIZE = 0.01
# A release seldom holds a transfer dated after it, so that must fit this many times better.
_LATE_PENALTY = 4


class _Transfer(NamedTuple):
    origin: int
    to: int
    people: float
    penalty: float


def calibrate(
    bases: pl.DataFrame,
    totals: pl.DataFrame,
    period: Period,
    release: pl.DataFrame,
    census_is_exact: bool,
) -> pl.DataFrame:
    """New `earlier` and `later` figures, whose line gives each place its share in the release.

    With `census_is_exact` the adjusted later census is IBGE's own, so the line through it and
    the release is IBGE's line. Otherwise, or where that line would halve or double the earlier
    census (a boundary moved), the release gives the level and the censuses give the slope.
    """
    year = release["year"][0]
    totals = totals.filter(pl.col("year").is_between(period.later, year))
    expected = aibi(bases, totals, period).filter(year=year).select(CODE, expected="population")
    s0, s1, level, slope, at = map(pl.col, ("s0", "s1", "level", "slope", "pace"))
    through_both = (level - s1) / at
    plausible = (s1 - through_both).is_between(s0 / 2, s0 * 2)
    scale = pl.when(pl.col("expected") > 0).then(level / share_of("expected", "state_code"))
    return (
        bases.join(expected, on=CODE, validate="1:1")
        .join(release.select(CODE, "population"), on=CODE, how="left", validate="1:1")
        .join(pace(bases, totals, period).filter(year=year), "state_code", validate="m:1")
        .sort(CODE)
        .with_columns(
            s0=share_of("earlier", "state_code"),
            s1=share_of("later", "state_code"),
            level=share_of(pl.coalesce("population", "expected"), "state_code"),
        )
        .with_columns(
            slope=pl.when(census_is_exact & (at >= LEAST_PACE) & plausible)
            .then(through_both)
            .otherwise((s1 - s0) * scale.fill_null(0))
        )
        # Shares add up to one in every year only if their slopes add up to nothing.
        .with_columns(slope=slope - level * slope.sum().over("state_code"))
        .with_columns(
            earlier=(level - (at + 1) * slope).clip(0) * pl.col("earlier").sum().over("state_code"),
            later=(level - at * slope).clip(0) * pl.col("later").sum().over("state_code"),
        )
        .select(bases.columns)
    )


def mark_in_release(
    moves: pl.DataFrame, expected: pl.DataFrame, release: pl.DataFrame, closed: date
) -> pl.DataFrame:
    """`moves` with `in_release`: whether the release, `closed` on that day, already contains each.

    A release does not state its map. A creation shows in its codes, and so does a merger. A
    large transfer shows in its figures, against those `expected` with no move. A small one is
    judged by its date.
    """
    published = dict(release.select(CODE, "population").iter_rows())
    moves = moves.sort("effective_date", "from_code", "to_code")
    in_release: list[bool] = []
    transfers: dict[int, _Transfer] = {}
    for day in moves.partition_by("effective_date"):
        before = dict(expected.select(CODE, "population").iter_rows())
        passed_on = moves.filter(pl.col("effective_date") > day["effective_date"][0])["from_code"]
        rows = day["effective_date", "from_code", "to_code", "share"].rows()
        for when, origin, to, share in rows:
            if origin not in before or origin not in published:
                in_release.append(origin in before)
            elif to not in published:
                in_release.append(to in passed_on and when <= closed)
            elif to not in before:
                in_release.append(True)
            elif share * before[origin] < _VISIBLE_SIZE * min(before[origin], before[to]):
                in_release.append(when <= closed)
            else:
                penalty = 1 if when <= closed else _LATE_PENALTY
                transfers[len(in_release)] = _Transfer(origin, to, share * before[origin], penalty)
                in_release.append(True)
        expected = move(expected, day.filter(in_release[-day.height :]), ["population"])
    for index in _not_shown(transfers, expected, published):
        in_release[index] = False
    return moves.with_columns(in_release=pl.Series(in_release, dtype=pl.Boolean))


def _not_shown(
    transfers: dict[int, _Transfer], expected: pl.DataFrame, published: dict[int, int]
) -> Iterator[int]:
    """Take transfers back out of `expected`, the worst first, while that fits the release better.

    They are judged together, so that one is not credited with the people that another moved.
    """
    figures = defaultdict(float, expected.select(CODE, "population").iter_rows())

    def miss(code: int, change: float = 0) -> float:
        return abs((figures[code] + change) / max(published[code], 1) - 1)

    def harm(index: int) -> float:
        origin, to, people, penalty = transfers[index]
        return penalty * (miss(origin) + miss(to)) - miss(origin, people) - miss(to, -people)

    left = list(transfers)
    while left and harm(worst := max(left, key=harm)) >= 0:
        left.remove(worst)
        figures[transfers[worst].origin] += transfers[worst].people
        figures[transfers[worst].to] -= transfers[worst].people
        yield worst


def newcomer_shares(released: pl.DataFrame, estimates: pl.DataFrame) -> pl.DataFrame:
    """The `share` that each `released` figure is of its state's `estimates` in that year."""
    totals = state_sums(estimates).rename({"population": "total"})
    return (
        released.with_columns(state_of())
        .join(totals, on=["state_code", "year"], validate="m:1")
        .select(CODE, share=pl.col("population") / pl.col("total"))
    )


def add_newcomers(frame: pl.DataFrame, newcomers: pl.DataFrame, values: list[str]) -> pl.DataFrame:
    """Add `newcomers` (`municipality_code`, `share`) at a constant share of their states.

    Nothing says where their people came from, so every other place of the state gives its part.
    """
    newcomers = newcomers.with_columns(state_of())
    taken = newcomers.group_by("state_code").agg(taken=pl.col("share").sum())
    entered = newcomers.join(state_sums(frame), on="state_code", validate="m:m").select(
        CODE, "year", population=pl.col("population") * pl.col("share")
    )
    others = (
        frame.with_columns(state_of())
        .join(taken, on="state_code", how="left", validate="m:1")
        .select(CODE, "year", pl.col(values) * (1 - pl.col("taken").fill_null(0)))
    )
    return pl.concat([others, entered], how="diagonal").sort(CODE, "year")
