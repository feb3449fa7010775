"""The whole 80% band: the error of a state's projection, added to that of the share-out.

As half-widths in logs, h years after the census, for a state of P people:

    own    = √(0.018² + (0.003·h)²) · (P / 4 million)^−0.34
    common = 0.0019·h
    state  = √(own² + common²)
    Brazil = 0.005 + 0.0015·h
    whole  = √(municipal² + state²)

`own` is each state's error by itself, and `common` the part that all states share. Every constant
was fitted to the gaps of IBGE's revisions of 2013 and 2018 from that of 2024, in 2011 to 2022
(`benchmarks/bands.py`). That is two revisions, and one census to correct them.
"""

from typing import NamedTuple

import polars as pl

from povo.schemas.states import STATES

# The gaps reach this many years past their census. Further on, the band is extrapolated.
TESTED_YEARS = 12


class OwnError(NamedTuple):
    at_census: float = 0.018
    per_year: float = 0.003
    size_power: float = -0.34


FITTED = OwnError()
_USUAL_STATE = 4_000_000
# No state was much smaller than this, so a smaller one gets the band of this size.
_SMALLEST_STATE = 400_000
_COMMON_PER_YEAR = 0.0019
_BRAZIL_AT_CENSUS, _BRAZIL_PER_YEAR = 0.005, 0.0015

_PEOPLE = pl.col("population")


def state_width(census: int, own: OwnError = FITTED) -> pl.Expr:
    """For rows of a state's `population` in a `year`. Null up to the census."""
    return _combined(_own_width(census, own), _common_width(census))


def brazil_width(census: int) -> pl.Expr:
    return _BRAZIL_AT_CENSUS + _BRAZIL_PER_YEAR * _years_since(census)


def states_with_band(totals: pl.DataFrame, census: int) -> pl.DataFrame:
    """The states' `totals`, with `total_lower` and `total_upper`."""
    width = state_width(census)
    return totals.with_columns(*_ends(width, width))


def brazil_with_band(totals: pl.DataFrame, census: int) -> pl.DataFrame:
    """The sum of the states' `totals` in each year, with its band.

    A sum of only some states has a wider one than Brazil: fewer of their own errors cancel.
    """
    own_people = _own_width(census, FITTED) * _PEOPLE
    sums = (
        totals.sort("state_code")
        .group_by("year", maintain_order=True)
        .agg(_PEOPLE.sum(), own=(own_people**2).sum().sqrt() / _PEOPLE.sum())
    )
    is_whole = totals["state_code"].n_unique() == len(STATES)
    width = brazil_width(census) if is_whole else _combined(pl.col("own"), _common_width(census))
    return sums.with_columns(*_ends(width, width)).drop("own")


def municipalities_with_band(rows: pl.DataFrame, totals: pl.DataFrame, census: int) -> pl.DataFrame:
    """`rows`, which have `lower` and `upper`, with `total_lower` and `total_upper`.

    A state's only municipality has the state's band. Any other that has no band gets none.
    """
    keys = ["state_code", "year"]
    widths = totals.select(*keys, state_width=state_width(census))

    def whole(end: str) -> pl.Expr:
        # A place with nobody has no width in logs.
        municipal = pl.when(_PEOPLE > 0).then((pl.col(end) / _PEOPLE).log())
        share_out = pl.when(pl.len().over(keys) == 1).then(0).otherwise(municipal)
        return _combined(share_out, pl.col("state_width"))

    return (
        rows.join(widths, on=keys, validate="m:1", maintain_order="left")
        .with_columns(*_ends(whole("lower"), whole("upper")))
        .drop("state_width")
    )


def _years_since(census: int) -> pl.Expr:
    return pl.when(pl.col("year") > census).then(pl.col("year") - census)


def _own_width(census: int, own: OwnError) -> pl.Expr:
    of_usual_state = _combined(pl.lit(own.at_census), own.per_year * _years_since(census))
    return of_usual_state * (_PEOPLE.clip(_SMALLEST_STATE) / _USUAL_STATE) ** own.size_power


def _common_width(census: int) -> pl.Expr:
    return _COMMON_PER_YEAR * _years_since(census)


def _combined(one: pl.Expr, other: pl.Expr) -> pl.Expr:
    """The width of the sum of two independent errors."""
    return (one**2 + other**2).sqrt()


def _ends(below: pl.Expr, above: pl.Expr) -> tuple[pl.Expr, pl.Expr]:
    lower = (_PEOPLE * (-below).exp()).round().cast(pl.Int64)
    upper = (_PEOPLE * above.exp()).round().cast(pl.Int64)
    return lower.alias("total_lower"), upper.alias("total_upper")
