"""Workbooks in which text always stays text."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlsxwriter import Workbook


@contextmanager
def open_workbook(path: Path) -> Iterator[Workbook]:
    """A workbook whose `write` makes no formula, link or number of a text."""
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    # Through memory, because XlsxWriter hides a full disk inside an error of its own.
    buffer = io.BytesIO()
    with Workbook(buffer, options) as workbook:
        yield workbook
    path.write_bytes(buffer.getbuffer())
