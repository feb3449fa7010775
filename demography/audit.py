"""The likely cause of each gap between an estimate and IBGE's release. The first that fits:

matches      the gap is at most one person, or 0.1%
court        IBGE's list holds a court's figure for the place
boundary     the place's boundary moved
method       the edition as a whole does not follow the release
offsetting   its neighbours are off by as many people, the other way
unexplained  none of these
"""

from collections.abc import Collection

import polars as pl

from povo.demography.geography import CODE, state_of

_ROUNDING, _CLOSE = 1, 0.001
# With gaps in more than this part of the places whose boundary stood still, the method is at
# fault. Of IBGE's releases since 2002, AiBi has them in up to 17% or else in over 44%.
_LOOSE = 1 / 3
# In such an edition, only a gap beyond this quantile of those places' is put down to a boundary.
_USUAL = 0.95
# Gaps offset each other if they leave no more than two people, or this part of the gap.
_LEFT_PEOPLE, _LEFT_PART = 2, 0.02
# In degrees, about a kilometre: a simplified outline may fall short of its neighbour's.
_MARGIN = 0.01

_GAP, _ERROR = pl.col("difference"), pl.col("error").abs()


def with_causes(
    gaps: pl.DataFrame, moved: Collection[int], by_court: Collection[int], meshes: pl.DataFrame
) -> pl.DataFrame:
    """`gaps`, which has each place's `difference` and `error`, with its `cause`."""
    matches = (_GAP.abs() <= _ROUNDING) | (_ERROR <= _CLOSE).fill_null(False)
    has_moved = pl.col(CODE).is_in(list(moved))
    fits = {"matches": matches, "court": pl.col(CODE).is_in(list(by_court))}

    unmoved = gaps.filter(~has_moved)
    if unmoved.filter(~matches).height > _LOOSE * unmoved.height:
        stands_out = _ERROR.gt(unmoved.select(_ERROR.quantile(_USUAL)).item())
        fits |= {"boundary": has_moved & stands_out, "method": pl.lit(True)}
    else:
        offsetting = pl.col(CODE).is_in(_offsetting(gaps.filter(_GAP.abs() > _ROUNDING), meshes))
        fits |= {"boundary": has_moved, "offsetting": offsetting, "unexplained": pl.lit(True)}
    first_that_fits = pl.coalesce(pl.when(does).then(pl.lit(cause)) for cause, does in fits.items())
    return gaps.with_columns(cause=first_that_fits)


def _offsetting(gaps: pl.DataFrame, meshes: pl.DataFrame) -> list[int]:
    """The places whose gap is cancelled by one neighbour's or by all, and those neighbours.

    Where an outline is lacking, any one place of the state may be the neighbour.
    """
    places = gaps.select(CODE, state_of(), _GAP)
    places = places.join(_boxes(meshes.join(places, CODE, "semi")), CODE, "left", validate="1:1")
    other_gap, other_code = pl.col("difference_other"), pl.col(f"{CODE}_other")
    touch = pl.all_horizontal(
        pl.col("west") <= pl.col("east_other"),
        pl.col("east") >= pl.col("west_other"),
        pl.col("south") <= pl.col("north_other"),
        pl.col("north") >= pl.col("south_other"),
    )
    pairs = places.join(places, "state_code", suffix="_other").filter(pl.col(CODE) != other_code)

    def cancels(people: pl.Expr) -> pl.Expr:
        return (_GAP + people).abs() <= pl.max_horizontal(_LEFT_PEOPLE, _LEFT_PART * _GAP.abs())

    by_one = pairs.filter(touch.fill_null(True), cancels(other_gap))
    by_all = pairs.filter(touch).filter(cancels(other_gap.sum().over(CODE)))
    return pl.concat([by_one, by_all]).select(pl.col(CODE).append(other_code))[CODE].to_list()


def _boxes(meshes: pl.DataFrame) -> pl.DataFrame:
    """The rectangle round each outline. Places whose rectangles touch count as neighbours."""
    numbers = pl.col("geometry").str.extract_all(r"-?\d[\d.eE+-]*").cast(pl.List(pl.Float64))
    x, y = numbers.list.gather_every(2), numbers.list.gather_every(2, offset=1)
    return meshes.select(
        CODE,
        west=x.list.min() - _MARGIN,
        east=x.list.max() + _MARGIN,
        south=y.list.min() - _MARGIN,
        north=y.list.max() + _MARGIN,
    )
