"""Choose the release to calibrate on, and set aside those of its figures that are out of bounds."""

import polars as pl

from povo.demography.aibi import Period
from povo.demography.geography import CODE, state_of, uf
from povo.demography.maps.held_changes import crossings, state_gaps
from povo.demography.municipal import releases
from povo.schemas.edition import Edition
from povo.schemas.text.language import Text, joined
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.states.totals import States
from povo.tasks.toolkit.lists import file_names, some_places

_PLACES_SHOWN = 5


def matching_release(edition: Edition, states: States, period: Period) -> pl.DataFrame | None:
    """The newest earlier release on the same census that is of the projection's revision."""
    codes = states.baseline["state_code"].unique().implode()
    since = edition.official_estimates.filter(
        pl.col("year") > period.later, state_of().is_in(codes)
    )
    for release in since.sort("year", descending=True).partition_by("year"):
        if releases.is_of_revision(_as_ibge_has_it(release), states.baseline):
            return release
    return None


def passed_over(edition: Edition, period: Period, used: pl.DataFrame | None) -> list[Text]:
    """A notice if the newest release since the census is not the one calibrated on."""
    since = period.later if used is None else used["year"][0]
    year = pl.col("year")
    newest = edition.official_estimates.filter(year > since, year == year.max())
    if newest.is_empty():
        return []
    return [TEXTS("release_passed_over", file=file_names(newest), year=newest["year"][0])]


def moved_between_states(
    release: pl.DataFrame, expected: pl.DataFrame, totals: pl.DataFrame
) -> pl.DataFrame:
    """The people that IBGE's figures move between states. A state with a wild one shows none."""
    figures = _as_ibge_has_it(release)
    wild = releases.out_of_bounds(figures, expected).select(state_of())
    return crossings(state_gaps(figures, totals).join(wild, on="state_code", how="anti"))


def _as_ibge_has_it(release: pl.DataFrame) -> pl.DataFrame:
    """The release without the user's corrections, which say nothing of a state's total."""
    return release.with_columns(population=pl.coalesce("ibge_population", "population"))


def within_bounds(
    edition: Edition, release: pl.DataFrame, expected: pl.DataFrame, totals: pl.DataFrame | None
) -> tuple[pl.DataFrame, list[Text]]:
    """The rows to calibrate on, and notices of the others. `expected` is the censuses' line.

    `totals` is None where the states' totals are not IBGE's own, so that none need add up.
    """
    wild = releases.out_of_bounds(release, expected).filter(~pl.col("accepted"))
    usable = release.join(wild, on=CODE, how="anti")
    notices = [_about_places(wild, edition)] if wild.height else []
    if totals is None or usable.is_empty():
        return usable, notices

    # An accepted figure is the user's word, whatever it does to its state's sum.
    judged = _as_ibge_has_it(usable).filter(~pl.col("accepted"))
    judged = judged.join(releases.out_of_bounds(judged, expected), on=CODE, how="anti")
    states = releases.states_out_of_bounds(judged, expected, totals)
    for state, summed, total in states["state_code", "summed", "total"].iter_rows():
        rows = release.filter(state_of() == state)
        fields = {"year": rows["year"][0], "file": file_names(rows), "state": uf(state)}
        notices.append(TEXTS("bounds.state", summed=round(summed), total=total, **fields))
    return usable.filter(~state_of().is_in(states["state_code"].implode())), notices


def _about_places(wild: pl.DataFrame, edition: Edition) -> Text:
    """Both figures of each place, those that would move most people first."""
    gap = (pl.col("population") - pl.col("expected")).abs()
    worst = wild.sort(gap, CODE, descending=[True, False]).head(_PLACES_SHOWN)
    places = [
        TEXTS("bounds.place", place=some_places([row[CODE]], edition.names), **row)
        for row in worst.iter_rows(named=True)
    ]
    return TEXTS(
        "bounds.places",
        count=wild.height,
        year=wild["year"][0],
        file=file_names(wild),
        bound=releases.PLACE_BOUND,
        places=joined(places, "; "),
    )
