"""`povo check`: read files as a run would, with no Prefect server and no warehouse."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.commands.usage import LanguageOption
from povo.schemas.problems import DataError, Fault, UsageError
from povo.schemas.sample import SAMPLE_MARKER

if TYPE_CHECKING:
    from povo.tasks.readers.reading import Reading


def check(
    *files: Path,
    csv: Annotated[bool, Parameter(negative="")] = False,
    table: str | None = None,
    data: Path | None = None,
    language: LanguageOption = "en",
) -> None:
    """Say what each file is: its years, rows and totals, and any warning or fault.

    Parameters
    ----------
    files
        The files to read. A folder stands for the files in it.
    csv
        Print the rows as they were read.
    table
        Only this table, of a file that holds several. Default for --csv: the file's first.
    data
        A data folder, against which names and six-digit codes are resolved.
    """
    from povo.tasks.readers import inspection

    if data and not data.is_dir():
        raise UsageError(TEXTS("check.no_folder", data=data))
    faults: list[Fault] = []
    printed: dict[str, list[Reading]] = {}
    for path in _paths(files):
        try:
            readings = _only(table, inspection.inspect_file(path, data), path)
        except DataError as error:
            faults += error.faults
            continue
        if csv:
            printed.setdefault(readings[0].table.name, []).extend(
                inspection.main_readings(readings)
            )
        else:
            lines = [line for reading in readings for line in inspection.summary(reading)]
            print(path, *lines, sep="\n  ", flush=True)
        for warning in inspection.warnings_of(readings):
            print(TEXTS("warning", path=path, text=warning), file=sys.stderr)
    print(*map(inspection.as_csv, printed.values()), sep="\n", end="")
    if faults:
        raise DataError(faults)


def _paths(files: tuple[Path, ...]) -> list[Path]:
    from povo.tasks.readers.files import data_files

    paths = [path for file in files for path in (data_files(file) if file.is_dir() else [file])]
    paths = [path for path in paths if path.name != SAMPLE_MARKER or path in files]
    if not paths:
        raise UsageError(TEXTS("check.no_files"))
    return paths


def _only(table: str | None, readings: "list[Reading]", path: Path) -> "list[Reading]":
    chosen = [reading for reading in readings if table in (None, reading.table.name)]
    if not chosen:
        names = ", ".join(dict.fromkeys(reading.table.name for reading in readings))
        raise UsageError(TEXTS("check.no_table", table=table, path=path, names=names))
    return chosen
