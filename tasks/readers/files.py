"""Find the files of a data folder, and read each by what it holds."""

import hashlib
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePath, PurePosixPath

import polars as pl

from povo.schemas.problems import DataError
from povo.schemas.settings.sidecar import Sidecar
from povo.schemas.tables.inputs import MUNICIPAL_TABLES, TSE_CODES
from povo.schemas.tables.projection import PROJECTION_TABLES
from povo.schemas.tables.rates import ESTIMATION_TABLES
from povo.schemas.tables.table import Table
from povo.schemas.tables.territory import TERRITORY_TABLES
from povo.schemas.tables.unused import OTHER_AGES, UNUSED_TABLES
from povo.schemas.text.language import Text
from povo.schemas.text.reasons import system_reason
from povo.tasks.readers import TEXTS, limits
from povo.tasks.readers.layouts.age_columns import find_age_columns, read_age_columns
from povo.tasks.readers.layouts.aggregates import read_aggregates
from povo.tasks.readers.layouts.cidades import read_cidades
from povo.tasks.readers.layouts.hints import hint
from povo.tasks.readers.layouts.mesh import read_mesh
from povo.tasks.readers.layouts.plain import read_plain, read_regions
from povo.tasks.readers.layouts.release import read_release
from povo.tasks.readers.layouts.sidra import counts_people, read_sidra, refuse_percentages
from povo.tasks.readers.layouts.sidra_exports import is_from_the_site
from povo.tasks.readers.layouts.tabnet import read_tabnet
from povo.tasks.readers.layouts.territory import read_territory
from povo.tasks.readers.layouts.tse import read_tse
from povo.tasks.readers.projections import read_projection
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.readers.rules import (
    disagreements,
    missing_state_notices,
    other_years,
)
from povo.tasks.readers.sheets import Contents, open_contents
from povo.tasks.readers.sidecars import read_sidecar
from povo.tasks.toolkit.lists import some

PLAIN_TABLES = (
    *MUNICIPAL_TABLES,
    *TERRITORY_TABLES,
    TSE_CODES,
    *PROJECTION_TABLES,
    *ESTIMATION_TABLES,
    *UNUSED_TABLES,
)

# A file with one of these endings is meant as data, so failing to open it is a fault.
_DATA_SUFFIXES = {
    ".csv",
    ".tsv",
    ".xls",
    ".xlsx",
    ".ods",
    ".parquet",
    ".dbf",
    ".json",
    ".geojson",
    ".zip",
}
_SYSTEM_FILES = {"__macosx", "thumbs.db", "desktop.ini"}


def data_files(folder: Path) -> list[Path]:
    """Every file under `folder`, sorted, but for hidden files and the lock files of Office."""
    found, visited = [], set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        visited.add(Path(parent).resolve())
        folders[:] = sorted(
            name
            for name in folders
            if not _is_hidden(name) and Path(parent, name).resolve() not in visited
        )
        found += [Path(parent, name) for name in names if not _is_hidden(name)]
    return sorted(path for path in found if path.is_file())


def read_file(
    path: Path,
    name: str | None = None,
    tables: Sequence[Table] = PLAIN_TABLES,
    *,
    sidecar: Sidecar | None = None,
    sha256: str | None = None,
) -> list[Reading]:
    """The validated tables in a file, or none if Povo does not know it.

    `name` is what faults call the file, and `tables` are the plain tables to look for.
    A caller that will store the tables gives the `sidecar` and the `sha256` that it knows the
    file by, so that they are those of the very bytes that are parsed.
    Raises a `DataError` with all the faults of a file that is recognised but bad.
    """
    file = name or path.name
    contents = _contents(path, file, sha256)
    sidecar = sidecar or read_sidecar(path)
    read = partial(_read_contents, tables=tables, sidecar=sidecar)
    readings = (
        _read_members(contents.members, file, read) if contents.members else read(contents, file)
    )
    if faults := disagreements(readings) + other_years(readings, sidecar.year):
        raise DataError(faults)
    return readings


def sheets_of(path: Path) -> list[Sheet]:
    """The sheets of a file, or of the files in a zip, for a table that is no run's input."""
    contents, sidecar = open_contents(_read_bytes(path, path.name), path.name), read_sidecar(path)
    members = [_opened(data, f"{path.name}/{name}") for name, data in contents.members.items()]
    sheets = [sheet for part in (contents, *members) for sheet in part.sheets]
    return [replace(sheet, sidecar=sidecar) for sheet in sheets if sheet.head(1).height]


def hint_for(path: Path, file: str, sizes: pl.DataFrame | None = None) -> Text | None:
    """What to say of a file that `read_file` does not know. `sizes` are a folder's, if any."""
    sheets, sidecar = _contents(path, file).sheets, read_sidecar(path)
    return hint(
        [replace(sheet, sidecar=sidecar) for sheet in sheets if sheet.width], PLAIN_TABLES, sizes
    )


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES


