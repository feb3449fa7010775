"""Write tables as Parquet files."""

import io
from pathlib import Path

import polars as pl

from povo.schemas.tables.table import Tables


def write_tables(folder: Path, tables: Tables, labels: dict[str, str] | None = None) -> None:
    """One file for each table, under its name, with `labels` as its metadata."""
    for table, rows in tables.items():
        write_parquet(folder / f"{table.name}.parquet", rows, labels)


def write_parquet(path: Path, rows: pl.DataFrame, labels: dict[str, str] | None = None) -> None:
    # Through memory, because Polars reports a full disk as a malformed file.
    buffer = io.BytesIO()
    rows.write_parquet(buffer, metadata=labels)
    path.write_bytes(buffer.getbuffer())
