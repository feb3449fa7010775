"""Write a table as CSV, xlsx or Parquet, such that a spreadsheet takes no name for a formula."""

from pathlib import Path
from typing import IO

import polars as pl

from povo.tasks.export.workbook import write_workbook
from povo.tasks.toolkit.parquet import write_parquet

ENDINGS = (".csv", ".xlsx", ".parquet")
_ROWS_AT_ONCE = 500_000


def write_csv(rows: pl.DataFrame, stream: IO[bytes], excel: bool) -> None:
    """For Brazilian Excel: semicolons, decimal commas, and the mark that makes it read UTF-8."""
    rows = rows.with_columns(pl.col(pl.String).str.replace(r"^([=+\-@\t\r])", "'${1}"))
    for start in range(0, max(rows.height, 1), _ROWS_AT_ONCE):
        text = rows.slice(start, _ROWS_AT_ONCE).write_csv(
            include_header=not start,
            include_bom=excel and not start,
            separator=";" if excel else ",",
            decimal_comma=excel,
            float_scientific=False,
        )
        stream.write(text.encode())


def write_file(rows: pl.DataFrame, path: Path, sheet: str, excel: bool) -> None:
    """The file appears whole or not at all."""
    ending, draft = path.suffix.lower(), path.with_name(f".{path.name}.partial")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        if ending == ".xlsx":
            write_workbook(rows, draft, sheet)
        elif ending == ".parquet":
            write_parquet(draft, rows)
        else:
            with draft.open("wb") as stream:
                write_csv(rows, stream, excel)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
