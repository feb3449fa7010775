"""The register of municipalities and districts, areas, and regions: a row for each place."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.tables.territory import (
    AREAS,
    DISTRICT_REGISTER,
    LEVELS,
    MUNICIPAL_REGIONS,
    MUNICIPAL_REGISTER,
)
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, parse_dates, without_days, years_in
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.headers import means
from povo.tasks.readers.layouts.margins import without_notes
from povo.tasks.readers.reading import Reading, Sheet

# Each column's headings, folded and without spaces.
_HEADINGS = {
    "registered": "cod(?:igo)?municipiocompleto|municipioid",
    "municipality_code": "comunicipibge|cdgcmun|cdgeocmu",
    "municipality_name": r"municipionome|n(?:m|o|ome)mun(?:icip|icipio)?(?:\d{4})?|dsnomepad",
    "district_code": "cod(?:igo)?(?:de)?distritocompleto",
    "district_name": "nomedistrito|distritonome",
    "subdistrict": "subdistrito",
    "area": r"armun\d{4}|areakm2",
    "immediate_region_code": "regiaogeograficaimediata|regiaoimediataid|cdrgi|codrgi",
    "immediate_region_name": "nomeregiaogeograficaimediata|regiaoimediatanome|nmrgi|nomergi",
    "intermediate_region_code": "regiaogeograficaintermediaria|regiaointermediariaid|co?drgint",
    "intermediate_region_name": "(?:nome|nm)(?:regiaogeograficaintermediaria|rgint)|.*arianome",
    "health_region_code": "c(?:o|d|od|odigo)(?:da)?reg(?:iao)?(?:de)?saude?|idregiaosaude",
    "health_region_name": "(?:n(?:o|m|ome))?(?:da)?reg(?:iao)?(?:de)?saude?|dsnome",
    "metropolitan_area_code": "codrecmetropol",
    "metropolitan_area_name": "nomerecmetropol",
    "joined": "data",
}  # fmt: skip
_PLAIN = (CODE, "municipality_name")
# The older registers give a code in parts.
_PARTS = ("uf", "municipio", "nomemunicipio")
_LISTS = {"new": "^(?:novos distritos|distritos novos)", "extinct": "^distritos extintos"}
_HEADER_ROWS = 10
# The digits that a municipality's code adds to its state's, and a district's to that.
_MUNICIPAL_DIGITS, _DISTRICT_DIGITS = 5, 2


def read_territory(sheet: Sheet) -> list[Reading]:
    top = sheet.top()
    if any(re.match(title, fold(row[0])) for row in top for title in _LISTS.values()):
        return _read_lists(sheet)
    header = next((i for i, row in enumerate(top[:_HEADER_ROWS]) if _columns(row)), None)
    draft = _draft(sheet, header, sheet.cells.height) if header is not None else None
    if header is None or draft is None:
        return []
    texts = draft.texts
    year, used_file_name = _year(sheet, header)
    draft = draft.with_columns(year=pl.lit(year, pl.String))
    places = draft.where(pl.col(CODE).is_first_distinct() | ("district_code" not in texts))
    readings = []
    if "registered" in texts:
        readings.append(places.read(MUNICIPAL_REGISTER, TEXTS("is.register")))
    if "district_code" in texts:
        districts = _dated(draft, year).where(pl.col("district_code").is_first_distinct())
        readings.append(districts.read(DISTRICT_REGISTER, TEXTS("is.district_register")))
    if "area" in texts:
        # Areas have three decimals, which must not pass for thousands.
        area = pl.col("area").str.replace(r"^([0-9]+[.,][0-9]{3})$", "${1}0")
        readings.append(_dated(places, year).with_columns(area=area).read(AREAS, TEXTS("is.areas")))
    headings = set(map(fold, top[header]))
    readings += [
        # No publisher uses Povo's own names for the columns.
        replace(_read_regions(places, level), own=fold(f"{level}_code") in headings)
        for level in LEVELS
        if f"{level}_code" in texts
    ]
    return [replace(reading, used_file_name=used_file_name) for reading in readings]


def _columns(headings: Sequence[str | None]) -> dict[str, pl.Expr]:
    """The columns under a row of headings, if it is the header of one of these tables."""
    keys = [fold(heading).replace(" ", "") for heading in headings]
    found: dict[str, pl.Expr] = {}
    for name, pattern in _HEADINGS.items():
        # The columns of Povo's own `places` are read too.
        own = name.replace("_", "") if name.startswith(LEVELS) else None
        fitting = [i for i, key in enumerate(keys) if re.fullmatch(pattern, key) or key == own]
        fitting += [i for i, text in enumerate(headings) if name in _PLAIN and means(text, name)]
        if fitting:
            found[name] = pl.col(str(fitting[0]))
    if "registered" not in found and set(_PARTS) <= set(keys) and "mesorregiao" in "".join(keys):
        state, number = (pl.col(str(keys.index(part))) for part in _PARTS[:2])
        found["registered"] = pl.concat_str(state, _digits(number, _MUNICIPAL_DIGITS))
        if "distrito" in keys:
            number = _digits(pl.col(str(keys.index("distrito"))), _DISTRICT_DIGITS)
            found["district_code"] = found["registered"] + number
    if "municipioid" in keys and not {"ufid", "regiaoimediataid", "microrregiaoid"} & set(keys):
        found.pop("registered", None)  # Anyone's table may be so headed. IBGE's has regions too.
    if "registered" in found:
        found[CODE] = found["registered"]
    else:
        found.pop("district_code", None)
    is_wanted = {"registered", "area", *(f"{level}_code" for level in LEVELS)} & found.keys()
    return found if CODE in found and is_wanted else {}


def _digits(number: pl.Expr, count: int) -> pl.Expr:
    return number.str.zfill(count).str.tail(count)


def _draft(sheet: Sheet, header: int, end: int) -> Draft | None:
    """The rows up to `end`; None if they are subdistricts, or places of a smaller kind."""
    headings = sheet.cells.row(header)
    if {"cd dist", "cd setor", "cd bairro"} & set(map(fold, headings)):
        return None
    body, _ = without_notes(sheet.below(header + 1).filter(pl.col("row") <= end), headings)
    texts = body.select("row", **_columns(headings))
    if texts.is_empty() or ("subdistrict" in texts and not texts["subdistrict"].has_nulls()):
        return None
    if "municipality_name" in texts:
        texts = texts.with_columns(pl.col("municipality_name").str.replace("^[A-Z]{2} - ", ""))
    return Draft(sheet, texts.filter(pl.any_horizontal(pl.exclude("row", "^area$").is_not_null())))


def _year(sheet: Sheet, header: int) -> tuple[int | None, bool]:
    """From a sidecar, the headings, the title or the sheet; and whether the name had to do."""
    title = re.sub(r"(?i)data.base\W*\d+/\d+/", " ", sheet.text_above(header))
    words = without_days(f"{title} {sheet.name}")
    of_area = re.findall(r"(?i)\bAR_MUN_(\d{4})", sheet.text_above(header + 1))
    stated = [*filter(None, [sheet.sidecar.year]), *map(int, of_area), *years_in(words)]
    return next(iter(stated + sheet.years_in_name()), None), not stated


def _dated(draft: Draft, year: int | None) -> Draft:
    if year is None:
        raise draft.sheet.refusal(
            TEXTS.fault("territory.no_year", sidecar=draft.sheet.sidecar_name)
        )
    return draft


def _read_regions(places: Draft, level: str) -> Reading:
    """Of two metropolitan areas, a municipality counts in the one that it joined last."""
    name = pl.col(f"{level}_name") if f"{level}_name" in places.texts else pl.lit(None, pl.String)
    # The register has an inverted question mark where its region's name has a dash.
    name = name.str.replace_all(" ¿ ", " - ")
    draft = places.with_columns(
        level=pl.lit(level), region_code=pl.col(f"{level}_code"), region_name=name
    )
    draft = draft.where(pl.col("region_code").is_not_null())
    if level == "metropolitan_area" and "joined" in draft.texts:
        by_day = draft.texts.sort(
            -parse_dates(draft.texts["joined"]).cast(pl.Int64), "region_code", nulls_last=True
        )
        draft = replace(draft, texts=by_day.unique(CODE, keep="first").sort("row"))
    return draft.read(MUNICIPAL_REGIONS, TEXTS(f"is.{level}"))


def _read_lists(sheet: Sheet) -> list[Reading]:
    """The register's new and extinct districts: a title and a header above each block."""
    rows = sheet.cells.rows()
    headers = [index for index, row in enumerate(rows) if index and _columns(row)]
    blocks = [
        draft.texts.with_columns(change=pl.lit(change))
        for header, end in pairwise([*headers, len(rows) + 1])
        for change, title in _LISTS.items()
        if re.match(title, fold(rows[header - 1][0])) and (draft := _draft(sheet, header, end - 1))
    ]
    if not blocks:
        return []
    year, used_file_name = _year(sheet, headers[0])
    draft = Draft(
        sheet, pl.concat(blocks, how="diagonal").with_columns(year=pl.lit(year, pl.String))
    )
    reading = _dated(draft, year).read(DISTRICT_REGISTER, TEXTS("is.district_changes"))
    return [replace(reading, used_file_name=used_file_name)]
