"""Which boundary changes an official release already holds, so that each is applied once.

A release does not state its map. It has `municipality_code` and `population`, for one `year`.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from povo.demography.calendar import map_date
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move
from povo.demography.shares import state_sums

# These limits are set by judgement; none was fitted.
# A transfer of this part of either side stands out from the error of the estimates.
_VISIBLE_SIZE = 0.01
# A release seldom holds a transfer dated after its map, so that must fit this many times better.
_LATE_PENALTY = 4
# Gaps can be moves only if at most this many states, or this part of all, have one.
_FEW_STATES, _FEW_OF_STATES = 3, 0.5
_ORDER = ["effective_date", "from_code", "to_code"]


class _Transfer(NamedTuple):
    origin: int
    to: int
    people: float
    # How many times better the release must fit with it than without.
    penalty: float


def held_changes(
    moves: pl.DataFrame, expected: pl.DataFrame, release: pl.DataFrame, first: pl.DataFrame
) -> pl.DataFrame:
    """`moves` with `in_release`. `expected` is what the release would be with none of them.

    Where the year's `first` release differs, that one is judged against `expected`. What the
    reissue adds then shows in the difference between the two, however small.
    """
    if first.is_empty():
        return mark_in_release(moves, expected, release)
    first = pl.concat(
        rows.select(CODE, "year", "population", "released")
        for rows in (first, release.filter(~state_of().is_in(state_of(first[CODE]).implode())))
    )
    moves = mark_in_release(moves, expected, first)
    if first.sort(CODE)[CODE, "population"].equals(release.sort(CODE)[CODE, "population"]):
        return moves
    later = mark_in_release(moves.filter(in_release=False), first, release, exact=True)
    return pl.concat([moves.filter("in_release"), later]).sort(_ORDER)


def mark_in_release(
    moves: pl.DataFrame, expected: pl.DataFrame, release: pl.DataFrame, exact: bool = False
) -> pl.DataFrame:
    """`moves` with `in_release`. With `exact`, nothing but moves parts `expected` from it.

    A creation shows in the release's codes, and so does a merger. A transfer shows in its
    figures, or in its states' sums. One too small to show is held if it is dated up to the
    `map_date` of the release's year: the day of a reissue never makes it so.
    """
    closed = map_date(release["year"][0])
    issued = max([closed, *release["released"].drop_nulls().unique()])
    published = dict(release.select(CODE, "population").iter_rows())
    gaps = defaultdict(float, state_gaps(release, state_sums(expected)).iter_rows())
    moves = moves.drop("in_release", strict=False).sort(_ORDER)
    in_release: list[bool] = []
    transfers: dict[int, _Transfer] = {}
    for day in moves.partition_by("effective_date"):
        before = dict(expected.select(CODE, "population").iter_rows())
        passed_on = moves.filter(pl.col("effective_date") > day["effective_date"][0])["from_code"]
        for when, origin, to, share in day[*_ORDER, "share"].rows():
            people = share * before.get(origin, 0)
            if origin not in before or origin not in published:
                # Held if the release has lost the origin, to a merger.
                held = origin in before
            elif to not in published:
                # A creation that the release lacks, unless a later change took the place away.
                held = to in passed_on and when <= issued
            elif to not in before or _crossed(people, gaps[state_of(origin)], gaps[state_of(to)]):
                # A creation that the release has, or a transfer that shows in its states' sums.
                held = True
            else:
                # A transfer is held for the moment. `_not_shown` then judges it by the figures.
                shows = exact or people >= _VISIBLE_SIZE * min(before[origin], before[to])
                held = shows or when <= issued
                if shows or closed < when <= issued:
                    penalty = 1 if exact or when <= closed else _LATE_PENALTY
                    transfers[len(in_release)] = _Transfer(origin, to, people, penalty)
            in_release.append(held)
        expected = move(expected, day.filter(in_release[-day.height :]), ["population"])
    for index in _not_shown(transfers, expected, published):
        in_release[index] = False
    return moves.with_columns(in_release=pl.Series(in_release, dtype=pl.Boolean))


def crossings(gaps: pl.DataFrame) -> pl.DataFrame:
    """Those of the `state_gaps` that show people to have left or entered. They add up to nothing.

    They cancel in pairs, or else all together but for one at most. Any other gap is a court's
    figure, a slip or another projection, as all are where most states have one.

    >>> gaps = pl.DataFrame({"state_code": [22, 23, 26, 27, 29], "gap": [7, -7, 0, 0, -600]})
    >>> crossings(gaps)["state_code"].to_list()
    [22, 23]
    """
    gap = pl.col("gap")
    differing = gaps.filter(gap != 0)
    if differing.height > max(_FEW_STATES, _FEW_OF_STATES * gaps.height):
        return differing.clear()
    # As many states must have gained a number of people as lost it.
    is_paired = gap.sum().over(gap.abs()) == 0
    rest = differing.filter(~is_paired)
    if rest["gap"].sum() != 0:
        rest = rest.filter(gap != gap.sum())
    cancelling = rest if rest["gap"].sum() == 0 else rest.clear()
    return pl.concat([differing.filter(is_paired), cancelling])


def state_gaps(release: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """`state_code` and `gap`: the release's sum less the state's total in its year."""
    both = state_sums(release).join(totals, ["state_code", "year"], suffix="_total", validate="1:1")
    return both.select("state_code", gap=pl.col("population") - pl.col("population_total"))


def _crossed(people: float, origin_gap: float, destination_gap: float) -> bool:
    """Whether one state has lost about these people, and the other has gained them."""
    return max(abs(origin_gap + people), abs(destination_gap - people)) < people / 2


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
