"""The 2022 census's basic aggregates by municipality and by district."""

import polars as pl

from povo.schemas.tables.inputs import DISTRICT_COUNTS, DWELLINGS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.populations import as_census
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.toolkit.lists import some

# The files do not state their year; earlier censuses numbered their variables differently.
_YEAR = "2022"
_COLUMNS = {
    "cd mun": "municipality_code",
    "nm mun": "municipality_name",
    "cd dist": "district_code",
    "nm dist": "district_name",
    "v0001": "population",
    "v0005": "household_size",
    "v0007": "occupied_dwellings",
    "v0008": "occasional_dwellings",
}
_SMALLER_AREAS = {"cd setor", "cd subdist", "cd bairro"}


def read_aggregates(sheet: Sheet) -> list[Reading]:
    for index, row in enumerate(sheet.top()):
        headings = [fold(cell) for cell in row]
        if "v0001" in headings and {"cd mun", "cd dist"} & set(headings):
            return [] if _SMALLER_AREAS & set(headings) else _read(_draft(sheet, index))
    return []


def _draft(sheet: Sheet, header: int) -> Draft:
    headings = sheet.cells.row(header)
    found = {_COLUMNS[fold(text)]: i for i, text in enumerate(headings) if fold(text) in _COLUMNS}
    texts = (
        sheet.below(header + 1)
        .filter(pl.any_horizontal(pl.exclude("row").is_not_null()))
        .select("row", year=pl.lit(_YEAR), **{name: str(i) for name, i in found.items()})
    )
    draft = Draft(sheet, texts, {name: headings[i] for name, i in found.items()})
    uncounted = texts["population"].eq_missing(".")
    if not uncounted.any():
        return draft
    code = "district_code" if "district_code" in texts else "municipality_code"
    codes = some(texts[code].filter(uncounted))
    return draft.where(~uncounted).noting(TEXTS("place.uncounted", codes=codes))


def _read(draft: Draft) -> list[Reading]:
    if "district_code" in draft.texts:
        return [draft.read(DISTRICT_COUNTS, TEXTS("is.district_aggregates"))]
    readings = as_census(draft, TEXTS("is.municipal_aggregates"))
    if "household_size" in draft.texts:
        readings.append(draft.read(DWELLINGS, TEXTS("is.dwellings")))
    return readings
