"""Pair each census count and release with an earlier figure of its place.

    carried  = earlier × the median ratio in its state
    expected = anything between that, that with the place's own trend, and those with the
               people whom the boundary changes on file moved

A figure has `id`, `municipality_code`, `year`, `boundary_year`, `is_census` and `value`. A step has
the later figure's columns, and `earlier`, `earlier_id`, `earlier_year`, `earlier_map`, `basis`,
`carried`, `trend`, `moved` and `expected`. Its `basis` is one of these:

    other_map   a census, and the same census on the map before
    census      a census, and the census before
    release     a release, and the release or census before
    recount     the same, with a count of the people between the two that is not on file
"""

import polars as pl

from povo.demography.calendar import CENSUS_YEARS, CONTAGEM_YEARS, MAP_CLOSES
from povo.demography.geography import CODE, state_of
from povo.demography.review.doubts import FEW, nearest, neighbour

# A median of fewer places than this would follow a slip.
ENOUGH_PLACES = 6
# Until then frontier towns were founded, and others were cut to a fraction of their land.
SETTLED = 2000
# In logs, the most that a state's median place is taken to grow: at once, and with each year.
_MOST_GROWTH, _MOST_GROWTH_A_YEAR = 0.1, 0.04
# In logs a year, the most of a place's own trend that is expected to go on.
_MOST_TREND = 0.05
_EARLIER = {
    "id": "earlier_id",
    "year": "earlier_year",
    "boundary_year": "earlier_map",
    "value": "earlier",
}

SPAN = pl.col("year") - pl.col("earlier_year")
GROWTH = ((pl.col("value") + FEW) / (pl.col("earlier") + FEW)).log()


def steps_between(figures: pl.DataFrame, changes: pl.DataFrame) -> pl.DataFrame:
    figures = figures.sort(CODE, "year", "boundary_year")
    censuses = figures.filter("is_census")
    between_censuses = _carried(_between_censuses(censuses))
    yearly = _with_trend(_carried(_yearly(figures)), between_censuses)
    found = pl.concat([_carried(_between_maps(censuses)), between_censuses, yearly], how="diagonal")
    moved = transfers(found, figures, changes).group_by("id", "basis").agg(pl.col("moved").sum())
    found = found.join(moved, ["id", "basis"], "left", validate="1:1", maintain_order="left")

    carried, trend, people = pl.col("carried"), pl.col("trend"), pl.col("moved")
    is_new = pl.col("earlier_id").is_null()
    between = nearest(pl.col("value"), carried, trend, carried + people, trend + people)
    return found.with_columns(
        expected=pl.when(is_new).then(people).otherwise(between.clip(lower_bound=0))
    ).drop_nulls("expected")


def transfers(found: pl.DataFrame, figures: pl.DataFrame, changes: pl.DataFrame) -> pl.DataFrame:
    """The people `moved` into (or out of) a step's place by each `change` that it may hold.

    A reissue may hold a change that is dated after its year's map, so a year more is allowed.
    """
    month, day = MAP_CLOSES
    after = pl.date(pl.col("earlier_map"), month, day)
    until = pl.date(pl.col("boundary_year") + 1, month, day)
    ends = pl.concat(
        changes.with_row_index("change").with_columns(pl.col(end).alias(CODE), sign=sign)
        for end, sign in (("from_code", -1), ("to_code", 1))
    ).select(CODE, "change", "effective_date", "from_code", "population", "share", "sign")
    origins = figures.select(
        from_code=CODE, earlier_year="year", earlier_map="boundary_year", origin="value"
    ).filter(pl.col("from_code").is_in(changes["from_code"].implode()))
    people = pl.coalesce("population", pl.col("share") * pl.col("origin"))
    return (
        found.join(ends, CODE, validate="m:m")
        .filter(pl.col("effective_date").is_between(after, until, "right"))
        .join(origins, ["from_code", "earlier_year", "earlier_map"], "left", validate="m:m")
        .select("id", "basis", "change", moved=pl.col("sign") * people)
        .drop_nulls("moved")
    )


def _after_the_last(figures: pl.DataFrame, series: list[str]) -> pl.DataFrame:
    return figures.with_columns(
        neighbour(column, -1, series).alias(name) for column, name in _EARLIER.items()
    )


def _between_maps(censuses: pl.DataFrame) -> pl.DataFrame:
    pairs = _after_the_last(censuses, [CODE, "year"]).drop_nulls("earlier")
    return pairs.with_columns(basis=pl.lit("other_map"))


def _between_censuses(censuses: pl.DataFrame) -> pl.DataFrame:
    """The census before is taken on the nearest map."""
    earlier = censuses.select(CODE, *_EARLIER).rename(_EARLIER)
    return (
        censuses.join(earlier, CODE, validate="m:m")
        .filter(SPAN > 0)
        .sort("id", SPAN, (pl.col("boundary_year") - pl.col("earlier_map")).abs(), "earlier_map")
        .filter(pl.col("id").is_first_distinct())
        .with_columns(basis=pl.lit("census"))
    )


def _yearly(figures: pl.DataFrame) -> pl.DataFrame:
    """A place's first release follows nobody, in the year that the rest of its state follows."""
    on_first_map = figures.filter(neighbour("year", -1, [CODE, "year"]).is_null())
    pairs = _after_the_last(on_first_map, [CODE]).filter(~pl.col("is_census"))
    then = pl.col("earlier_year", "earlier_map")
    pairs = pairs.with_columns(then.fill_null(then.max().over(state_of(), "year")))
    is_recounted = pl.any_horizontal(
        (pl.col("earlier_year") < year) & (year < pl.col("year"))
        for year in (*CENSUS_YEARS, *CONTAGEM_YEARS)
    )
    basis = pl.when(is_recounted).then(pl.lit("recount")).otherwise(pl.lit("release"))
    return pairs.drop_nulls("earlier_year").with_columns(basis=basis)


def _carried(pairs: pl.DataFrame) -> pl.DataFrame:
    most = _MOST_GROWTH + _MOST_GROWTH_A_YEAR * SPAN
    median = pl.when(GROWTH.count() >= ENOUGH_PLACES).then(GROWTH.median())
    in_state = median.over(state_of(), "year", "boundary_year", "earlier_year").fill_null(0)
    return pairs.with_columns(carried=pl.col("earlier") * in_state.clip(-most, most).exp())


def _with_trend(yearly: pl.DataFrame, between_censuses: pl.DataFrame) -> pl.DataFrame:
    """The trend is how much faster than its state the place grew up to the last census."""
    beyond_state = ((pl.col("value") + FEW) / (pl.col("carried") + FEW)).log() / SPAN
    rates = between_censuses.sort("year", "boundary_year").select(
        CODE, "year", rate=beyond_state.clip(-_MOST_TREND, _MOST_TREND)
    )
    return (
        yearly.sort("year")
        .join_asof(rates, on="year", by=CODE, check_sortedness=False)
        .with_columns(trend=pl.col("carried") * (pl.col("rate") * SPAN).exp())
        .drop("rate")
    )
