"""Share the states out among their municipalities, on the edition's map."""

from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import Period, aibi, as_bases, coefficients, limits
from povo.demography.boundaries import move
from povo.demography.calibration import admit
from povo.demography.geography import CODE, state_of
from povo.demography.grouping import grouped_bases
from povo.demography.rounding import apportion, whole_states
from povo.demography.shares import state_sums
from povo.schemas.edition import Edition
from povo.schemas.problems import Notice
from povo.schemas.settings import Method
from povo.tasks.estimate.bands import with_bands
from povo.tasks.estimate.bases import Bases
from povo.tasks.estimate.indicators import indicator_estimates
from povo.tasks.toolkit.notices import notice, some_places
from povo.tasks.toolkit.step import step

_BANDED = ["population", "lower", "upper"]


@dataclass(frozen=True)
class Estimates:
    """The municipalities on the edition's map, in every year from the earlier census on."""

    period: Period
    # municipality_code, state_code, year, population, lower, upper (whole), estimate (unrounded).
    populations: pl.DataFrame
    # The states' totals, which differ from the projection where people crossed a state line.
    totals: pl.DataFrame
    # The columns of the output table `trends`, and the censuses' urban shares.
    trends: pl.DataFrame
    # The points that the AiBi lines go through, on the map of the bases.
    line: pl.DataFrame
    # municipality_code, state_code, year, rule.
    limits: pl.DataFrame
    # The indicator method's weights, when it is the method.
    weights: pl.DataFrame | None
    notices: tuple[Notice, ...]


@step("Estimate the municipalities")
def estimate_municipalities(edition: Edition, bases: Bases, method: Method) -> Estimates:
    period, pending = bases.period, bases.moves.filter(~pl.col("held"))
    line = _grouped(bases) if method == "aibi-grouped" else bases.line
    notices: list[Notice] = []
    weights = None
    if method == "indicators":
        made = indicator_estimates(edition, bases)
        estimates, weights, notices = made.populations, made.weights, list(made.notices)
    else:
        estimates = aibi(line, bases.totals, period)
    if method == "aibi-grouped":
        # Between the censuses each place's own counts are known, so no group stands in for them.
        between = aibi(bases.line, bases.totals.filter(pl.col("year") < period.later), period)
        estimates = pl.concat([between, estimates.filter(pl.col("year") >= period.later)])
    limited = limits(estimates, CODE, "state_code")

    estimates = with_bands(estimates, edition, bases, method)
    estimates = move(estimates, pending, _BANDED)
    newcomers = _known_only_from_releases(edition, estimates, bases)
    if not newcomers.is_empty():
        estimates = admit(estimates, newcomers, _BANDED)
        notices.append(notice("from_release", places=some_places(newcomers[CODE], edition.names)))
    totals = whole_states(state_sums(estimates))
    trends = _trends(bases, line, pending, newcomers)
    return Estimates(
        period, _rounded(estimates, totals), totals, trends, line, limited, weights, tuple(notices)
    )


def _grouped(bases: Bases) -> pl.DataFrame:
    counts = as_bases(bases.counts, bases.period).select(
        CODE, earlier_count="earlier", later_count="later"
    )
    grouped = grouped_bases(bases.line.join(counts, on=CODE, validate="1:1"))
    return grouped.select(bases.line.columns)


def _known_only_from_releases(
    edition: Edition, estimates: pl.DataFrame, bases: Bases
) -> pl.DataFrame:
    """The codes in each state's newest release that no census or change has, with their share."""
    totals = state_sums(estimates).rename({"population": "total"})
    return (
        edition.official_estimates.with_columns(state_of())
        .filter(pl.col("year") >= bases.period.later)
        .filter(pl.col("year") == pl.col("year").max().over("state_code"))
        .join(estimates.filter(year=bases.period.later), on=CODE, how="anti")
        .join(edition.boundary_changes, left_on=CODE, right_on="from_code", how="anti")
        .join(totals, on=["state_code", "year"], validate="m:1")
        .select(CODE, share=pl.col("population") / pl.col("total"))
    )


def _rounded(estimates: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    keys = ["state_code", "year"]
    estimates = estimates.with_columns(state_of(), estimate="population").join(
        totals.rename({"population": "total"}), on=keys, validate="m:1"
    )
    return (
        apportion(estimates, "population", "total", keys, [CODE])
        .with_columns(
            lower=pl.col("lower").round().cast(pl.Int64).clip(None, "population"),
            upper=pl.col("upper").round().cast(pl.Int64).clip("population", None),
        )
        .drop("total")
        .sort(CODE, "year")
    )


def _trends(
    bases: Bases, line: pl.DataFrame, pending: pl.DataFrame, newcomers: pl.DataFrame
) -> pl.DataFrame:
    """Every step's figures, moved onto the edition's map. A move is linear, so a line stays one."""

    def by_census(frame: pl.DataFrame, name: str) -> pl.DataFrame:
        return pl.concat(
            frame.select(CODE, pl.lit(year, pl.Int64).alias("year"), pl.col(census).alias(name))
            for census, year in bases.period._asdict().items()
        )

    steps = (
        by_census(line, "population")
        .join(by_census(bases.adjusted, "adjusted"), on=[CODE, "year"], validate="1:1")
        .join(bases.counts.rename({"population": "count"}), on=[CODE, "year"], validate="1:1")
    )
    steps = move(steps, pending, ["population", "adjusted", "count", "urban"])
    points = admit(steps, newcomers, ["population"]).with_columns(state_of())
    trends = coefficients(as_bases(points, bases.period)).rename(
        {"earlier": "earlier_base", "later": "later_base"}
    )
    for census, year in bases.period._asdict().items():
        share = (pl.col("urban") / pl.col("count")).fill_nan(None).clip(0, 1)
        figures = steps.filter(year=year).select("count", "adjusted", CODE, share=share)
        figures = figures.select(CODE, pl.exclude(CODE).name.prefix(f"{census}_"))
        trends = trends.join(figures, on=CODE, how="left", validate="1:1")
    if bases.release is None:
        return trends.with_columns(release_population=pl.lit(None, pl.Int64))
    release = bases.release.select(CODE, release_population="population")
    return trends.join(release, on=CODE, how="left", validate="1:1")
