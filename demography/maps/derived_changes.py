"""Derive boundary changes from two releases of one year that are on different maps.

Who has fewer people in the reissue gave, and who has more received. Gains and losses of one
size are paired first, and then the rest of a state, if it balances. Where several gave and
several received, each gives to each in proportion: the figures come out right, but the pairing is
a guess.
"""

from collections import Counter
from collections.abc import Collection

import polars as pl

from povo.demography.geography import CODE, state_of

# A reissue's rounding moves this many people with no change of boundary.
_ROUNDING = 2
# A reissue that changes more of a state's places than both of these was worked out anew.
_MOST_PLACES, _MOST_SHARE = 20, 0.25
_SCHEMA = {"from_code": pl.Int64, "to_code": pl.Int64, "share": pl.Float64, "source": pl.String}

_Flow = tuple[int, int, float, str]


def derive_changes(
    first: pl.DataFrame, reissue: pl.DataFrame, typed: Collection[int]
) -> pl.DataFrame:
    """`from_code`, `to_code`, `share` and `source`, among the places that no `typed` change has."""
    both = reissue.join(first.select(CODE, first="population"), CODE, "left", validate="1:1")
    both = both.with_columns(gain=pl.col("population") - pl.col("first").fill_null(0)).sort(CODE)
    moved = pl.col("gain").abs() > _ROUNDING
    is_few = moved.sum() <= pl.max_horizontal(_MOST_PLACES, _MOST_SHARE * pl.len())
    both = both.filter(moved, is_few.over(state_of()), ~pl.col(CODE).is_in(list(typed)))
    gains = dict(both[CODE, "gain"].rows())

    flows: list[_Flow] = []
    for state in (*sorted({state_of(code) for code in gains}), None):
        within = {code: gain for code, gain in gains.items() if state in (None, state_of(code))}
        found = _pairs(within)
        paired = {code for flow in found for code in flow[:2]}
        found += _pool({code: gain for code, gain in within.items() if code not in paired})
        for code in {code for flow in found for code in flow[:2]}:
            del gains[code]
        flows += found
    before = dict(both[CODE, "first"].rows())
    rows = [(giver, to, people / before[giver], source) for giver, to, people, source in flows]
    return pl.DataFrame(rows, _SCHEMA, orient="row")


def _pairs(gains: dict[int, int]) -> list[_Flow]:
    """The givers and receivers that are each other's only match in size."""
    sizes = Counter(gains.values())
    receivers = {gain: code for code, gain in gains.items() if gain > 0}
    return [
        (code, receivers[-gain], -gain, "derived")
        for code, gain in gains.items()
        if gain < 0 and sizes[gain] == sizes[-gain] == 1
    ]


def _pool(gains: dict[int, int]) -> list[_Flow]:
    givers = {code: -gain for code, gain in gains.items() if gain < 0}
    receivers = {code: gain for code, gain in gains.items() if gain > 0}
    if not givers or not receivers or abs(sum(gains.values())) > _ROUNDING * len(gains):
        return []
    source = "derived" if min(len(givers), len(receivers)) == 1 else "guessed"
    received = sum(receivers.values())
    return [
        (giver, receiver, given * gain / received, source)
        for giver, given in givers.items()
        for receiver, gain in receivers.items()
    ]
