"""Share the states out among their municipalities, on the edition's map."""

from dataclasses import dataclass, replace

import polars as pl

from povo.demography.aibi import Period, limits
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move
from povo.demography.municipal import intervals, lines
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.calibration import add_newcomers, newcomer_shares
from povo.demography.municipal.method import Caution, MunicipalMethod
from povo.demography.municipal.methods import METHODS
from povo.demography.municipal.release_map import NO_FACTORS, on_release_map
from povo.demography.older_censuses import through_censuses
from povo.demography.rounding import whole_municipalities, whole_states
from povo.demography.shares import state_sums
from povo.schemas.edition import Edition
from povo.schemas.settings.municipal import Method
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS, older_years
from povo.tasks.toolkit.lists import some_places
from povo.tasks.toolkit.step import step

_BANDED = ["population", "lower", "upper"]


@dataclass(frozen=True, kw_only=True)
class Estimates:
    """The municipalities on the edition's map, in every year of the states' totals."""

    # The method that made them: the one asked for, or the one that it fell back on.
    method: Method
    period: Period
    # municipality_code, state_code, year, population, lower, upper (whole), estimate (unrounded).
    populations: pl.DataFrame
    # The states' totals, which differ from the projection where people crossed a state line.
    totals: pl.DataFrame
    # The columns of the output table `trends`, and the censuses' urban shares.
    trends: pl.DataFrame
    # The method's own columns of the output table `fitted_trends`, if it has any.
    workings: pl.DataFrame | None
    # The rows of the output table `fitted_totals`.
    fitted_totals: pl.DataFrame
    # municipality_code, state_code, year, rule.
    limits: pl.DataFrame
    # The rows of the output table `indicator_weights`.
    weights: pl.DataFrame
    # Every census on the edition's map, and the boundary changes since the censuses' newest.
    counts: pl.DataFrame
    moves: pl.DataFrame
    # What the years before the earlier census pass through: see `older_years.anchors`.
    anchors: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step.municipalities"))
def estimate_municipalities(edition: Edition, bases: Bases, method: Method) -> Estimates:
    period, pending = bases.period, bases.moves.filter(~pl.col("in_release"))
    since_earlier = bases.totals.filter(pl.col("year") >= period.earlier)
    shared = METHODS[method].share_out(edition, replace(bases, totals=since_earlier))
    ran = shared.fell_back_on or method
    notices = [_in_words(caution, edition) for caution in shared.cautions]

    factors = _map_factors(bases, METHODS[ran])
    populations, map_scales = on_release_map(shared.populations, factors)
    if factors.height:
        places = some_places(factors[CODE], edition.names)
        notices.append(TEXTS("release_map", count=factors.height, places=places))

    banded = intervals.with_bands(populations, shared.past_errors, bases.counts, period)
    anchors = older_years.anchors(edition, bases, populations)
    older = through_censuses(anchors, bases.totals)
    estimates = move(pl.concat([banded, older], how="diagonal"), pending, _BANDED)
    newcomers = newcomer_shares(_known_only_from_releases(edition, estimates, period), estimates)
    if not newcomers.is_empty():
        estimates = add_newcomers(estimates, newcomers, _BANDED)
        notices.append(TEXTS("from_release", places=some_places(newcomers[CODE], edition.names)))

    totals = whole_states(state_sums(estimates))
    line = bases.line if shared.line is None else shared.line
    steps = lines.by_census(line, bases.adjusted, bases.counts, period)
    return Estimates(
        method=ran,
        period=period,
        populations=whole_municipalities(estimates, totals),
        totals=totals,
        trends=lines.with_release(lines.moved(steps, pending, newcomers, period), bases.release),
        workings=shared.workings,
        fitted_totals=bases.totals.join(map_scales, ["state_code", "year"], "left", validate="1:1"),
        limits=limits(shared.populations, CODE, "state_code"),
        weights=shared.weights,
        counts=move(bases.counts, pending, ["population", "urban"]).with_columns(state_of()),
        moves=bases.moves,
        anchors=anchors,
        notices=tuple(notices),
    )


def _map_factors(bases: Bases, method: MunicipalMethod) -> pl.DataFrame:
    """The boundary moves that only the release shows, unless the method has them already."""
    if method.is_calibrated or bases.calibration is None:
        return NO_FACTORS
    return bases.calibration.select(NO_FACTORS.columns).drop_nulls()


def _in_words(caution: Caution, edition: Edition) -> Text:
    places = {"count": len(caution.codes), "places": some_places(caution.codes, edition.names)}
    return TEXTS(caution.key, **(places | caution.fields))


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
