"""A census's basic aggregates by municipality and by district."""

from dataclasses import replace

import polars as pl

from povo.demography.calendar import NEXT_CENSUS_DUE
from povo.schemas.states import STATES
from povo.schemas.tables.inputs import DISTRICT_COUNTS, DWELLINGS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, parse_counts
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.populations import as_census
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.toolkit.lists import some

# The files do not state their year. Those before this one numbered their variables differently.
_FIRST_YEAR, _FIRST_TOTAL = 2022, 203_080_756
# No correction moves Brazil by more than this part, and no later census by less.
_SAME_CENSUS = 0.01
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
        .select("row", **{name: str(i) for name, i in found.items()})
    )
    draft = Draft(sheet, texts, {name: headings[i] for name, i in found.items()})
    uncounted = texts["population"].eq_missing(".")
    if not uncounted.any():
        return draft
    code = "district_code" if "district_code" in texts else "municipality_code"
    codes = some(texts[code].filter(uncounted))
    return draft.where(~uncounted).noting(TEXTS("place.uncounted", codes=codes))


def _read(draft: Draft) -> list[Reading]:
    year, draft = _dated(draft)
    if "district_code" in draft.texts:
        readings = [draft.read(DISTRICT_COUNTS, TEXTS("is.district_aggregates", year=year))]
    else:
        readings = as_census(draft, TEXTS("is.municipal_aggregates", year=year))
        if "household_size" in draft.texts:
            readings.append(draft.read(DWELLINGS, TEXTS("is.dwellings", year=year)))
    return [replace(reading, used_file_name=not draft.sheet.sidecar.year) for reading in readings]


def _dated(draft: Draft) -> tuple[int, Draft]:
    """The sidecar's year, or a later census's in the file's name, or else 2022."""
    sheet = draft.sheet
    named = {year for year in sheet.years_in_name() if year >= NEXT_CENSUS_DUE}
    if sheet.sidecar.year:
        year = sheet.sidecar.year
    elif named and _FIRST_YEAR not in sheet.years_in_name():
        year = min(named)
        draft = draft.noting(TEXTS("figures.year_of_name", year=year))
    else:
        year = _FIRST_YEAR
        _refuse_another_census(draft)
    return year, draft.with_columns(year=pl.lit(str(year)))


def _refuse_another_census(draft: Draft) -> None:
    texts = draft.texts
    codes = texts["district_code" if "district_code" in texts else "municipality_code"]
    is_national = set(parse_counts(codes.str.head(2))) >= STATES.keys()
    total = int(parse_counts(texts["population"]).sum())
    if is_national and total > _FIRST_TOTAL * (1 + _SAME_CENSUS):
        sheet = draft.sheet
        raise sheet.refusal(
            TEXTS.fault(
                "aggregates.no_year", total=total, known=_FIRST_TOTAL, sidecar=sheet.sidecar_name
            )
        )
