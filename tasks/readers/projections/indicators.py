"""The indicator tables: totals, births, deaths, e0, fertility and (in 2018) net migration.

The 2024 revision has one table with coded headings. The 2018 one has a sheet for each area,
with headings on two rows.
"""

import re

import polars as pl

from povo.schemas.problems import DataError
from povo.schemas.tables.projection import FERTILITY, PROJECTED_TOTALS, PROJECTION_INDICATORS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import parse_counts, parse_decimals
from povo.tasks.readers.projections import layout
from povo.tasks.readers.reading import Reading, Sheet

# Each column's heading in 2024 or in 2018, as a pattern, and its parser.
_COLUMNS = {
    "year": (r"ano", parse_counts),
    "state_code": (r"cod", layout.parse_areas),
    "population": (r"pop t|populacao .* total", layout.parse_people),
    "births": (r"nasc t|nascimentos", layout.parse_people),
    "deaths": (r"obt t|obitos", layout.parse_people),
    "net_migration": (r"saldo migratorio total", layout.parse_people),
    "international_migration": (r"saldo migratorio internac", layout.parse_people),
    "tfr": (r"tft( \d)?", parse_decimals),
    "e0_male": (r"e0 h|esperanca de vida ao nascer .* homens", parse_decimals),
    "e0_female": (r"e0 m|esperanca de vida ao nascer .* mulheres", parse_decimals),
}
_MOTHERS_AGE = r"(?:tef|taxas especificas de fecundidade \D*) (\d\d)(?: \d\d)?"


def read_indicators(sheets: list[Sheet]) -> list[Reading]:
    found = [
        (sheet, header, rows)
        for sheet in sheets
        if (header := layout.header_row(sheet, "ano")) is not None
        and (rows := _rows(sheet, header)) is not None
    ]
    if not found:
        return []
    sheet, header, _ = found[0]
    rows = pl.concat((rows for *_, rows in found), how="diagonal")
    ages = [name for name in rows.columns if name.isdecimal()]
    parsers = {name: parse for name, (_, parse) in _COLUMNS.items() if name in rows.columns}
    rows = layout.parsed(rows, sheet.file, parsers | dict.fromkeys(ages, parse_decimals))
    rows = layout.without_regions(rows)
    if faults := layout.gaps(rows, sheet.file, ["year"]):
        raise DataError(faults)
    tables = [(PROJECTION_INDICATORS, rows), (PROJECTED_TOTALS, rows)]
    if ages:
        rates = rows.unpivot(
            ages,
            index=["state_code", "year", "row"],
            variable_name="age",
            value_name="fertility_rate",
        )
        tables.append((FERTILITY, rates.cast({"age": pl.Int64})))
    return layout.source_of(sheet, header, rows).readings(TEXTS("is.indicators"), *tables)


def _rows(sheet: Sheet, header: int) -> pl.DataFrame | None:
    """The sheet's rows as text, with a column named by its first age for each fertility rate."""
    area = layout.area_of(sheet, header) if "cod" not in layout.labels(sheet, header) else None
    headings = layout.labels(sheet, header) if area is None else _joined_headings(sheet, header)
    columns = {}
    for position, heading in enumerate(headings):
        if age := re.fullmatch(_MOTHERS_AGE, heading):
            columns[age[1]] = position
        for name, (pattern, _) in _COLUMNS.items():
            if re.fullmatch(pattern, heading):
                columns.setdefault(name, position)
    if not {"year", "population", "tfr"} <= set(columns):
        return None
    if area is None:
        return layout.data_rows(sheet, header, columns) if "state_code" in columns else None
    return layout.data_rows(sheet, header + 1, columns).with_columns(state_code=pl.lit(str(area)))


def _joined_headings(sheet: Sheet, header: int) -> list[str]:
    """Two rows of headings as one. A merged upper cell holds its text in its first column."""
    if header + 1 == sheet.cells.height:
        return []
    headings, merged = [], ""
    for upper, lower in zip(*(layout.labels(sheet, header + i) for i in (0, 1)), strict=True):
        merged = upper or merged
        headings.append(f"{merged} {lower}".strip())
    return headings
