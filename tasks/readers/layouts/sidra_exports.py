"""Unfold the shapes in which SIDRA gives a table into one row for each value.

Each frame has `row`, `value`, and a column for each dimension under its folded name
(`municipio`, `ano`, `sexo`). A dimension's codes are under its name and ` codigo`.
"""

import re
from itertools import pairwise

import polars as pl

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold
from povo.tasks.readers.layouts.margins import NOTE
from povo.tasks.readers.reading import Sheet
from povo.tasks.toolkit.validate import row_faults

_TITLE = r"^Tabela \d+ [-–] "
_BLOCK_START = rf"{_TITLE}|^Variável - "
# A table's title, the lines under it and its header all lie within these.
_HEAD_ROWS = 30


def is_from_the_site(sheet: Sheet) -> bool:
    """Whether the sheet was saved from SIDRA's site. Anyone's table may be titled `Tabela 1`."""
    top = sheet.top()
    titled = sheet.width > 1 and any(re.match(_BLOCK_START, row[0] or "") for row in top)
    return titled and any("Variável" in (cell or "") for row in top for cell in row)


def unfold(sheet: Sheet) -> list[pl.DataFrame]:
    """The sheet's values, with one frame for each table in it; none if it is not SIDRA's."""
    # Some clients of the API save its keys (V, D1C, ...) above its header.
    for header, row in enumerate(sheet.top()[:2]):
        headings = [fold(cell) for cell in row]
        if {"valor", "variavel"} <= set(headings) and not is_from_the_site(sheet):
            return [_flat(sheet, header, headings)]
    if not is_from_the_site(sheet):
        return []
    rows = sheet.below(0)
    # A CSV file stacks one table for each variable or year that is not in its rows or columns.
    is_title = pl.col("0").str.contains(_TITLE).fill_null(False)
    is_start = is_title | (pl.col("0").str.contains(_BLOCK_START) & ~_under(is_title))
    starts = rows.filter(is_start)["row"] - 1
    blocks = [rows[start:end] for start, end in pairwise([*starts, rows.height])]
    return [values for block in blocks if (values := _crossed(sheet, block)) is not None]


def titles(sheet: Sheet) -> list[str]:
    """What each table in the sheet says that it counts, without its classifications."""
    lines = sheet.cells["0"].filter(sheet.cells["0"].str.contains(_TITLE)).unique()
    return [re.split(r",? (?:por|segundo) ", line)[0] for line in lines]


def lacks_source_line(sheet: Sheet) -> bool:
    """Whether a table from the site has lost its last line, as a file that is cut off has."""
    return is_from_the_site(sheet) and not sheet.cells["0"].str.starts_with("Fonte").any()


def _under(is_title: pl.Expr) -> pl.Expr:
    """The lines between a title and its header."""
    return (
        pl.when(is_title)
        .then(True)
        .when(pl.col("1").is_not_null())
        .then(False)
        .forward_fill()
        .fill_null(False)
    )


def _flat(sheet: Sheet, header: int, headings: list[str]) -> pl.DataFrame:
    """A reply of the API, as JSON or as its clients save it."""
    names = {
        "value" if name == "valor" else name: str(position)
        for position, name in enumerate(headings)
        if name[:1].isalpha()  # A client may add a column of row numbers.
    }
    return sheet.below(header + 1).select("row", **names).filter(pl.col("variavel").is_not_null())


def _crossed(sheet: Sheet, block: pl.DataFrame) -> pl.DataFrame | None:
    """A table saved from the site, where a dimension is a line above it, a column or a header."""
    top = block.drop("row").head(_HEAD_ROWS).rows()
    header = next((i for i, row in enumerate(top) if any(row[1:])), None)
    if header is None:
        return None
    first_value, across = _column_dimensions(top[header:])
    down = _row_dimensions(top[header][:first_value])
    categories = top[header + 1 : header + 1 + len(across)]
    if len(categories) < len(across) or not down or first_value == sheet.cells.width:
        return None
    labels = pl.DataFrame(
        {"position": sheet.cells.columns, **dict(zip(across, categories, strict=True))}
    ).cast(pl.String)[first_value:]
    labels = labels.filter(pl.any_horizontal(pl.col(across).is_not_null())) if across else labels[0]
    if labels.is_empty():
        raise sheet.refusal(TEXTS.fault("sidra.no_header"))
    lines = [row[0] for row in top[:header] if row[0] and not re.match(_TITLE, row[0])]
    above = dict(line.split(" - ", 1) for line in lines if " - " in line)
    # Merged cells hold their text only in the first column.
    labels = labels.fill_null(strategy="forward").with_columns(
        **{fold(name): pl.lit(text) for name, text in above.items() if fold(name) not in across}
    )
    return (
        _body(sheet, block.slice(header + 1 + len(across)), down)
        .unpivot(labels["position"].to_list(), index=["row", *down], variable_name="position")
        .filter(pl.col("value").ne_missing("Pessoas"))  # Units may have columns of their own.
        .join(labels, on="position", validate="m:1", maintain_order="left")
        .drop("position")
    )


def _column_dimensions(rows: list[tuple[str | None, ...]]) -> tuple[int, list[str]]:
    """The first column of values, and the dimensions that the rows under the header spell out."""
    headings = [cell for cell in rows[0] if cell]
    last = rows[0].index(headings[-1])
    if last and len(rows) > 1 and rows[1][0] not in (None, rows[0][0]):
        # The places start at once, so every dimension is in the rows.
        return (last if fold(headings[-1]) == "valor" else last + 1), []
    return last, [fold(name) for name in headings[-1].split(" x ")]


def _row_dimensions(headings: tuple[str | None, ...]) -> dict[str, str]:
    """Each dimension's column. `Cód.` belongs to the dimension on its right."""
    names = [fold(heading) for heading in headings]
    return {
        f"{after} codigo" if name == "cod" else name: str(position)
        for position, (name, after) in enumerate(pairwise([*names, ""]))
        if name
    }


def _body(sheet: Sheet, rows: pl.DataFrame, down: dict[str, str]) -> pl.DataFrame:
    """The rows above the source line, with merged cells filled down."""
    at_foot = pl.col("0").str.contains(f"{NOTE}|^Legenda$").fill_null(False).cum_max()
    stray = rows.filter(
        at_foot & pl.any_horizontal(pl.exclude("row", "0").str.contains("^[0-9.]+$"))
    )
    fault = TEXTS.fault("sidra.below_notes").at(sheet.file, sheet.name)
    if faults := row_faults(stray.select("row"), fault):
        raise DataError(faults)
    rows = rows.filter(~at_foot & pl.any_horizontal(pl.exclude("row").is_not_null()))
    filled = {}
    merged = pl.lit(True)
    for name, position in down.items():
        # A cell is part of the one above it only if every cell to its left is too.
        merged &= pl.col(position).is_null()
        filled[name] = pl.when(merged).then(pl.col(position).forward_fill()).otherwise(position)
    return rows.with_columns(**filled)
