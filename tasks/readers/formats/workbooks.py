"""Workbooks (xls, xlsx and ods)."""

import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager

import fastexcel
import polars as pl

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS, limits
from povo.tasks.readers.cells import AMBIGUOUS_NUMBER, mark_fractions
from povo.tasks.readers.formats.grid import stacked, tidy_sheet
from povo.tasks.readers.reading import Sheet

# The size of a sector, and which sectors hold the allocation table ([MS-CFB] 2.2).
_XLS_HEADER = struct.Struct("<30xH44x109i")
# A sector has 512 or 4,096 bytes, and four in the table, which are all ones if it is free.
_SECTOR_BITS, _ENTRY_BYTES = (9, 12), 4
_FAILED_FORMULAS = {
    "Div0": "#DIV/0!",
    "Ref": "#REF!",
    "Value": "#VALUE!",
    "Num": "#NUM!",
    "Name": "#NAME?",
}
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")


def damaged(file: str) -> DataError:
    return DataError(TEXTS.fault("file.damaged").at(file))


def locked(file: str) -> DataError:
    return DataError(TEXTS.fault("file.locked").at(file))


def inspect_xls(data: bytes, file: str) -> None:
    """Refuse a locked or cut-off file in the container of xls, on which the parser would panic."""
    if _ENCRYPTED_PACKAGE in data:
        raise locked(file)
    if len(data) < _XLS_HEADER.size:
        raise damaged(file)
    bits, *table_sectors = _XLS_HEADER.unpack_from(data)
    if bits not in _SECTOR_BITS:
        raise damaged(file)
    size = 2**bits
    starts = [(number + 1) * size for number in table_sectors if number >= 0]  # After the header.
    if max(starts, default=0) + size > len(data):
        raise damaged(file)
    table = b"".join(data[start : start + size] for start in starts)
    sectors_used = math.ceil(len(table.rstrip(b"\xff")) / _ENTRY_BYTES)
    if sectors_used * size >= len(data):
        raise damaged(file)


def workbook_sheets(data: bytes, file: str) -> list[Sheet]:
    with refusing_damage(file):
        workbook = fastexcel.read_excel(data)
        sheets = [_sheet(workbook, name, file) for name in workbook.sheet_names]
    return [sheet for sheet in sheets if sheet.cells.height]


@contextmanager
def refusing_damage(file: str) -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    # The parsers are native code, and their panics on broken files are not an `Exception`.
    except BaseException as error:
        raise (locked if "password" in str(error).lower() else damaged)(file) from error


def _sheet(workbook: fastexcel.ExcelReader, name: str, file: str) -> Sheet:
    def load(dtype: fastexcel.DType) -> fastexcel.ExcelSheet:
        return workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)

    sheet = load("string")
    limits.enforce_grid(file, sheet.height, sheet.width, name)
    cells, errors = sheet.to_arrow_with_errors()
    texts = stacked(pl.DataFrame(cells))
    # The parser empties a formula that failed, which would then pass for a blank.
    failed = {
        error.position[1] * sheet.height + error.position[0]: text
        for error in (errors.errors if errors else ())
        for kind, text in _FAILED_FORMULAS.items()
        if f"Error({kind})" in error.detail
    }
    if failed:
        texts = texts.scatter(list(failed), list(failed.values()))
    if texts.str.contains(AMBIGUOUS_NUMBER).any():
        # Only a cell that is stored as a number converts to a date.
        texts = mark_fractions(texts, pl.concat(list(load("datetime").to_polars())).is_not_null())
    # The parser leaves out the empty columns on the left.
    margin = sheet.selected_columns[0].absolute_index if sheet.width else 0
    texts = texts.clear(margin * sheet.height).append(texts)
    return tidy_sheet(file, name.strip(), texts, margin + sheet.width)
