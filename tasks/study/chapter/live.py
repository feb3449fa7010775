"""What makes the workbook's tables live: formulas in place of figures."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from povo.schemas.text.language import UNKNOWN
from povo.tasks.study.chapter.tables import Grid


class Formula(NamedTuple):
    """`value` is for programs that do not calculate.

    In `text`, `{year}` stands for that column's cell in the same row, and `{above_year}` for the
    one above it.
    """

    text: str
    value: Any
    name: str | None = None

    def in_row(self, grid: Grid, row: int) -> str:
        cells = {
            prefix + name: xl_rowcol_to_cell(row - up, column, col_abs=True)
            for prefix, up in (("", 0), ("above_", 1))
            for column, name in enumerate(grid.names)
        }
        return "=" + self.text.format(**cells)


def with_formulas(grid: Grid, texts: Mapping[str, str]) -> Grid:
    """`grid` with the formulas of those columns."""
    rows = [
        [
            Formula(texts[name], UNKNOWN if value is None else value) if name in texts else value
            for name, value in zip(grid.names, row, strict=True)
        ]
        for row in grid.rows
    ]
    return replace(grid, rows=rows)


def at_horizons(grid: Grid) -> Grid:
    """`grid`, whose rows are the horizons, with their years taken from the inputs."""
    return _with_years(grid, "base_year+INDEX(horizons,{n}+1)")


def from_last_census(grid: Grid) -> Grid:
    """`grid`, which has a row a year, starting from the last census of the inputs."""
    return _with_years(grid, "last_year+{n}")


def _with_years(grid: Grid, text: str) -> Grid:
    rows = [[Formula(text.format(n=n), year), *rest] for n, (year, *rest) in enumerate(grid.rows)]
    return replace(grid, rows=rows)
