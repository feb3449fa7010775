"""Write dictionary.md from the schemas: python -m docs.dictionary"""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from povo.schemas.settings.scenario import LIMIT_TABLE
from povo.schemas.tables import rates
from povo.schemas.tables.backtest import BACKTEST_TABLES
from povo.schemas.tables.run import RUN_TABLES
from povo.schemas.tables.study import STUDY_PROJECTIONS
from povo.schemas.tables.table import Column, Table
from povo.tasks.warehouse.sources import INPUT_TABLES

PAGE = Path(__file__).with_suffix(".md")
SECTIONS = {
    "A run's tables": RUN_TABLES,
    "Inputs, and the warehouse's tables": INPUT_TABLES,
    "A scenario's inputs": (LIMIT_TABLE,),
    "`povo backtest`": BACKTEST_TABLES,
    "`povo study`": (STUDY_PROJECTIONS,),
    "`povo rates`: inputs": rates.ESTIMATION_TABLES,
    "`povo rates`: results": (
        rates.RATE_ESTIMATES,
        rates.SKIPPED_ESTIMATES,
        rates.LIFE_TABLES,
    ),
}
TYPES = {
    pl.Int64: "integer",
    pl.Float64: "number",
    pl.String: "text",
    pl.Date: "date",
    pl.Boolean: "true or false",
}
INTRODUCTION = """# Data dictionary

`make dictionary` writes this page from `schemas/`. **Bold** columns identify a row. In the
warehouse, an input table also has `sha256`, `sheet` and `row` (where the row was read), and `own`
(whether from a plain table)."""


def page() -> str:
    parts = [INTRODUCTION]
    for title, tables in SECTIONS.items():
        parts += [f"## {title}", *("\n".join(_lines(table)) for table in tables)]
    return "\n\n".join(parts) + "\n"


def _lines(table: Table) -> Iterable[str]:
    yield f"### `{table.name}`\n\n{table.description}\n"
    yield "| Column | Type | Meaning |\n|---|---|---|"
    for column in table.columns:
        name = f"**`{column.name}`**" if column in table.key else f"`{column.name}`"
        kind = TYPES[column.dtype] + column.nullable * " or null"
        yield f"| {name} | {kind} | {column.description}{_choices(column)} |"


def _choices(column: Column) -> str:
    if column.dtype != pl.String or not column.choices:
        return ""
    return f" One of {', '.join(f'`{choice}`' for choice in column.choices)}."


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
