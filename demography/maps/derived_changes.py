"""Derive boundary changes from two releases of one year that are on different maps.

Who has fewer people in the reissue gave, and who has more received. Gains and losses of one
size are paired first, and then the rest of a state, if it balances. Where several gave and
several received, each gives to each in proportion: the figures come out right, but the pairing is
a guess.
"""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import polars as pl

from povo.demography.geography import CODE, state_of

# A reissue's rounding moves this many people with no change of boundary.
_ROUNDING = 2
# A reissue that changes more of a state's places than both of these was worked out anew.
# Both are set by judgement.
_MOST_PLACES, _MOST_SHARE = 20, 0.25
_SCHEMA = {"from_code": pl.Int64, "to_code": pl.Int64, "share": pl.Float64, "source": pl.String}


class _Flow(NamedTuple):
    giver: int
    receiver: int
    people: float
    source: str


def derive_changes(
    first: pl.DataFrame, reissue: pl.DataFrame, typed: Collection[int]
) -> pl.DataFrame:
    """`from_code`, `to_code`, `share` and `source`, among the places that no `typed` change has."""
    moved = pl.col("gain").abs() > _ROUNDING
    is_few = moved.sum() <= pl.max_horizontal(_MOST_PLACES, _MOST_SHARE * pl.len())
    changed = (
        reissue.join(first.select(CODE, first="population"), CODE, "left", validate="1:1")
        .with_columns(gain=pl.col("population") - pl.col("first").fill_null(0))
        .sort(CODE)
        .filter(moved, is_few.over(state_of()), ~pl.col(CODE).is_in(list(typed)))
    )
    gains = dict(changed[CODE, "gain"].rows())

    flows: list[_Flow] = []
    for state in sorted({state_of(code) for code in gains}):
        flows += _matched({code: gain for code, gain in gains.items() if state_of(code) == state})
    # What is left over crossed a state line.
    flows += _matched(_without(gains, flows))

    before = dict(changed[CODE, "first"].rows())
    rows = [(giver, to, people / before[giver], source) for giver, to, people, source in flows]
    return pl.DataFrame(rows, _SCHEMA, orient="row")


def _matched(gains: dict[int, int]) -> list[_Flow]:
    pairs = _pairs(gains)
    return pairs + _pool(_without(gains, pairs))


def _without(gains: dict[int, int], flows: list[_Flow]) -> dict[int, int]:
    """The `gains` that none of `flows` explains."""
    explained = {flow.giver for flow in flows} | {flow.receiver for flow in flows}
    return {code: gain for code, gain in gains.items() if code not in explained}


def _pairs(gains: dict[int, int]) -> list[_Flow]:
    """The givers and receivers that are each other's only match in size."""
    sizes = Counter(gains.values())
    receivers = {gain: code for code, gain in gains.items() if gain > 0}
    return [
        _Flow(code, receivers[-gain], -gain, "derived")
        for code, gain in gains.items()
        if gain < 0 and sizes[gain] == sizes[-gain] == 1
    ]


def _pool(gains: dict[int, int]) -> list[_Flow]:
    """Each giver gives to each receiver in proportion, if the two sides balance."""
    givers = {code: -gain for code, gain in gains.items() if gain < 0}
    receivers = {code: gain for code, gain in gains.items() if gain > 0}
    if not givers or not receivers or abs(sum(gains.values())) > _ROUNDING * len(gains):
        return []
    source = "derived" if min(len(givers), len(receivers)) == 1 else "guessed"
    received = sum(receivers.values())
    return [
        _Flow(giver, receiver, given * gain / received, source)
        for giver, given in givers.items()
        for receiver, gain in receivers.items()
    ]
