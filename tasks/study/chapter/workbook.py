"""The study as a workbook: the page's tables, with numbers that stay numbers or are formulas."""

from collections.abc import Sequence
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from povo.demography.study.curves import Curve
from povo.schemas.text.language import Wording
from povo.tasks.study.analysis import Study
from povo.tasks.study.chapter import choice, formulas, prose, tables
from povo.tasks.study.chapter.inputs import ALERT, InputSheet
from povo.tasks.study.chapter.live import Formula, at_horizons, from_last_census, with_formulas
from povo.tasks.study.chapter.tables import Grid, Kind
from povo.tasks.toolkit.workbooks import open_workbook

# A spreadsheet shows these with its reader's own separators.
_NUMBER_FORMATS: dict[Kind, str] = {
    "text": "@",
    "year": "0",
    "people": "#,##0",
    "years": "0.0",
    "decimal": "0.00",
    "coefficient": "0.00000000",
    "share": "0.0%",
    "rate": "+0.00%;-0.00%;0.00%",
}
_NARROWEST, _WIDEST = 14, 70
# The sheets that no input bears on.
_TIMELESS = ("context", "notes")


def write_workbook(study: Study, say: Wording, path: Path) -> None:
    notes = study.request.file.notes
    design = formulas.design(study, say)
    models = tables.all_models(study, say)
    curves = {name: formulas.residents(study, say, name, "{year}") for name in models.names[1:]}
    sheets: dict[str, Sequence[Grid | str]] = {
        "design": [
            *prose.summary(study, say),
            at_horizons(with_formulas(tables.design(study, say, floating=True), design)),
            *prose.design(study, say),
        ],
        "adopted": [
            from_last_census(with_formulas(tables.adopted(study, say, floating=True), design)),
            *prose.urban(study, say),
        ],
        "models": [from_last_census(with_formulas(models, curves))],
        "equations": [_equations(study, say), *prose.curves(study, say)],
        "choice": [
            tables.comparison(study, say),
            *choice.rule(study, say),
            *choice.recommendation(study, say),
            *choice.equations(study, say),
            *choice.symbols(study, say),
            *choice.override(study, say),
            notes.model,
        ],
        "history": [tables.history(study, say), *prose.history(study, say)],
        "context": tables.context(study, say),
        "floating": [tables.floating(study, say), *prose.floating(study, say)],
        "notes": [
            text
            for key in ("local_factors", "existing_projections")
            for text in (f"{say(f'notes.{key}')}:", getattr(notes, key) or say("notes.none"))
        ],
    }
    title = say("title", place=study.place.name)
    with open_workbook(path) as workbook:
        for key, blocks in sheets.items():
            if blocks:
                blocks = [*prose.warnings(study, say), *filter(None, blocks), prose.disclaimer(say)]
                _write_sheet(workbook, say(f"sheets.{key}"), title, blocks, key not in _TIMELESS)
        InputSheet(workbook, study, say).write()


def _equations(study: Study, say: Wording) -> Grid:
    """With the coefficients unrounded, for use in the reader's own formulas."""

    def row(curve: Curve) -> tuple[object, ...]:
        coefficients: list[Formula | None] = [
            Formula(text, value, f"{curve.model}_{letter}")
            for text, (letter, value) in zip(
                formulas.COEFFICIENTS[curve.model], curve.coefficients.items(), strict=True
            )
        ]
        coefficients += [None] * (3 - len(coefficients))
        return say(f"models.{curve.model}"), prose.equation(study, say, curve), *coefficients

    return Grid(
        caption=say("sheets.equations"),
        names=["model", "equation", "a", "b", "c"],
        headings=[say("columns.model"), say("columns.equation"), "a", "b", "c"],
        kinds=["text", "text", "coefficient", "coefficient", "coefficient"],
        rows=[row(curve) for curve in study.curves],
    )


def _write_sheet(
    workbook: Workbook, name: str, title: str, blocks: Sequence[Grid | str], has_inputs: bool
) -> None:
    sheet = workbook.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    widths = _column_widths([block for block in blocks if isinstance(block, Grid)])
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    sheet.write(0, 0, title, workbook.add_format({"bold": True, "font_size": 14}))
    paragraph = workbook.add_format({"text_wrap": True, "valign": "top"})
    row, fixed = 2, []
    for block in blocks:
        if isinstance(block, Grid):
            fixed += _fixed_columns(block, row)
            row = _write_grid(workbook, name, row, block) + 1
        else:
            # A merged cell never grows to fit its text, so its height is worked out here.
            lines = sum(len(line) // sum(widths) + 1 for line in block.splitlines())
            sheet.merge_range(row, 0, row, len(widths) - 1, block, paragraph)
            sheet.set_row(row, 15 * lines + 6)
            fixed.append((row, 0, row, 0))
            row += 1
    if has_inputs:
        alert = workbook.add_format(ALERT)
        sheet.merge_range(1, 0, 1, len(widths) - 1, "", alert)
        sheet.write_formula(1, 0, "=notice", alert, "")
        sheet.set_row(1, 48)
        grey = workbook.add_format({"font_color": "#999999", "italic": True})
        stale = {"type": "formula", "criteria": "=changed", "format": grey}
        for corners in fixed:
            sheet.conditional_format(*corners, dict(stale))


def _fixed_columns(grid: Grid, top: int) -> list[tuple[int, int, int, int]]:
    """The corners of each column that has no formula."""
    return [
        (top + 2, column, top + 1 + len(grid.rows), column)
        for column, cells in enumerate(zip(*grid.rows, strict=True))
        if not any(isinstance(cell, Formula) for cell in cells)
    ]


def _column_widths(grids: Sequence[Grid]) -> list[int]:
    widths = [_NARROWEST] * max([6, *(len(grid.headings) for grid in grids)])
    for row in (row for grid in grids for row in grid.rows):
        for column, value in enumerate(row):
            if isinstance(value, str):
                widths[column] = max(widths[column], min(len(value) + 2, _WIDEST))
    return widths


def _write_grid(workbook: Workbook, name: str, top: int, grid: Grid) -> int:
    """Write a table from row `top`, and return the row after its last."""
    sheet = workbook.get_worksheet_by_name(name)
    sheet.write(top, 0, grid.caption, workbook.add_format({"bold": True}))
    for column, (heading, kind) in enumerate(zip(grid.headings, grid.kinds, strict=True)):
        align = {"align": "left" if kind in ("text", "year") else "right", "text_wrap": True}
        header = workbook.add_format(align | {"bold": True, "bottom": 1, "bg_color": "#f3f6f9"})
        sheet.write(top + 1, column, heading, header)
        style = align | {"num_format": _NUMBER_FORMATS[kind]}
        plain, marked = workbook.add_format(style), workbook.add_format(style | {"bold": True})
        for row, values in enumerate(grid.rows, top + 2):
            cell, first = values[column], getattr(values[0], "value", values[0])
            look = marked if first in grid.marked else plain
            if not isinstance(cell, Formula):
                sheet.write(row, column, cell, look)
                continue
            sheet.write_formula(row, column, cell.in_row(grid, row), look, cell.value)
            if cell.name:
                workbook.define_name(
                    cell.name,
                    f"={quote_sheetname(name)}!{xl_rowcol_to_cell(row, column, True, True)}",
                )
    return top + 2 + len(grid.rows)
