"""Check a run's tables against each other, in SQL."""

from pathlib import PurePath
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

from povo.demography.geography import CODE
from povo.schemas.problems import DataError
from povo.schemas.settings.run import RunSettings
from povo.schemas.tables.outputs import MUNICIPALITIES
from povo.schemas.tables.table import Tables
from povo.sql import loader
from povo.tasks.publish import TEXTS
from povo.tasks.toolkit.lists import some_places
from povo.tasks.toolkit.validate import ROWS_SHOWN


def check_across_tables(
    connection: DuckDBPyConnection, tables: Tables, settings: RunSettings
) -> tuple[str, ...]:
    """Run the SQL checks, and return the names of all the checks that the run has passed."""
    for table, rows in tables.items():
        # Texts would be copied, so sex goes as a truth value and the rest not at all.
        figures = rows.with_columns(pl.col("^sex$") == "male").select(pl.exclude(pl.String))
        connection.register(f"result_{table.name}", figures)
    connection.execute("SET VARIABLE district_method = ?", [settings.districts])
    names = loader.script_names("result_checks")
    faults = [
        TEXTS.fault(f"check.{PurePath(name).name}", **row, place=_place(row, tables))
        for name in names
        for row in connection.sql(loader.script(name)).pl().head(ROWS_SHOWN).iter_rows(named=True)
    ]
    if faults:
        raise DataError(faults)
    across = [PurePath(name).name for name in loader.script_names("checks") + names]
    return ("input_schemas", "output_schemas", *across)


def _place(row: dict[str, Any], tables: Tables) -> str | None:
    if CODE not in row:
        return None
    names = tables[MUNICIPALITIES].select(CODE, "municipality_name").unique()
    return some_places([row[CODE]], names)
