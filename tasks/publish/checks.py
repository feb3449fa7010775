"""Check a run's tables against each other, in SQL."""

from pathlib import PurePath

import polars as pl
from duckdb import DuckDBPyConnection

from povo.schemas.problems import DataError, Fault
from povo.schemas.settings import RunSettings
from povo.schemas.table import Tables
from povo.sql import loader


def check_across_tables(
    connection: DuckDBPyConnection, tables: Tables, settings: RunSettings
) -> tuple[str, ...]:
    """Run the SQL checks, and return the names of all the checks that the run has passed."""
    for table, rows in tables.items():
        connection.register(f"result_{table.name}", rows.select(pl.exclude(pl.String)))
    connection.execute("SET VARIABLE district_method = ?", [settings.districts])
    names = loader.script_names("result_checks")
    fix = "Nothing was published. This is a defect in Povo: please report it with your settings."
    faults = [
        Fault(f"{cause}.", fix)
        for name in names
        for (cause,) in connection.sql(loader.script(name)).limit(20).fetchall()
    ]
    if faults:
        raise DataError(faults)
    across = [PurePath(name).name for name in loader.script_names("checks") + names]
    return ("input_schemas", "output_schemas", *across)
