"""Adjust the base censuses to the states, and calibrate them on an earlier release."""

from dataclasses import replace

import polars as pl

from povo.demography.aibi import Period, aibi, as_bases
from povo.demography.calendar import map_date
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import move, released_first
from povo.demography.maps.held_changes import held_changes
from povo.demography.municipal import adjustment
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.calibration import calibrate
from povo.demography.municipal.release_map import map_factors
from povo.demography.rounding import whole_states
from povo.demography.shares import state_sums
from povo.demography.states.series import carried_forward
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError
from povo.schemas.settings.municipal import Adjustment
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.censuses import Censuses
from povo.tasks.estimate.release import (
    matching_release,
    moved_between_states,
    passed_over,
    within_bounds,
)
from povo.tasks.estimate.states.totals import States
from povo.tasks.toolkit.lists import file_names, some_places
from povo.tasks.toolkit.step import step


@step(TEXTS("step.bases"))
def adjust_censuses(
    edition: Edition, censuses: Censuses, states: States, wanted: Adjustment
) -> Bases:
    period = censuses.period
    release = matching_release(edition, states, period)
    by_size = edition.size_classes.height > 0 or period.later == adjustment.SIZE_CLASS_CENSUS
    best: Adjustment = "size-class" if by_size else "uniform"
    chosen = _choose(wanted, best, states, release is not None, period)
    on_counts = best if chosen == "calibrated" else chosen

    counts = censuses.counts.filter(pl.col("year").is_in(period))
    would_calibrate = wanted in ("auto", "calibrated") and states.covers_census
    notices = passed_over(edition, period, release) if would_calibrate else []
    if on_counts == "none" and states.covers_census:
        notices.append(TEXTS("unadjusted"))
    elif on_counts == "uniform":
        counts = adjustment.uniform(counts, states.baseline)
    elif on_counts == "size-class":
        counts = adjustment.by_size(counts, states.baseline, edition.size_classes)
        notices += [TEXTS("fitted_classes")] if uses_fitted_classes(edition, chosen) else []
    adjusted = as_bases(counts, period)
    moves = censuses.later_moves.with_columns(in_release=pl.lit(False))
    bases = Bases(
        period=period,
        adjustment=chosen,
        census_adjustment=on_counts,
        counts=censuses.counts,
        adjusted=adjusted,
        line=adjusted,
        totals=states.baseline,
        moves=moves,
        release=None,
        notices=tuple(notices),
    )
    if chosen != "calibrated" or release is None:
        return bases
    return _calibrated(bases, counts, release, edition, by_state=states.method != "aibi")


def uses_fitted_classes(edition: Edition, chosen: Adjustment) -> bool:
    """Whether the level of the estimates rests on rates fitted to IBGE's 2024 release."""
    return chosen == "size-class" and edition.size_classes.is_empty()


def moves_in_release(
    edition: Edition, bases: Bases, expected: pl.DataFrame, release: pl.DataFrame
) -> pl.DataFrame:
    """The bases' moves, with `in_release` and the shares that go with it."""
    first = edition.first_releases.filter(
        state_of().is_in(state_of(release[CODE]).implode()), year=release["year"][0]
    )
    moves = held_changes(bases.moves, expected, release, first)
    return released_first(moves, bases.counts.filter(year=bases.period.later))


def _choose(
    wanted: Adjustment, best: Adjustment, states: States, has_release: bool, period: Period
) -> Adjustment:
    if wanted == "none" or (wanted == "auto" and not states.covers_census):
        return "none"
    if not states.covers_census:
        raise DataError(TEXTS.fault("adjustment.uncovered", year=period.later))
    if wanted == "calibrated" and not has_release:
        raise DataError(TEXTS.fault("adjustment.no_release", year=period.later))
    if wanted == "auto":
        return "calibrated" if has_release else best
    return wanted


def _calibrated(
    bases: Bases,
    adjusted_counts: pl.DataFrame,
    release: pl.DataFrame,
    edition: Edition,
    by_state: bool,
) -> Bases:
    """Move everything onto the release's map, then put the lines through it.

    Only a projection made `by_state` can show that the release moved people between states.
    """
    period, year = bases.period, release["year"][0]
    expected = aibi(bases.line, bases.totals, period)
    moves = moves_in_release(edition, bases, expected.filter(year=year), release)
    held = moves.filter("in_release")
    totals = bases.totals
    if held.select((state_of("from_code") != state_of("to_code")).any()).item():
        totals = whole_states(state_sums(move(expected, held, ["population"])))
    adjusted = as_bases(
        move(adjusted_counts, held, ["population"]).with_columns(state_of()), period
    )
    if by_state:
        on_map = move(expected.filter(year=year), held, ["population"])
        totals = carried_forward(totals, moved_between_states(release, on_map, totals), year)
    on_line = aibi(adjusted, totals, period).filter(year=year)
    usable, set_aside = within_bounds(edition, release, on_line, totals if by_state else None)
    if usable.is_empty():
        return replace(
            bases, adjustment=bases.census_adjustment, notices=(*set_aside, *bases.notices)
        )
    line = calibrate(adjusted, totals, period, usable, bases.census_adjustment == "uniform")
    # A release that is older than a state's counts is off the line because they were restated.
    restated_since = edition.census_counts.filter(pl.col("boundary_year") > year).select(state_of())
    newer = usable.filter(~state_of().is_in(restated_since["state_code"].unique().implode()))
    factors = map_factors(newer, on_line, edition.areas, period.later, year)
    return replace(
        bases,
        counts=move(bases.counts, held, ["population", "urban"]).with_columns(state_of()),
        adjusted=adjusted,
        line=line.drop("through_both"),
        totals=totals,
        moves=moves,
        release=usable.select(CODE, "year", "population", "file"),
        calibration=line.select(CODE, "through_both").join(factors, CODE, "left", validate="1:1"),
        notices=(*set_aside, *bases.notices, *_about_map(edition, adjusted, held, release)),
    )


def _about_map(
    edition: Edition, adjusted: pl.DataFrame, held: pl.DataFrame, release: pl.DataFrame
) -> list[Text]:
    """Notices of the places that the release lacks, and of the later changes that it holds."""
    notices, file, map_closed = [], file_names(release), map_date(release["year"][0])
    if not (lacking := adjusted.join(release, on=CODE, how="anti")).is_empty():
        places = some_places(lacking[CODE], edition.names)
        notices.append(TEXTS("not_in_release", file=file, places=places))
    if not (late := held.filter(pl.col("effective_date") > map_closed)).is_empty():
        places = some_places(late["to_code"], edition.names)
        notices.append(
            TEXTS(
                "release_holds_changes", file=file, count=late.height, day=map_closed, places=places
            )
        )
    return notices


def moves_since_release(edition: Edition, bases: Bases, year: int) -> pl.DataFrame:
    """The boundary changes that the release of `year` does not hold."""
    release = edition.official_estimates.filter(year=year)
    if bases.release is not None and bases.release["year"][0] == year:
        return bases.moves.filter(in_release=False)
    if (
        bases.release is None
        and bases.moves.height
        and release.height
        and year > bases.period.later
    ):
        expected = aibi(bases.line, bases.totals, bases.period).filter(year=year)
        return moves_in_release(edition, bases, expected, release).filter(in_release=False)
    return bases.moves.filter(pl.col("effective_date") > map_date(year))
