"""Write tables as Parquet files."""

import io
from pathlib import Path

from povo.schemas.table import Tables


def write_tables(folder: Path, tables: Tables, labels: dict[str, str] | None = None) -> None:
    """One file for each table, under its name, with `labels` as its metadata."""
    for table, rows in tables.items():
        # Through memory, because Polars reports a full disk as a malformed file.
        buffer = io.BytesIO()
        rows.write_parquet(buffer, metadata=labels)
        (folder / f"{table.name}.parquet").write_bytes(buffer.getbuffer())
