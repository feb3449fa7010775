"""`povo check`: read files as a run would, with no Prefect server and no warehouse."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.commands.usage import LanguageOption
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.sample import SAMPLE_MARKER
from povo.schemas.text.language import joined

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
        A data folder, tried with the files in it as a run would try it. It also resolves their
        names and six-digit codes. Alone, it checks the folder.
    """
    from povo.tasks.check import inspection

    if data and not data.is_dir():
        raise UsageError(TEXTS("check.no_folder", data=data))
    paths = _paths(files) if files or not data else []
    names = {path: str(path) for path in paths}
    known, faults, notices = None, [], []
    if data:
        from povo.tasks.check.trial import name_in, try_folder

        names = {path: name_in(data, path) for path in paths}
        trial = try_folder(data, {name: path for path, name in names.items() if path.is_file()})
        known, faults, notices = trial.known, trial.faults, trial.notices
    printed: dict[str, list[Reading]] = {}
    for path, name in names.items():
        try:
            readings = _only(table, inspection.inspect_file(path, name, known), path)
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
        warnings = inspection.warnings_of(readings)
        for warning in warnings:
            print(TEXTS("warning", path=path, text=warning), file=sys.stderr)
        notices = [n for n in notices if n not in [joined([name, w], ": ") for w in warnings]]
    for notice in notices:
        if not files or any(name in notice.en for name in names.values()):
            print(TEXTS("warning", path=data, text=notice), file=sys.stderr)
    print(*map(inspection.as_csv, printed.values()), sep="\n", end="")
    if faults:
        raise DataError(dict.fromkeys(faults))
    if not files:
        print(TEXTS("check.folder_is_good", data=data))


def _paths(files: tuple[Path, ...]) -> list[Path]:
    from povo.tasks.readers.files import data_files
    from povo.tasks.readers.sidecars import is_sidecar

    paths = [path for file in files for path in (data_files(file) if file.is_dir() else [file])]
    paths = [path for path in paths if path.name != SAMPLE_MARKER or path in files]
    paths = [path for path in paths if not is_sidecar(path)]
    if not paths:
        raise UsageError(TEXTS("check.no_files"))
    return paths


def _only(table: str | None, readings: "list[Reading]", path: Path) -> "list[Reading]":
    chosen = [reading for reading in readings if table in (None, reading.table.name)]
    if not chosen:
        names = ", ".join(dict.fromkeys(reading.table.name for reading in readings))
        raise UsageError(TEXTS("check.no_table", table=table, path=path, names=names))
    return chosen
