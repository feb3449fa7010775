"""Workbooks in which text always stays text."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlsxwriter import Workbook


@contextmanager
def open_workbook(path: Path, row_by_row: bool = False) -> Iterator[Workbook]:
    """A workbook whose `write` makes no formula, link or number of a text.

    One that is written `row_by_row` keeps its rows in temporary files, and not in memory.
    """
    holding = "constant_memory" if row_by_row else "in_memory"
    options = {holding: True, "strings_to_formulas": False, "strings_to_urls": False}
    # Through memory, because XlsxWriter hides a full disk inside an error of its own.
    buffer = io.BytesIO()
    with Workbook(buffer, options) as workbook:
        yield workbook
    path.write_bytes(buffer.getbuffer())
