"""Write a table as CSV, xlsx or Parquet, such that a spreadsheet takes no name for a formula."""

from pathlib import Path
from typing import IO, Any

import polars as pl

from povo.schemas.problems import UsageError
from povo.tasks.export import TEXTS
from povo.tasks.toolkit.parquet import write_parquet
from povo.tasks.toolkit.workbooks import open_workbook

ENDINGS = (".csv", ".xlsx", ".parquet")
_SHEET_ROWS = 1_048_575


def write_csv(rows: pl.DataFrame, stream: IO[bytes], excel: bool) -> None:
    """For Brazilian Excel: semicolons, decimal commas, and the mark that makes it read UTF-8."""
    rows = rows.with_columns(pl.col(pl.String).str.replace(r"^([=+\-@\t\r])", "'${1}"))
    for start in range(0, max(rows.height, 1), 500_000):
        text = rows.slice(start, 500_000).write_csv(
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
    if ending == ".xlsx" and rows.height > _SHEET_ROWS:
        raise UsageError(TEXTS("too_many_rows", count=rows.height, limit=_SHEET_ROWS))
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        if ending == ".xlsx":
            with open_workbook(draft) as workbook:
                formats: Any = {pl.Int64: "0", pl.Float64: "General"}
                rows.write_excel(
                    workbook, sheet[:31], dtype_formats=formats, autofit=rows.height < 50_000
                )
        elif ending == ".parquet":
            write_parquet(draft, rows)
        else:
            with draft.open("wb") as stream:
                write_csv(rows, stream, excel)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
