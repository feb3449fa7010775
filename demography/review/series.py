"""Which tables of populations are not IBGE's series, whatever they are called."""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.review.doubts import factor
from povo.demography.review.steps import ENOUGH_PLACES, GROWTH, SETTLED, SPAN

# A table corrects IBGE's if it differs in half of the places at most, and in this many at most.
_MOST_CORRECTIONS = 500
# On another map, a smaller difference than this is rounding.
_ROUNDING = 1.001
# In logs. The median place of a release lies this near to what was expected of it: IBGE's have
# been up to 0.6% away. Each year more between the two adds half as much, and a table of n places
# may lie further by `_CHANCE` / √n.
_NEAR, _CHANCE = 0.01, 0.25
# In logs, how much the median place may grow: at once, and with each year.
_RELEASE_GROWTH, _CENSUS_GROWTH, _GROWTH_A_YEAR = 0.04, 0.2, 0.03

# What tells one table of figures from another.
TABLE = ["file", "is_census", "year", "boundary_year"]
_BASIS, _VALUE, _IBGE = pl.col("basis"), pl.col("value"), pl.col("ibge_population")


def other_series(figures: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    """The tables, by `file`, `is_census`, `year` and `boundary_year`, that are not IBGE's.

    `basis` says how that shows. It `contradicts` IBGE's in `count` of its `places`. Or, beside
    `other_year`, its `level` has a `growth` too great, its `shares` a `gap` too wide, or it
    `repeats` that year in `count` places.
    """
    earlier = figures.select(pl.col("id", "is_users", "file").name.prefix("earlier_"))
    is_alone = (pl.col("ibge_file") == pl.col("file")).fill_null(True)
    steps = steps.filter(is_alone).join(earlier, "earlier_id", validate="m:1")
    # A file in IBGE's layout is doubted only as a release, and only beside IBGE's other figures.
    follows_ibges = ~pl.col("is_census") & ~pl.col("earlier_is_users")
    found = pl.concat(
        [
            _contradicting(figures, steps),
            _out_of_line(steps.filter(pl.col("is_users") | follows_ibges)),
        ],
        how="diagonal_relaxed",
    )
    whose = figures.group_by(TABLE).agg(pl.col("is_users", "is_used").any())
    return found.unique(TABLE, keep="first").join(whose, TABLE, validate="1:1")


def _contradicting(figures: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    """Those that differ from most of IBGE's figures of their year, in the states they cover."""
    on_same_map = figures.filter(_VALUE != _IBGE).with_columns(other_file="ibge_file")
    restated = steps.filter(
        _BASIS == "other_map",
        pl.col("is_users") & ~pl.col("earlier_is_users"),
        factor(_VALUE, pl.col("earlier")) > _ROUNDING,
    ).with_columns(other_file="earlier_file")
    differing = pl.concat(
        rows.select(*TABLE, "other_file", state_of(), is_same_map=is_same_map)
        for rows, is_same_map in ((on_same_map, True), (restated, False))
    )
    places = figures.group_by(state_of(), "is_census", "year").agg(places=pl.col(CODE).n_unique())
    count = pl.col("count")
    return (
        differing.group_by(*TABLE, "state_code")
        .agg(pl.col("other_file").max(), count=pl.len(), corrections=pl.col("is_same_map").sum())
        .join(places, ["state_code", "is_census", "year"], validate="m:1")
        .group_by(TABLE)
        .agg(pl.col("other_file").max(), pl.col("count", "corrections", "places").sum())
        .filter(count >= ENOUGH_PLACES)
        .filter((count > pl.col("places") / 2) | (pl.col("corrections") > _MOST_CORRECTIONS))
        .select(*TABLE, "other_file", "count", "places", basis=pl.lit("contradicts"))
    )


def _out_of_line(steps: pl.DataFrame) -> pl.DataFrame:
    """Those whose median place is not where the figures before would put it."""

    def gap(expected: str) -> pl.Expr:
        return factor(_VALUE, pl.col(expected)).log().median()

    medians = (
        steps.filter(_BASIS != "other_map", pl.col("earlier_year") >= SETTLED)
        .group_by(TABLE)
        .agg(
            places=pl.len(),
            is_yearly=(_BASIS == "release").all(),
            other_year=pl.col("earlier_year").max(),
            span=SPAN.median(),
            growth=GROWTH.median(),
            gap=pl.min_horizontal(gap("carried"), gap("trend")),
            count=_VALUE.filter(pl.col("earlier") == _VALUE).n_unique(),
        )
        .filter(pl.col("places") >= ENOUGH_PLACES)
    )
    is_yearly, span = pl.col("is_yearly"), pl.col("span")
    chance = _CHANCE / pl.col("places").sqrt()
    at_once = pl.when(is_yearly).then(_RELEASE_GROWTH + chance).otherwise(_CENSUS_GROWTH)
    basis = (
        pl.when(pl.col("growth").abs() > at_once + _GROWTH_A_YEAR * span)
        .then(pl.lit("level"))
        .when(is_yearly & (pl.col("gap") > _NEAR * (span + 1) / 2 + chance))
        .then(pl.lit("shares"))
        .when(pl.col("count") > pl.col("places") / 2)
        .then(pl.lit("repeats"))
    )
    return medians.with_columns(basis=basis, growth=pl.col("growth").exp() - 1).drop_nulls("basis")
