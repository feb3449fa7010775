"""Try a data folder, with some files added, as far as a run could refuse it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import Text
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.estimate.states.totals import project_states
from povo.tasks.readers.folder import Folder
from povo.tasks.review.step import review_edition
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import Warehouse, scratch_warehouse
from povo.tasks.warehouse.edition import SEES_EVERYTHING, load_edition
from povo.tasks.warehouse.ingest import ingest
from povo.tasks.warehouse.sources import current_folder


@dataclass(frozen=True)
class Trial:
    # What the folder says, against which the files' places and sizes are judged.
    known: Folder
    faults: list[Fault]
    notices: list[Text]


def name_in(folder: Path, path: Path) -> str:
    """What a run would call the file: as it lies in the folder, or else once copied there."""
    inside = path.parent.resolve() / path.name
    if inside.is_relative_to(folder.resolve()):
        return inside.relative_to(folder.resolve()).as_posix()
    return path.name


def try_folder(data: Path, files: Mapping[str, Path]) -> Trial:
    """With `files`, the folder need not be enough for a run: it may only lend them its names."""
    with scratch_warehouse() as warehouse:
        return try_in(warehouse, data, files)


def try_in(warehouse: Warehouse, data: Path, files: Mapping[str, Path | None]) -> Trial:
    """The same, in a warehouse that may hold most of the files. A name given None is left out."""
    ingested = ingest(warehouse, data, files)
    known = ingested.known or current_folder(warehouse.connection)
    try:
        edition = review_edition(load_edition(validate_inputs(ingested), SEES_EVERYTHING))
        _estimate(edition, in_part=bool(files))
    except DataError as error:
        return Trial(known, error.faults, [])
    return Trial(known, [], list(edition.notices))


def _estimate(edition: Edition, in_part: bool) -> None:
    """The steps that find faults of their own, in the last year that is projected."""
    if in_part and edition.census_counts["year"].n_unique() < 2:
        return
    censuses = restate_censuses(edition)
    years = pl.concat([edition.projected_totals["year"], edition.age_sex_populations["year"]])
    last = max(years.top_k(1), default=0)
    if last > censuses.period.later or not in_part:
        year = max(last, censuses.period.later + 1)
        project_states(replace(edition, year=year), censuses, RunSettings())
