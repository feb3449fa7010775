"""Take a study's place from the data folder."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from povo.demography.geography import CODE, place_label
from povo.demography.maps.boundaries import move
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.study_file import Census, Figure, Floating
from povo.tasks.estimate.censuses import Censuses, restate_censuses
from povo.tasks.readers.places import find_place
from povo.tasks.review.study import notices_of
from povo.tasks.study import TEXTS
from povo.tasks.study.context import with_context
from povo.tasks.study.place import Caution, Place, place_in_file
from povo.tasks.study.request import Request
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.data_folder import default_folder


def needs_folder(request: Request, data: Path | None) -> bool:
    """A study file with its own censuses uses a data folder if there is one, but no sample."""
    return bool(not request.file.censuses or data or default_folder())


@step(TEXTS("step.place"))
def place_in_folder(request: Request, edition: Edition) -> Place:
    """The place that was asked for. What the study file says of it comes first."""
    if request.file.censuses:
        return _described_in_file(request, edition)
    if edition.is_sample and request.sources:
        raise UsageError(TEXTS("refusal.file_on_sample", place=request.file.place))
    code = _code(request.file.place, edition)
    name = place_label(code, dict(edition.names.iter_rows()).get(code))
    restated = restate_censuses.fn(edition)
    censuses = _censuses(code, restated)
    if len(censuses) < 2:
        raise DataError(TEXTS.fault("refusal.no_censuses", edition=edition.year).at(name))
    cautions: list[Caution] = ["sample"] if edition.is_sample else []
    if not all(census.year in _counted_years(code, edition) for census in censuses):
        cautions.append("carried_back")
    place = Place(
        name=name,
        censuses=censuses,
        counts=request.file.counts,
        estimate=request.file.estimate or _latest_estimate(code, edition, after=censuses[-1].year),
        floating=_floating(code, edition, request.file.floating),
        sources=request.sources,
        cautions=tuple(cautions),
        doubts=notices_of(edition, code),
    )
    return with_context(place, code, edition, request.last_year, restated)


def _described_in_file(request: Request, edition: Edition) -> Place:
    """The file's own figures. The folder adds only what surrounds them, and the sample nothing."""
    place = place_in_file(request)
    if edition.is_sample:
        return place
    try:
        code = _code(place.name, edition)
    except UsageError:
        return replace(place, cautions=("not_in_folder",))
    return with_context(place, code, edition, request.last_year)


def _code(place: str, edition: Edition) -> int:
    known = edition.census_counts.select(CODE).unique()
    known = known.join(edition.names, on=CODE, how="full", coalesce=True, validate="1:1")
    try:
        return find_place(place, known)
    except UsageError:
        if not edition.is_sample:
            raise
        example = edition.names["municipality_name"][0]
        raise UsageError(TEXTS("refusal.not_in_sample", place=place, example=example)) from None


def _censuses(code: int, restated: Censuses) -> list[Census]:
    """On the edition's own map, so that a place created since the last census has a history."""
    counts = move(restated.counts, restated.later_moves, ["population", "urban"])
    whole = counts.filter(pl.col(CODE) == code).select(
        "year", pl.col("population", "urban").round().cast(pl.Int64)
    )
    return [Census(**row) for row in whole.iter_rows(named=True) if row["population"]]


def _counted_years(code: int, edition: Edition) -> pl.Series:
    return edition.census_counts.filter(pl.col(CODE) == code)["year"]


def _latest_estimate(code: int, edition: Edition, after: int) -> Figure | None:
    estimates = edition.official_estimates.filter(
        pl.col(CODE) == code, pl.col("year") > after, pl.col("population") > 0
    )
    rows = estimates.sort("year").select("year", "population").to_dicts()
    return Figure(**rows[-1]) if rows else None


def _floating(code: int, edition: Edition, given: Floating) -> Floating:
    """The newest census's dwellings, where the study file gives none."""
    dwellings = edition.dwellings.filter(pl.col(CODE) == code).sort("year")
    rows = dwellings.select("occasional_dwellings", "household_size").drop_nulls().to_dicts()
    counted = rows[-1] if rows else {}
    return given.model_copy(update={k: v for k, v in counted.items() if getattr(given, k) is None})
