"""Which census counts and releases are in doubt, and which tables are not what they claim.

The limits were set from IBGE's own history, 1991 to 2025, so that none of it is unbelievable:

    between                                  past 1.25 times     worst
    a release and the one before             0 to 15 a year      2.1 times
    those across the Contagem of 2007        335                 3.9 times
    one census on two maps                   0 to 59             2.0 times
    two censuses, from 2000 on               about 400           3.1 times
    1991 and 2000                            about 850           a third, and 46 times

Besides the columns that `steps.py` names, a figure has `is_users` and `is_used`.
"""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.review.doubts import NEVER, Limits, doubted, factor, judged
from povo.demography.review.steps import ENOUGH_PLACES, GROWTH, SPAN

# Between two releases. Where the edition rests on the later, or on a census before it, a smaller
# step is listed too.
YEARLY, CLOSELY = Limits(1.25, 2.5), 1.05
_BETWEEN_MAPS = Limits(1.25, 4)
_BETWEEN_CENSUSES = Limits(2, 4)
_ACROSS_A_RECOUNT = Limits(2, 6)
# Each year more between two releases widens their limits by this much.
_WIDER_A_YEAR = Limits(1.02, 1.1)
# And the first by this much, where no two censuses give the place's own trend.
_WITH_NO_TREND = 1.07
# Until then frontier towns were founded, and others were cut to a fraction of their land.
_SETTLED, _ON_THE_FRONTIER = 2000, 100

# A table corrects IBGE's if it differs in half of the places at most, and in this many at most.
_MOST_CORRECTIONS = 500
# On another map, a smaller difference than this is rounding.
_ROUNDING = 1.001
# In logs. The median place of a release lies this near to what was expected of it: IBGE's have
# been up to 0.6% away. Each year more between the two adds half as much, and a table of n places
# may lie further by `_CHANCE` / √n.
_NEAR, _CHANCE = 0.01, 0.2
# In logs, how much the median place may grow: at once, and with each year.
_RELEASE_GROWTH, _CENSUS_GROWTH, _GROWTH_A_YEAR = 0.04, 0.2, 0.025

# What tells one table of figures from another.
TABLE = ["file", "is_census", "year", "boundary_year"]
_BASIS, _VALUE, _IBGE = pl.col("basis"), pl.col("value"), pl.col("ibge_population")


def doubted_populations(figures: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    """Each figure that is to blame for a step that is not ordinary, with its worst such step.

    Its `strain` is the log of its factor, over that of the ordinary limit.
    `other`, `other_year` and `other_map` are those of the figure at the step's other end.
    """
    earlier = figures.select(
        pl.col("id", "is_users", "is_used", "is_census").name.prefix("earlier_")
    )
    steps = steps.join(earlier, "earlier_id", "left", validate="m:1")
    steps = steps.with_columns(**_limits()._asdict())
    steps = judged(steps, Limits(pl.col("ordinary"), pl.col("believable"))).with_columns(
        strain=pl.col("factor").log() / pl.col("ordinary").log()
    )
    odd = steps.filter("is_unusual").with_row_index("step")
    odd = odd.with_columns(blames_earlier=_blames_earlier(odd, steps))
    verdict = ("basis", "factor", "strain", "is_unbelievable")
    forward = odd.filter(~pl.col("blames_earlier")).select(
        "id",
        *verdict,
        "expected",
        other="earlier",
        other_year="earlier_year",
        other_map="earlier_map",
    )
    backward = odd.filter("blames_earlier").select(
        *verdict,
        id="earlier_id",
        expected=_VALUE * (pl.col("earlier") / pl.col("carried")).fill_nan(1),
        other="value",
        other_year="year",
        other_map="boundary_year",
    )
    worst_first = pl.concat([forward, backward], how="diagonal").sort(
        "is_unbelievable", "factor", "other_year", descending=True
    )
    return figures.join(worst_first.unique("id", keep="first"), "id", validate="1:1")


def corrections(figures: pl.DataFrame) -> pl.DataFrame:
    """Every figure that takes the place of another of IBGE's, however near it is."""
    rows = figures.filter(_VALUE != _IBGE).with_columns(expected=_IBGE, basis=pl.lit("correction"))
    return doubted(rows, Limits(0, YEARLY.believable))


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


def _limits() -> Limits:
    """Those of each step."""
    more_years = (SPAN - 1).clip(lower_bound=0)
    is_used = pl.col("is_used") | (pl.col("earlier_is_used") & pl.col("earlier_is_census"))
    wider = (
        pl.when(pl.col("trend").is_null()).then(_WITH_NO_TREND).otherwise(_WIDER_A_YEAR.ordinary)
    )
    yearly = Limits(
        pl.when(is_used).then(CLOSELY).otherwise(YEARLY.ordinary) * wider**more_years,
        YEARLY.believable * _WIDER_A_YEAR.believable**more_years,
    )
    ordinary, believable = (
        pl.when(_BASIS == "other_map")
        .then(_BETWEEN_MAPS[which])
        .when(_BASIS == "census")
        .then(_BETWEEN_CENSUSES[which])
        .when(_BASIS == "recount")
        .then(pl.max_horizontal(_ACROSS_A_RECOUNT[which], yearly[which]))
        .otherwise(yearly[which])
        for which in range(len(yearly))
    )
    may_be_real = (GROWTH > 0) | (pl.col("earlier_map") != pl.col("boundary_year"))
    on_frontier = (pl.col("earlier_year") < _SETTLED) & may_be_real
    # A census may find a place empty: not yet settled, or under a reservoir.
    is_empty = (pl.col("is_census") & (_VALUE == 0)) | (
        pl.col("earlier_is_census") & (pl.col("earlier") == 0)
    )
    believable = pl.when(on_frontier).then(_ON_THE_FRONTIER).otherwise(believable)
    return Limits(ordinary, pl.when(is_empty).then(NEVER).otherwise(believable))


def _blames_earlier(odd: pl.DataFrame, steps: pl.DataFrame) -> pl.Series:
    """Of a step's two figures, the user's is doubted before IBGE's. Of two alike, it is the one
    that its other steps bear out less; one with no other is taken to be just ordinary.
    A count of the frontier years is the weaker, unless nothing bears the later one out.
    """
    steps = steps.select("id", "earlier_id", "strain")
    ends = pl.concat(
        steps.with_columns(figure=end, other_end=other)
        for end, other in (("id", "earlier_id"), ("earlier_id", "id"))
    ).select("figure", "other_end", "strain")

    def least_strain(end: str, other: str) -> pl.Series:
        elsewhere = (
            odd.select("step", figure=end, across=other)
            .join(ends, "figure", validate="m:m")
            .filter(pl.col("other_end").ne_missing(pl.col("across")))
            .group_by("step")
            .agg(pl.col("strain").min())
        )
        found = odd.select("step").join(elsewhere, "step", "left", maintain_order="left")
        return found["strain"].fill_null(1)

    of_earlier, of_later = least_strain("earlier_id", "id"), least_strain("id", "earlier_id")
    on_frontier = pl.col("earlier_year") < _SETTLED
    is_weaker = pl.when(on_frontier).then(of_later <= 1).otherwise(of_earlier > of_later)
    is_users = pl.col("earlier_is_users")
    blames = pl.when(is_users == pl.col("is_users")).then(is_weaker).otherwise(is_users)
    return odd.select(blames.fill_null(False)).to_series()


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
        steps.filter(_BASIS != "other_map", pl.col("earlier_year") >= _SETTLED)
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
