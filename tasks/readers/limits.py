"""How large an input may be. IBGE's largest tables are a small fraction of each limit."""

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 250 * MEGABYTE
MAX_ZIP_MEMBERS = 1_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 12_000
MAX_HEADER_CHARACTERS = 1_000_000
MAX_CELLS = 20_000_000


def enforce(file: str, found: int, limit: int, unit: str, sheet: str | None = None) -> None:
    """`unit` is a key of `[unit]` in the texts."""
    if found > limit:
        fault = TEXTS.fault("file.too_large", found=found, unit=TEXTS(f"unit.{unit}"), limit=limit)
        raise DataError(fault.at(file, sheet))


def enforce_grid(file: str, rows: int, columns: int, sheet: str | None = None) -> None:
    enforce(file, rows, MAX_ROWS, "rows", sheet)
    enforce(file, columns, MAX_COLUMNS, "columns", sheet)
    enforce(file, rows * columns, MAX_CELLS, "cells", sheet)
