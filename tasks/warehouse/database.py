"""Open an output folder's warehouse: one run at a time, and only in a format that Povo knows."""

import logging
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb

from povo.demography.calendar import MAP_CLOSES
from povo.demography.first_results import FIRST_RESULTS
from povo.schemas.problems import DataError, Fault
from povo.schemas.states import STATES
from povo.sql import loader
from povo.tasks.toolkit.artifacts import show_list
from povo.tasks.toolkit.folders import holding
from povo.tasks.toolkit.step import is_deployed
from povo.tasks.warehouse import TEXTS

WAREHOUSE_FILE = "warehouse.duckdb"
# Povo needs no extension, and must never fetch one.
_CONFIG: dict[str, str | bool | int | float | list[str]] = {"autoinstall_known_extensions": False}


PATIENCE_HOURS, _RETRY_SECONDS = 72, 5
# The oldest DuckDB that opens a new warehouse.
_READABLE_BY = {"storage_compatibility_version": "v1.4.0"}


@dataclass(frozen=True)
class Warehouse:
    """An output folder that this run holds, and the connection to its database."""

    out: Path
    connection: duckdb.DuckDBPyConnection


@contextmanager
def open_warehouse(out: Path) -> Iterator[Warehouse]:
    """Hold `out` and its warehouse for the length of a run, creating or migrating it."""
    out = out.resolve()
    path = out / WAREHOUSE_FILE
    with holding(out):
        try:
            with _connect_when_free(path) as connection:
                yield _ready(out, connection)
        except duckdb.Error as error:
            # A damaged block has no class of its own.
            is_damaged = "Corrupt database" in str(error)
            if not (
                is_damaged or isinstance(error, duckdb.OperationalError | duckdb.FatalException)
            ):
                raise
            raise DataError(_explain(error, path)) from None


@contextmanager
def scratch_warehouse() -> Iterator[Warehouse]:
    """An empty warehouse in memory, which has no output folder and writes nothing."""
    with duckdb.connect(config=_CONFIG | {"temp_directory": ""}) as connection:
        loader.migrate(connection, stored=0)
        yield _ready(Path(os.devnull), connection)


def _ready(out: Path, connection: duckdb.DuckDBPyConnection) -> Warehouse:
    connection.execute("SET VARIABLE state_codes = ?", [list(STATES)])
    connection.execute("SET VARIABLE map_closes = ?", [list(MAP_CLOSES)])
    connection.execute("SET VARIABLE first_results = ?", [list(FIRST_RESULTS.values())])
    connection.execute(loader.script("macros"))
    return Warehouse(out, connection)


def _connect_when_free(path: Path) -> duckdb.DuckDBPyConnection:
    """A deployed run has nobody at a terminal to try again, so it does so itself."""
    deadline, has_said = time.monotonic() + PATIENCE_HOURS * 3600 * is_deployed(), False
    while True:
        try:
            return _connect(path)
        except duckdb.OperationalError as error:
            if not _is_held(error) or time.monotonic() >= deadline:
                raise
            if not has_said:
                holder = re.search(r"(?m)(?:held|already open) in\s+(.+?)(?:\. |$)", str(error))
                waiting = TEXTS(
                    "database.waiting",
                    path=path,
                    holder=holder[1] if holder else "?",
                    hours=PATIENCE_HOURS,
                )
                logging.getLogger(__name__).warning(waiting)
                show_list("waiting", TEXTS("database.waiting_title"), [waiting])
                has_said = True
        time.sleep(_RETRY_SECONDS)


def _is_held(error: duckdb.Error) -> bool:
    """On Windows the reason is the system's, in its language, and only the holder's is English."""
    signs = r"(?i)(?:\block|different configuration|another process|already open in)"
    return bool(re.search(signs, str(error)))


def _connect(path: Path) -> duckdb.DuckDBPyConnection:
    if not path.exists():
        _create(path)
    # Read-only first: opening for writing could change a file that must be left alone.
    with duckdb.connect(path, read_only=True, config=_CONFIG) as connection:
        try:
            stored = loader.stored_version(connection)
        except duckdb.CatalogException:
            raise DataError(TEXTS.fault("database.foreign").at(path)) from None
    if stored > loader.current_version():
        fault = TEXTS.fault("database.newer", stored=stored, known=loader.current_version())
        raise DataError(fault.at(path))
    connection = duckdb.connect(path, config=_CONFIG)
    loader.migrate(connection, stored)
    return connection


def _create(path: Path) -> None:
    """Build it under another name, so that a run that dies leaves no half-made warehouse."""
    draft = path.with_name(".new.duckdb")
    for leftover in (draft, Path(f"{draft}.wal"), Path(f"{path}.wal")):
        leftover.unlink(missing_ok=True)
    with duckdb.connect(draft, config=_CONFIG | _READABLE_BY) as connection:
        loader.migrate(connection, stored=0)
        connection.checkpoint()
    draft.rename(path)


def _explain(error: duckdb.Error, path: Path) -> Fault:
    reason = str(error).splitlines()[0].rstrip(".")
    if _is_held(error):
        return TEXTS.fault("database.held").at(path)
    return TEXTS.fault("database.unusable", reason=reason).at(path)
