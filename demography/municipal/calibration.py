"""Make the AiBi lines pass through an earlier official release, and so carry it forward.

A release has `municipality_code` and `population`, for one `year`.
"""

import polars as pl

from povo.demography.aibi import Period, aibi, pace
from povo.demography.geography import CODE, state_of
from povo.demography.shares import share_of, state_sums

# Below this pace the state has grown too little for a release to show a slope. Set by judgement.
LEAST_PACE = 0.1
# A line that would multiply or divide the earlier census by more than this shows a moved boundary.
FURTHEST_CENSUS = 2


def calibrate(
    bases: pl.DataFrame,
    totals: pl.DataFrame,
    period: Period,
    release: pl.DataFrame,
    census_is_exact: bool,
) -> pl.DataFrame:
    """New `earlier` and `later` figures, whose line gives each place its share in the release.

    With `census_is_exact` the adjusted later census is IBGE's own, so the line through it and
    the release is IBGE's line. Otherwise, or where that line would halve or double the earlier
    census (a boundary moved), the release gives the level and the censuses give the slope.
    The column `through_both` says which it was.
    """
    year = release["year"][0]
    totals = totals.filter(pl.col("year").is_between(period.later, year))
    expected = aibi(bases, totals, period).filter(year=year).select(CODE, expected="population")
    # All in shares of the state: the two censuses', the release's, and the change between censuses.
    s0, s1, level, slope = pl.col("s0"), pl.col("s1"), pl.col("level"), pl.col("slope")
    release_pace = pl.col("pace")

    from_release = (level - s1) / release_pace
    is_plausible = (s1 - from_release).is_between(s0 / FURTHEST_CENSUS, s0 * FURTHEST_CENSUS)
    shows_slope = census_is_exact & (release_pace >= LEAST_PACE) & is_plausible
    scale = pl.when(pl.col("expected") > 0).then(level / share_of("expected", "state_code"))
    scaled = (s1 - s0) * scale.fill_null(0)

    # The line has the release's level at its pace, the later census at 0 and the earlier at −1.
    later_share = (level - release_pace * slope).clip(0)
    earlier_share = (level - (release_pace + 1) * slope).clip(0)
    return (
        bases.join(expected, on=CODE, validate="1:1")
        .join(release.select(CODE, "population"), on=CODE, how="left", validate="1:1")
        .join(pace(bases, totals, period).filter(year=year), "state_code", validate="m:1")
        .sort(CODE)
        .with_columns(
            s0=share_of("earlier", "state_code"),
            s1=share_of("later", "state_code"),
            level=share_of(pl.coalesce("population", "expected"), "state_code"),
        )
        .with_columns(through_both=shows_slope.fill_null(False))
        .with_columns(slope=pl.when("through_both").then(from_release).otherwise(scaled))
        # Shares add up to one in every year only if their slopes add up to nothing.
        .with_columns(slope=slope - level * slope.sum().over("state_code"))
        .with_columns(
            earlier=earlier_share * pl.col("earlier").sum().over("state_code"),
            later=later_share * pl.col("later").sum().over("state_code"),
        )
        .select(*bases.columns, "through_both")
    )


def newcomer_shares(released: pl.DataFrame, estimates: pl.DataFrame) -> pl.DataFrame:
    """The `share` that each `released` figure is of its state's `estimates` in that year."""
    totals = state_sums(estimates).rename({"population": "total"})
    return (
        released.with_columns(state_of())
        .join(totals, on=["state_code", "year"], validate="m:1")
        .select(CODE, share=pl.col("population") / pl.col("total"))
    )


def add_newcomers(frame: pl.DataFrame, newcomers: pl.DataFrame, values: list[str]) -> pl.DataFrame:
    """Add `newcomers` (`municipality_code`, `share`) at a constant share of their states.

    Nothing says where their people came from, so every other place of the state gives its part.
    """
    newcomers = newcomers.with_columns(state_of())
    taken = newcomers.group_by("state_code").agg(taken=pl.col("share").sum())
    entered = newcomers.join(state_sums(frame), on="state_code", validate="m:m").select(
        CODE, "year", population=pl.col("population") * pl.col("share")
    )
    others = (
        frame.with_columns(state_of())
        .join(taken, on="state_code", how="left", validate="m:1")
        .select(CODE, "year", pl.col(values) * (1 - pl.col("taken").fill_null(0)))
    )
    return pl.concat([others, entered], how="diagonal").sort(CODE, "year")
