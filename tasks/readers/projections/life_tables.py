"""The life tables of the 2024 revision. Only the death rates are taken; the rest follows."""

import polars as pl

from povo.schemas.problems import DataError
from povo.schemas.tables.projection import MORTALITY
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import parse_counts, parse_decimals
from povo.tasks.readers.projections import layout
from povo.tasks.readers.reading import Reading, Sheet

# Each column's heading, and its parser.
_COLUMNS = {
    "age": ("idade", layout.parse_first_ages),
    "sex": ("sexo", layout.parse_sexes),
    "year": ("ano", parse_counts),
    "state_code": ("cod", layout.parse_areas),
    "death_rate": ("nmx", parse_decimals),
}


def read_life_tables(sheets: list[Sheet]) -> list[Reading]:
    for sheet in sheets:
        header = layout.header_row(sheet, *(heading for heading, _ in _COLUMNS.values()))
        if header is not None:
            return _read(sheet, header)
    return []


def _read(sheet: Sheet, header: int) -> list[Reading]:
    headings = layout.labels(sheet, header)
    positions = {name: headings.index(heading) for name, (heading, _) in _COLUMNS.items()}
    rows = layout.data_rows(sheet, header, positions)
    rows = layout.parsed(rows, sheet.file, {name: parse for name, (_, parse) in _COLUMNS.items()})
    rows = layout.without_regions(rows).filter(pl.col("sex") != "both")
    if faults := layout.gaps(rows, sheet.file, ["year", "sex", "age"]):
        raise DataError(faults)
    return layout.source_of(sheet, header, rows).readings(
        TEXTS("is.death_rates"), (MORTALITY, rows)
    )
