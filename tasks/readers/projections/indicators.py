"""The indicator tables: totals, births, deaths, e0, fertility and (in 2018) net migration.

The 2024 revision has one table with coded headings. The 2018 one has a sheet for each area,
with headings on two rows.
"""

import re

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.projection import FERTILITY, PROJECTED_TOTALS, PROJECTION_INDICATORS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.projections import layout
from povo.tasks.readers.reading import Reading, Sheet

# Each column's heading in 2024 or in 2018, as a pattern.
_HEADINGS = {
    "year": r"ano",
    "state_code": r"cod",
    "population": r"pop t|populacao .* total",
    "births": r"nasc t|nascimentos",
    "deaths": r"obt t|obitos",
    "net_migration": r"saldo migratorio total",
    "international_migration": r"saldo migratorio internac",
    "tfr": r"tft( \d)?",
    "e0_male": r"e0 h|esperanca de vida ao nascer .* homens",
    "e0_female": r"e0 m|esperanca de vida ao nascer .* mulheres",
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
    draft = layout.of_states(Draft(sheet, pl.concat((rows for *_, rows in found), how="diagonal")))
    figures = [f for f in (c.POPULATION, *PROJECTION_INDICATORS.values) if f.name in draft.texts]
    people = [figure.name for figure in figures if figure.dtype is pl.Int64]
    rows = layout.in_whole_people(draft, *people).parsed(c.YEAR, *figures).texts
    source, content = layout.source_of(sheet, header, rows), TEXTS("is.indicators")
    readings = [
        source.read(table, rows, content) for table in (PROJECTION_INDICATORS, PROJECTED_TOTALS)
    ]
    layout.refuse_gaps(rows, sheet.file, ["year"])
    if ages := [name for name in rows.columns if name.isdecimal()]:
        index = ["state_code", "year", "sheet", "row"]
        rates = rows.unpivot(ages, index=index, variable_name="age", value_name="fertility_rate")
        readings.append(source.read(FERTILITY, rates.with_columns(column="age"), content))
    return readings


def _rows(sheet: Sheet, header: int) -> pl.DataFrame | None:
    """The sheet's rows as text, with a column named by its first age for each fertility rate."""
    area = layout.area_of(sheet, header) if "cod" not in layout.labels(sheet, header) else None
    headings = layout.labels(sheet, header) if area is None else _joined_headings(sheet, header)
    columns = {}
    for position, heading in enumerate(headings):
        if age := re.fullmatch(_MOTHERS_AGE, heading):
            columns[age[1]] = position
        for name, pattern in _HEADINGS.items():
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
