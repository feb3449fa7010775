"""Parquet files, whose numbers and dates keep their types."""

import io
from typing import TYPE_CHECKING

import polars as pl

from povo.tasks.readers import limits
from povo.tasks.readers.formats.grid import tidy
from povo.tasks.readers.formats.workbooks import refusing_damage
from povo.tasks.readers.reading import Sheet

if TYPE_CHECKING:
    import pyarrow.parquet as pq

# Each value repeats the start of the one before it, so its length shows only once it is unpacked.
_SHARES_PREFIXES = "DELTA_BYTE_ARRAY"


def parquet_sheet(data: bytes, file: str) -> Sheet:
    """The column names as row 1, then the rows. Nested and binary columns are not read."""
    import pyarrow.parquet as pq  # Late, because few runs need it.

    with refusing_damage(file):
        names = [
            name
            for name, dtype in pl.read_parquet_schema(io.BytesIO(data)).items()
            if not dtype.is_nested() and dtype not in (pl.Binary, pl.Duration)
        ]
        _refuse_large(pq.ParquetFile(io.BytesIO(data)), names, file)
        rows = pl.read_parquet(data, columns=names) if names else pl.DataFrame()
        columns = [_widened(column) for column in rows]
    # A text that many rows repeat is held once so far, and would be copied for each from here on.
    texts = [column for column in columns if column.dtype == pl.String]
    size = sum(int(column.str.len_bytes().cast(pl.Int64).sum()) for column in texts)
    limits.enforce(file, size, limits.MAX_UNPACKED_BYTES, "unpacked")
    grid = {str(at): tidy(c) if c.dtype == pl.String else c for at, c in enumerate(columns)}
    headings = tidy(pl.Series(names, dtype=pl.String))
    return Sheet(file, None, pl.DataFrame(grid), headings=tuple(headings))


def _refuse_large(parquet: "pq.ParquetFile", names: list[str], file: str) -> None:
    layout = parquet.metadata
    limits.enforce_grid(file, layout.num_rows, layout.num_columns)
    groups = [layout.row_group(index) for index in range(layout.num_row_groups)]
    chunks = [group.column(index) for group in groups for index in range(layout.num_columns)]
    packed = sum(chunk.total_uncompressed_size for chunk in chunks)
    limits.enforce(file, packed, limits.MAX_UNPACKED_BYTES, "unpacked")

    sharing = {chunk.path_in_schema for chunk in chunks if _SHARES_PREFIXES in chunk.encodings}
    if measured := [name for name in names if name in sharing]:
        # No row is longer than all the packed bytes, so no batch passes the limit by itself.
        unpacked = 0
        for batch in parquet.iter_batches(limits.MAX_UNPACKED_BYTES // packed, columns=measured):
            unpacked += batch.nbytes
            limits.enforce(file, unpacked, limits.MAX_UNPACKED_BYTES, "unpacked")


def _widened(column: pl.Series) -> pl.Series:
    """In the type that Povo's tables have for such values, or else as text."""
    if column.dtype.is_float():
        # By way of its shortest text, a single-precision 0.1 stays 0.1.
        exact = column if column.dtype == pl.Float64 else column.cast(pl.String).cast(pl.Float64)
        return exact.fill_nan(None)
    if column.dtype.is_integer():
        whole = column.cast(pl.Int64, strict=False)
        return whole if whole.null_count() == column.null_count() else column.cast(pl.String)
    return (
        column if column.dtype == pl.Date or column.dtype.is_decimal() else column.cast(pl.String)
    )
