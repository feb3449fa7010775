"""Check a run's tables against each other, in SQL."""

from pathlib import PurePath

import polars as pl
from duckdb import DuckDBPyConnection

from povo.schemas.problems import DataError
from povo.schemas.settings.run import RunSettings
from povo.schemas.tables.table import Tables
from povo.sql import loader
from povo.tasks.publish import TEXTS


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
        TEXTS.fault(f"check.{PurePath(name).name}", **row)
        for name in names
        for row in connection.sql(loader.script(name)).pl().head(20).iter_rows(named=True)
    ]
    if faults:
        raise DataError(faults)
    across = [PurePath(name).name for name in loader.script_names("checks") + names]
    return ("input_schemas", "output_schemas", *across)
