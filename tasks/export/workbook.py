"""Write a table as a workbook, row by row, so that a million rows take little memory."""

import re
from pathlib import Path

import polars as pl
from xlsxwriter import Workbook

from povo.schemas.problems import UsageError
from povo.tasks.export import TEXTS
from povo.tasks.toolkit.workbooks import open_workbook

# Excel's limits: the rows under the headings, and the letters in a sheet's name.
SHEET_ROWS, _LONGEST_NAME = 1_048_575, 31
_NOT_IN_NAMES = r"[\[\]:*?/\\']"
# A column's width in letters: the least, the most, and the room for the filter's button.
_NARROWEST, _WIDEST, _BUTTON = 10, 50, 3


def write_workbook(rows: pl.DataFrame, path: Path, name: str) -> None:
    """On one sheet. Several runs that are too long for one get a sheet each."""
    sheets = {name: rows}
    if rows.height > SHEET_ROWS and "variant" in rows:
        parts = enumerate(rows.partition_by("variant"), start=1)
        sheets = {f"{number} {part['variant'][0]}": part for number, part in parts}
    if (count := max(part.height for part in sheets.values())) > SHEET_ROWS:
        raise UsageError(TEXTS("too_many_rows", count=count, limit=SHEET_ROWS))
    with open_workbook(path, row_by_row=True) as workbook:
        for title, part in sheets.items():
            _write_sheet(workbook, re.sub(_NOT_IN_NAMES, " ", title)[:_LONGEST_NAME], part)


def _write_sheet(workbook: Workbook, name: str, rows: pl.DataFrame) -> None:
    sheet = workbook.add_worksheet(name)
    # By the column's type, so that no text is taken for a formula.
    kinds = {
        pl.String: (sheet.write_string, "General"),
        pl.Boolean: (sheet.write_boolean, "General"),
        pl.Date: (sheet.write_datetime, "yyyy-mm-dd"),
        pl.Int64: (sheet.write_number, "0"),
    }
    writers = []
    for place, column in enumerate(rows):
        write, form = kinds.get(type(column.dtype), (sheet.write_number, "General"))
        sheet.set_column(place, place, _width(column), workbook.add_format({"num_format": form}))
        writers.append(write)
    sheet.write_row(0, 0, rows.columns, workbook.add_format({"bold": True}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows.height, rows.width - 1)
    for number, row in enumerate(rows.iter_rows(), start=1):
        for place, value in enumerate(row):
            if value is not None:
                writers[place](number, place, value)


def _width(column: pl.Series) -> int:
    longest = max(column.unique().drop_nulls().cast(pl.String).str.len_chars(), default=0)
    return min(max(longest + 1, len(column.name) + _BUTTON, _NARROWEST), _WIDEST)
