"""Parquet files, whose numbers and dates keep their types."""

import io
from collections.abc import Iterator
from itertools import accumulate

import polars as pl

from povo.tasks.readers import limits
from povo.tasks.readers.formats.grid import tidy
from povo.tasks.readers.formats.workbooks import refusing_damage
from povo.tasks.readers.reading import Sheet

# Each value repeats the start of the one before it, so its length shows only once it is unpacked.
_SHARES_PREFIXES = "DELTA_BYTE_ARRAY"


def parquet_sheet(data: bytes, file: str) -> Sheet:
    """The column names as row 1, then the rows. Nested and binary columns are not read."""
    with refusing_damage(file):
        names = [
            name
            for name, dtype in pl.read_parquet_schema(io.BytesIO(data)).items()
            if not dtype.is_nested() and dtype not in (pl.Binary, pl.Duration)
        ]
        for size in accumulate(_text_sizes(data, names, file)):
            limits.enforce(file, size, limits.MAX_UNPACKED_BYTES, "unpacked")
        rows = pl.read_parquet(data, columns=names) if names else pl.DataFrame()
        columns = [_widened(column) for column in rows]
    grid = {str(at): tidy(c) if c.dtype == pl.String else c for at, c in enumerate(columns)}
    headings = tidy(pl.Series(names, dtype=pl.String))
    return Sheet(file, None, pl.DataFrame(grid), headings=tuple(headings))


def _text_sizes(data: bytes, names: list[str], file: str) -> Iterator[int]:
    """The bytes of text in those columns, a part at a time, and without holding them all."""
    import pyarrow.compute as pc  # Late, because few runs need it.
    import pyarrow.parquet as pq

    layout = pq.read_metadata(io.BytesIO(data))
    limits.enforce_grid(file, layout.num_rows, layout.num_columns)
    groups = [layout.row_group(index) for index in range(layout.num_row_groups)]
    chunks = [group.column(index) for group in groups for index in range(layout.num_columns)]
    packed = sum(chunk.total_uncompressed_size for chunk in chunks)
    limits.enforce(file, packed, limits.MAX_UNPACKED_BYTES, "unpacked")

    texts = [c for c in chunks if c.physical_type == "BYTE_ARRAY" and c.path_in_schema in names]
    sharing = {chunk.path_in_schema for chunk in texts if _SHARES_PREFIXES in chunk.encodings}
    repeating = list({chunk.path_in_schema for chunk in texts} - sharing)
    parquet = pq.ParquetFile(io.BytesIO(data), read_dictionary=repeating)
    for column in parquet.read(repeating).columns:
        for part in column.chunks:
            if hasattr(part, "dictionary"):
                yield pc.sum(pc.binary_length(part.dictionary).take(part.indices)).as_py() or 0
    if sharing:
        # No row is longer than all the packed bytes, so no batch passes the limit by itself.
        rows = limits.MAX_UNPACKED_BYTES // packed
        yield from (batch.nbytes for batch in parquet.iter_batches(rows, columns=list(sharing)))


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
