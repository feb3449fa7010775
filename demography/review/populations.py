"""Which census counts and releases are in doubt.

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

from povo.demography.review.doubts import NEVER, Limits, doubted, judged
from povo.demography.review.steps import GROWTH, SETTLED, SPAN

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
# What can be believed of a step from before the country was `SETTLED`.
_ON_THE_FRONTIER = 100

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
    on_frontier = (pl.col("earlier_year") < SETTLED) & may_be_real
    # A census may find a place empty: not yet settled, or under a reservoir.
    is_empty = (pl.col("is_census") & (_VALUE == 0)) | (
        pl.col("earlier_is_census") & (pl.col("earlier") == 0)
    )
    believable = pl.when(on_frontier).then(_ON_THE_FRONTIER).otherwise(believable)
    return Limits(ordinary, pl.when(is_empty).then(NEVER).otherwise(believable))


def _blames_earlier(odd: pl.DataFrame, steps: pl.DataFrame) -> pl.Series:
    """Of a step's two figures, the user's is doubted before IBGE's. Of two alike, it is the one
    that its other steps bear out less. An earliest figure is taken to be just ordinary.

    A latest figure is doubted unless the one before it made a leap of about the same size.
    A count of the frontier years is doubted unless nothing bears the later one out.
    """
    ends = pl.concat(
        steps.select("strain", "factor", figure=end, other_end=other)
        for end, other in (("id", "earlier_id"), ("earlier_id", "id"))
    )

    def with_other_steps(rows: pl.DataFrame, name: str, end: str, other: str) -> pl.DataFrame:
        """With the least strain and the widest factor among the other steps of that end."""
        elsewhere = (
            odd.select("step", figure=end, across=other)
            .join(ends, "figure", validate="m:m")
            .filter(pl.col("other_end").ne_missing(pl.col("across")))
            .group_by("step")
            .agg(pl.col("strain").min(), pl.col("factor").max())
        )
        return rows.join(elsewhere, "step", "left", suffix=f"_{name}", maintain_order="left")

    rows = with_other_steps(odd, "before", "earlier_id", "id")
    rows = with_other_steps(rows, "after", "id", "earlier_id")
    before, after = pl.col("strain_before").fill_null(1), pl.col("strain_after")
    is_weaker = (
        pl.when(pl.col("earlier_year") < SETTLED)
        .then(after.fill_null(1) <= 1)
        .when(after.is_null())
        .then((before > 1) & (pl.col("factor_before") > pl.col("factor").sqrt()))
        .otherwise(before > after)
    )
    is_users = pl.col("earlier_is_users")
    blames = pl.when(is_users == pl.col("is_users")).then(is_weaker).otherwise(is_users)
    return rows.select(blames.fill_null(False)).to_series()
