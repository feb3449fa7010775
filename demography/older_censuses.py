"""The years before the earlier base census, which are the same for every method.

With s a place's share of its state, and g the part gone of the time between two censuses:

    s(t) ∝ s(t₀)^(1 − g) · s(t₁)^g

At the earlier base census the share is the method's own, so the series has no break there.
`anchors` has a row for each place and census: the place, `state_code`, `year` and a value.
"""

import polars as pl

from povo.demography.geography import CODE
from povo.demography.shares import share_of

_STATE = ("state_code", "year")
# A period runs from a census in `start`, with the `first` value, to one in `end`, with the `last`.
_FIRST, _LAST = pl.col("first"), pl.col("last")
_IS_WITHIN = pl.col("year").is_between("start", "end", closed="left")
_GONE = (pl.col("year") - pl.col("start")) / (pl.col("end") - pl.col("start"))
_EVENLY = _FIRST + _GONE * (_LAST - _FIRST)


def complete_censuses(counts: pl.DataFrame) -> list[int]:
    """The years in which all the states of `counts` were counted, in order."""
    states = counts.group_by("year").agg(pl.col("state_code").n_unique())
    return sorted(states.filter(state_code=counts["state_code"].n_unique())["year"])


def through_censuses(anchors: pl.DataFrame, totals: pl.DataFrame, part: str = CODE) -> pl.DataFrame:
    """Each `part`'s `population`, in the years of `totals` that come before the last anchor.

    >>> anchors = pl.DataFrame({"state_code": 1, "id": [1, 1, 2, 2], "year": [2000, 2010] * 2,
    ...                         "population": [10.0, 40.0, 90.0, 60.0]})
    >>> totals = pl.DataFrame({"state_code": [1], "year": [2005], "population": [100]})
    >>> through_censuses(anchors, totals, "id")["population"].round(1).to_list()
    [21.4, 78.6]
    """
    rows = carried_shares(anchors, totals, part)
    population = share_of("share", *_STATE) * pl.col("population")
    return rows.select(part, *_STATE, population=population)


def carried_shares(anchors: pl.DataFrame, totals: pl.DataFrame, part: str = CODE) -> pl.DataFrame:
    """`totals` for each `part`, with its `share` before the state's are made to add up to 1."""
    shares = anchors.with_columns(value=share_of("population", *_STATE))
    rows = totals.join(_periods(shares, part), "state_code").filter(_IS_WITHIN).sort(part, "year")
    geometric = _FIRST ** (1 - _GONE) * _LAST**_GONE
    # Nobody has no logarithm: a place that is empty at either census moves in a straight line.
    return rows.with_columns(share=pl.when(_FIRST * _LAST > 0).then(geometric).otherwise(_EVENLY))


def urban_shares(estimates: pl.DataFrame, anchors: pl.DataFrame) -> pl.DataFrame:
    """`estimates` with an `urban_share` that moves evenly from one anchor's to the next."""
    periods = _periods(anchors.rename({"urban_share": "value"}), CODE).drop("state_code")
    shares = estimates.select(CODE, "year").join(periods, CODE).filter(_IS_WITHIN)
    found = shares.select(CODE, "year", urban_share=_EVENLY)
    return estimates.join(found, [CODE, "year"], "left", validate="1:1")


def _periods(anchors: pl.DataFrame, part: str) -> pl.DataFrame:
    """A row for each part and period. A value that a census lacks is that of the next."""
    grid = (
        anchors.select(part, "state_code")
        .unique()
        .join(anchors.select("year").unique(), how="cross")
    )
    value = pl.col("value").backward_fill()
    return (
        grid.join(anchors, [part, *_STATE], "left", validate="1:1")
        .sort(part, "year")
        .select(
            part,
            "state_code",
            start="year",
            end=pl.col("year").shift(-1).over(part),
            first=value.over(part),
            last=value.shift(-1).over(part),
        )
        .drop_nulls("end")
    )