def _contents(path: Path, file: str, sha256: str | None = None) -> Contents:
    try:
        data = _read_bytes(path, file)
    except DataError:
        if _is_meant_as_data(file):
            raise
        return Contents()
    if sha256 and hashlib.sha256(data).hexdigest() != sha256:
        raise DataError(TEXTS.fault("file.changed").at(file))
    return _opened(data, file)


def _is_meant_as_data(file: str) -> bool:
    return PurePath(file).suffix.lower() in _DATA_SUFFIXES


def _read_bytes(path: Path, file: str) -> bytes:
    try:
        limits.enforce(file, path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
        with path.open("rb") as stream:
            return stream.read(limits.MAX_FILE_BYTES)
    except OSError as error:
        raise DataError(
            TEXTS.fault("file.unopened", reason=system_reason(error)).at(file)
        ) from None


def _opened(data: bytes, file: str) -> Contents:
    try:
        return open_contents(data, file)
    except DataError:
        if _is_meant_as_data(file):
            raise
        return Contents()


def _read_members(
    members: dict[str, bytes], file: str, read_contents: Callable[[Contents, str], list[Reading]]
) -> list[Reading]:
    """The tables in a zip. A zip inside it is not opened."""
    unknown = []

    def read(member: str) -> list[Reading]:
        name = f"{file}/{member}"
        contents = _opened(members[member], name)
        if not (readings := read_contents(contents, name)):
            unknown.append(member)
        return readings

    visible = [name for name in members if not any(map(_is_hidden, PurePosixPath(name).parts))]
    return _noting_skipped(_gather(partial(read, member) for member in visible), unknown)


def _read_contents(
    contents: Contents, file: str, tables: Sequence[Table], sidecar: Sidecar
) -> list[Reading]:
    sheets = [replace(sheet, sidecar=sidecar) for sheet in contents.sheets if sheet.head(1).height]
    readings = (
        read_mesh(contents.document, file)
        or read_cidades(contents.document, file)
        or read_projection(sheets)
        or _read_sheets(sheets, tables)
    )
    return [
        replace(reading, notices=(*reading.notices, *missing_state_notices(reading)))
        for reading in readings
    ]


def _read_sheets(sheets: list[Sheet], tables: Sequence[Table]) -> list[Reading]:
    readings = _gather(partial(_read_sheet, sheet, sheets, tables) for sheet in sheets)
    if not readings:
        for sheet in sheets:
            refuse_percentages(sheet)
    if not any(reading.own for reading in readings):
        return readings  # A publication's other sheets are its notes and its totals.
    read = {reading.sheet for reading in readings}
    return _noting_skipped(readings, [str(s.name) for s in sheets if s.name not in read])


def _read_sheet(sheet: Sheet, workbook: list[Sheet], tables: Sequence[Table]) -> list[Reading]:
    columns = find_age_columns(sheet) if OTHER_AGES in tables else None
    if not columns or is_from_the_site(sheet) or not (ages := read_age_columns(sheet, columns)):
        return _read_layout(sheet, workbook, tables)
    if columns.has_own_sexes and not sheet.sidecar.table:
        with suppress(DataError):  # It need not have everyone's totals too.
            return _read_layout(sheet, workbook, tables) + ages
    return ages


def _read_layout(sheet: Sheet, workbook: list[Sheet], tables: Sequence[Table]) -> list[Reading]:
    if sheet.sidecar.table or sheet.sidecar.columns:
        return read_plain(sheet, tables)
    if is_from_the_site(sheet):
        return read_sidra(sheet) or (read_plain(sheet, tables) if counts_people(sheet) else [])
    return (
        read_sidra(sheet)
        or read_aggregates(sheet)
        or read_tabnet(sheet)
        or read_tse(sheet)
        or read_release(sheet, workbook)
        or read_plain(sheet, tables)
        or read_territory(sheet)
        or read_regions(sheet, tables)
    )


def _gather(readers: Iterable[Callable[[], list[Reading]]]) -> list[Reading]:
    """What all the readers give, or the faults of all that fail."""
    readings, faults = [], []
    for read in readers:
        try:
            readings += read()
        except DataError as error:
            faults += error.faults
    if faults:
        raise DataError(faults)
    return readings


def _noting_skipped(readings: list[Reading], unknown: list[str]) -> list[Reading]:
    # The register comes with its subdistricts, and a mesh's table with its shapes.
    if not unknown or all(reading.table in TERRITORY_TABLES for reading in readings):
        return readings
    notice = TEXTS("file.parts_skipped", names=some(unknown))
    return [replace(readings[0], notices=(*readings[0].notices, notice)), *readings[1:]]
