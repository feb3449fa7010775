"""Share the states out among their municipalities, on the edition's map."""

from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import Period, aibi, limits
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move
from povo.demography.municipal import intervals, trends
from povo.demography.municipal.calibration import add_newcomers, newcomer_shares
from povo.demography.municipal.damped_trend import trend
from povo.demography.municipal.grouping import grouped_aibi, grouped_line
from povo.demography.municipal.indicators.model import TrainingData, held_out
from povo.demography.municipal.past_periods import past_periods
from povo.demography.rounding import whole_municipalities, whole_states
from povo.demography.shares import state_sums
from povo.schemas.edition import Edition
from povo.schemas.settings.run import Method
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.bases import Bases
from povo.tasks.estimate.indicators import indicator_estimates, training_data
from povo.tasks.toolkit.lists import some_places
from povo.tasks.toolkit.step import step

_BANDED = ["population", "lower", "upper"]


@dataclass(frozen=True, kw_only=True)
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
    notices: tuple[Text, ...]


@step(TEXTS("step.municipalities"))
def estimate_municipalities(edition: Edition, bases: Bases, method: Method) -> Estimates:
    period, pending = bases.period, bases.moves.filter(~pl.col("in_release"))
    line, training, weights, notices = bases.line, None, None, []
    match method:
        case "aibi":
            estimates = aibi(line, bases.totals, period)
        case "aibi-grouped":
            line = grouped_line(bases.line, bases.counts, period)
            estimates = grouped_aibi(bases.line, line, bases.totals, period)
        case "trend":
            estimates = trend(bases.adjusted, bases.totals, period)
        case "indicators":
            training = training_data(edition, bases)
            made = indicator_estimates(edition, bases, training)
            estimates, weights, notices = made.populations, made.weights, list(made.notices)
    limited = limits(estimates, CODE, "state_code")

    errors = _past_errors(bases, method, training)
    estimates = move(
        intervals.with_bands(estimates, errors, bases.counts, period), pending, _BANDED
    )
    newcomers = newcomer_shares(_known_only_from_releases(edition, estimates, period), estimates)
    if not newcomers.is_empty():
        estimates = add_newcomers(estimates, newcomers, _BANDED)
        notices.append(TEXTS("from_release", places=some_places(newcomers[CODE], edition.names)))

    totals = whole_states(state_sums(estimates))
    steps = trends.by_census(line, bases.adjusted, bases.counts, period)
    return Estimates(
        period=period,
        populations=whole_municipalities(estimates, totals),
        totals=totals,
        trends=trends.with_release(trends.moved(steps, pending, newcomers, period), bases.release),
        line=line,
        limits=limited,
        weights=weights,
        notices=tuple(notices),
    )


def _past_errors(
    bases: Bases, method: Method, training: TrainingData | None
) -> pl.DataFrame | None:
    """The method's errors at earlier censuses, from which its 80% band is drawn."""
    if training:
        return intervals.earlier_errors(training.past_periods, held_out(training))
    periods = past_periods(bases.counts)
    if method in ("trend", "indicators"):
        return intervals.past_errors(periods + past_periods(bases.counts, ahead=2), trend)
    return intervals.past_errors(
        periods, intervals.aibi_in_groups if method == "aibi-grouped" else aibi
    )


def _known_only_from_releases(
    edition: Edition, estimates: pl.DataFrame, period: Period
) -> pl.DataFrame:
    """The rows of each state's newest release whose codes no census or change has."""
    return (
        edition.official_estimates.filter(pl.col("year") >= period.later)
        .filter(pl.col("year") == pl.col("year").max().over(state_of()))
        .join(estimates.filter(year=period.later), on=CODE, how="anti")
        .join(edition.boundary_changes, left_on=CODE, right_on="from_code", how="anti")
    )
