"""Delimited text, in the encodings and with the separators that spreadsheets use."""

import codecs
import csv
import io
import re
from collections import Counter

import polars as pl

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS, limits
from povo.tasks.readers.formats.grid import stacked, tidy_sheet
from povo.tasks.readers.reading import Sheet

# In order of preference: a comma is the likeliest to be part of a cell.
_SEPARATORS = "\t;|,"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A number, TabNet's `110001 Name` or SIDRA's `Name (RO)`: a row that starts so is not a note.
_ROW_LABEL = r"\d+|\d{6} .+|[^:(]{,40} \([A-Z]{2}\)"
# How much of a file shows its encoding and its separator, and how much of a row a fault shows.
_ENCODING_BYTES, _SEPARATOR_CHARACTERS, _SHOWN_CHARACTERS = 200, 50_000, 120
_MULTIBYTE = re.compile(rb"[\xc2-\xf4][\x80-\xbf]")
_WINDOWS_1252 = "povo-windows-1252"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Only the bytes that are not UTF-8, since programs that disagree append to one file."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(_WINDOWS_1252, _as_windows_1252)


def decode(data: bytes, file: str) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with `\\n` between lines."""
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise DataError(TEXTS.fault("file.cut_character").at(file)) from None
    elif b"\0" in data.rstrip(b"\0"):
        raise DataError(TEXTS.fault("file.zero_bytes").at(file))
    elif not data.isascii() and not _MULTIBYTE.search(data):
        text = data.decode("cp1252", errors="replace")
    else:
        text = data.decode("utf-8", errors=_WINDOWS_1252)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\0", "")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def text_sheet(text: str, file: str) -> Sheet:
    limits.enforce(file, text.count("\n"), limits.MAX_ROWS, "rows")
    first_line = text.index("\n") if "\n" in text else len(text)
    limits.enforce(file, first_line, limits.MAX_HEADER_CHARACTERS, "header")
    # Excel's own first line. It stays as an empty one, so that rows keep their numbers.
    text = re.sub(r'\A"?sep=.?"?[;,\t]*(?=\n)', "", text)
    separator = _separator(text)
    limits.enforce(file, text.count(separator), limits.MAX_CELLS, "cells")
    if '"' in text:
        rows = _quoted_rows(text, separator, file)
    else:
        rows = pl.Series([text]).str.split("\n").explode().str.split(separator)
    widths = rows.list.len()
    width = max(widths.top_k(1).item(), 1)
    limits.enforce_grid(file, rows.len(), width)
    if not text.endswith("\n"):
        _refuse_short_last_row(rows, separator, file)
    cells = rows.to_frame("cells").select(
        pl.col("cells").list.get(index, null_on_oob=True).alias(str(index))
        for index in range(width)
    )
    return tidy_sheet(file, None, stacked(cells), width)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero in every other byte.
    even, odd = data[0:_ENCODING_BYTES:2], data[1:_ENCODING_BYTES:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None


def _separator(text: str) -> str:
    """The one that cuts the most cells out of lines that it cuts alike."""
    lines = re.sub(r'"[^"]*"', "", text[:_SEPARATOR_CHARACTERS]).split("\n")

    def cells_cut(separator: str) -> int:
        cuts = Counter(line.count(separator) for line in lines)
        return max(count * (alike - 1) + min(count, 1) for count, alike in cuts.items())

    return max(_SEPARATORS, key=cells_cut)


def _quoted_rows(text: str, separator: str, file: str) -> pl.Series:
    rows: list[list[str]] = []
    # A sentinel line: it comes back as a row of its own only if every quote was closed.
    lines = io.StringIO(text.removesuffix("\n") + "\n\0")
    try:
        rows.extend(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows.append([])
    if rows[-1] != ["\0"]:
        raise DataError(TEXTS.fault("file.open_quote").at(file, row=len(rows)))
    # Polars splits strings many times faster than it converts nested Python lists.
    return pl.Series(["\0".join(row) for row in rows[:-1]]).str.split("\0")


def _refuse_short_last_row(rows: pl.Series, separator: str, file: str) -> None:
    """A file that stops in the middle of a row of figures was cut off."""
    if rows.len() < 3:
        return
    before, last = rows[-2].to_list(), rows[-1].to_list()
    if len(last) < len(before) and re.fullmatch(_ROW_LABEL, last[0].strip()):
        fault = TEXTS.fault("file.short_last_row", cells=len(last), expected=len(before))
        raise DataError(
            fault.at(file, row=rows.len(), value=separator.join(last)[:_SHOWN_CHARACTERS])
        )
