"""dBase tables, as DATASUS and IBGE's meshes have them."""

import io
import struct

import numpy as np
import polars as pl
import shapefile

from povo.tasks.readers import limits
from povo.tasks.readers.cells import mark_fractions
from povo.tasks.readers.formats.grid import stacked, tidy_sheet
from povo.tasks.readers.formats.text import decode
from povo.tasks.readers.formats.workbooks import refusing_damage
from povo.tasks.readers.reading import Sheet

# The version, the month and the day of saving, the records, and the sizes of header and record.
_HEADER = struct.Struct("<BxBBIHH")
_VERSIONS = (0x03, 0x04, 0x30, 0x31, 0x83, 0x8B, 0xF5)
# A header with one field, and the byte in it that marks a write that was never finished.
_SMALLEST_FILE, _UNFINISHED = 64, 14
_SPACE = ord(" ")


def is_dbf(data: bytes) -> bool:
    if len(data) < _SMALLEST_FILE:
        return False
    version, month, day, *_ = _HEADER.unpack_from(data)
    return version in _VERSIONS and month <= 12 and day <= 31 and data[_UNFINISHED] == 0


def dbf_sheet(data: bytes, file: str) -> Sheet:
    """The fields' names as row 1, then the records. One that is deleted is an empty row."""
    *_, count, start, size = _HEADER.unpack_from(data)
    with refusing_damage(file):
        fields = shapefile.Reader(dbf=io.BytesIO(data), encoding="latin-1").fields
        limits.enforce_grid(file, count, len(fields))
        # The library's own records take twenty seconds for one year of DATASUS's ages.
        records = np.frombuffer(data, np.uint8, count * size, start).reshape(count, size)
        flags, *parts = np.split(records, np.cumsum([field.size for field in fields]), axis=1)
        is_deleted = pl.Series(flags[:, 0] == ord("*"))
        columns = []
        for field, part in zip(fields[1:], parts, strict=False):
            lines = np.insert(np.maximum(part, _SPACE), field.size, ord("\n"), axis=1)
            texts = (
                pl.Series([decode(b"\n" + lines.tobytes(), file)]).str.split("\n").explode()[1:-1]
            )
            texts = texts.str.strip_chars().set(is_deleted, "")
            is_number = pl.repeat(field.field_type in "NF", count, eager=True)
            columns.append(pl.Series([field.name]).append(mark_fractions(texts, is_number)))
    return tidy_sheet(file, None, stacked(columns), len(columns))
