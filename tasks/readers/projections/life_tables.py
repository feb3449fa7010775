"""The life tables of the 2024 revision. Only the death rates are taken; the rest follows."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.projection import MORTALITY
from povo.tasks.readers import TEXTS
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.projections import layout
from povo.tasks.readers.reading import Reading, Sheet

_HEADINGS = {"age": "idade", "sex": "sexo", "year": "ano", "state_code": "cod", "death_rate": "nmx"}


def read_life_tables(sheets: list[Sheet]) -> list[Reading]:
    for sheet in sheets:
        header = layout.header_row(sheet, *_HEADINGS.values())
        if header is not None:
            return _read(sheet, header)
    return []


def _read(sheet: Sheet, header: int) -> list[Reading]:
    headings = layout.labels(sheet, header)
    positions = {name: headings.index(heading) for name, heading in _HEADINGS.items()}
    draft = layout.of_states(Draft(sheet, layout.data_rows(sheet, header, positions)))
    draft = layout.with_totals_as_null(draft, c.SEX).where(pl.col("sex").is_not_null())
    rows = draft.parsed(c.YEAR).texts
    reading = layout.source_of(sheet, header, rows).read(MORTALITY, rows, TEXTS("is.death_rates"))
    layout.refuse_gaps(reading.rows, sheet.file, ["year", "sex", "age"])
    return [reading]
