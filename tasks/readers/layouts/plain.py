"""Plain tables: one row of headings, then one row for each key."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import polars as pl

from povo.demography.calendar import CENSUS_YEARS
from povo.demography.geography import CODE, has_check_digit, is_short, state_of
from povo.schemas.problems import DataError, Fault
from povo.schemas.tables.inputs import (
    CENSUS_COUNTS,
    DISTRICT_COUNTS,
    MUNICIPAL_AGES,
    OFFICIAL_ESTIMATES,
    URBAN_RURAL_SERIES,
)
from povo.schemas.tables.table import Table
from povo.schemas.tables.unused import OTHER_AGES, OTHER_POPULATIONS, STATE_COUNTS
from povo.schemas.text.language import Text, joined
from povo.tasks.readers import TEXTS, cells, fields
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.census_years import given_censuses, with_stated_census
from povo.tasks.readers.layouts.figure_columns import Figures, find_figures
from povo.tasks.readers.layouts.figures import read_figures
from povo.tasks.readers.layouts.headers import Header, find_header, with_places
from povo.tasks.readers.layouts.hints import sidecar_for
from povo.tasks.readers.layouts.margins import without_notes, without_totals
from povo.tasks.readers.layouts.subsets import of_everyone, refuse_subset_name, refuse_subset_title
from povo.tasks.readers.reading import Reading, Sheet, table_name
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.validate import row_faults

_SHORT_CODE = 6
# A table of counts need not name its map.
_UNMAPPED: dict[str | None, Table] = {
    CENSUS_COUNTS.name: OTHER_POPULATIONS,
    MUNICIPAL_AGES.name: OTHER_AGES,
}


def read_plain(sheet: Sheet, tables: Sequence[Table]) -> list[Reading]:
    """The sheet as whichever of `tables` its header names, or as figures that it only describes."""
    named = sheet.sidecar.table
    if named and named not in (known := [table.name for table in tables]):
        raise sheet.refusal(TEXTS.fault("sidecar.no_table", tables=", ".join(known)), value=named)
    candidates = [t for t in tables if named in (None, t.name) or _UNMAPPED.get(named) is t]
    header = find_header(sheet, candidates)
    if (
        (header is None or header.missing)
        and OFFICIAL_ESTIMATES in tables
        and (found := find_figures(sheet))
    ):
        readings, asks_name = _read_figures(sheet, found), True
    elif header is None:
        return []
    elif faults := _header_faults(sheet, header):
        raise DataError(faults)
    else:
        asks_name = "population" in header.positions and CODE in header.table.key_names
        if asks_name:
            refuse_subset_title(sheet, sheet.text_above(header.index), header.positions)
            refuse_subset_name(sheet, header)
            header = with_places(sheet, header)
        readings = _read(without_totals(_draft(sheet, header)), header)
    # A name may say that such figures are of some people only, or another publisher's.
    return [replace(reading, own=True, used_file_name=asks_name) for reading in readings]


def _read_figures(sheet: Sheet, figures: Figures) -> list[Reading]:
    try:
        return read_figures(without_totals(_draft(sheet, figures.header)), figures)
    except DataError:
        if figures.is_assumed:
            return []  # Nothing said that they were people, and so they are not.
        raise


def _read(draft: Draft, header: Header) -> list[Reading]:
    table = header.table
    if CODE in table.key_names or table is DISTRICT_COUNTS:
        for figure in {"population", "value"} & set(table.dtypes):
            draft = draft.without_blanks(figure)
    told = draft.sheet.sidecar.table
    if CENSUS_COUNTS.name in (told, table.name):
        return populations.as_census(draft, _describe(CENSUS_COUNTS))
    if table in (OFFICIAL_ESTIMATES, OTHER_POPULATIONS) and told != OTHER_POPULATIONS.name:
        if not told and _is_other_series(draft.sheet, header):
            return populations.as_unused(draft, "other_series")
        words = f"{draft.sheet.text_above(header.index)} {draft.headings['population']}"
        return given_censuses(draft, partial(_read_populations, draft, words))
    if table is OTHER_AGES and told == MUNICIPAL_AGES.name:
        draft, table = draft.with_columns(boundary_year=pl.col("year")), MUNICIPAL_AGES
    if table in (STATE_COUNTS, OTHER_AGES):
        draft = draft.noting(TEXTS(f"unused.{table.name}"))
    return [draft.read(table, _describe(table))]


def _is_other_series(sheet: Sheet, header: Header) -> bool:
    title = cells.fold(sheet.text_above(header.index))
    words = "" if "ibge" in title and "estima" in title else title
    words += populations.named_sources(sheet, header)
    return bool(re.search(populations.OTHER_PUBLISHER, words))


def _read_populations(draft: Draft, words: str, censuses: Collection[int]) -> list[Reading]:
    """Populations with no `boundary_year`: only their years tell what they are."""
    sheet, years = draft.sheet, draft.years
    censuses = with_stated_census(draft, words, censuses)
    is_said_to_be_estimates = sheet.sidecar.table or "estima" in cells.fold(words)
    if years and years <= (set(CENSUS_YEARS) if is_said_to_be_estimates else censuses):
        assumed = TEXTS("plain.own_boundaries")
        return populations.as_census(draft.noting(assumed), _describe(CENSUS_COUNTS))
    if {"urban", "rural"} <= set(draft.texts.columns):
        draft.read(OTHER_POPULATIONS, _describe(URBAN_RURAL_SERIES))  # Checks the sums.
        return [draft.read(URBAN_RURAL_SERIES, _describe(URBAN_RURAL_SERIES))]
    return populations.as_estimates(draft, _describe(OFFICIAL_ESTIMATES), censuses)


def _describe(table: Table) -> Text:
    return TEXTS("is.plain", table=table_name(table))


def _header_faults(sheet: Sheet, header: Header) -> list[Fault]:
    cells_above = sheet.head(header.index).with_row_index("row", offset=1)
    figures = pl.sum_horizontal(pl.exclude("row").str.contains("^[0-9][0-9.,]*$"))
    stray = cells_above.filter(figures >= max(2, len(header.required) - 1)).select("row")
    row = header.index + 1
    faults = row_faults(
        stray, TEXTS.fault("plain.above_header", row=row).at(sheet.file, sheet.name)
    )

    if header.missing:
        fault = TEXTS.fault(
            "plain.no_column",
            description=_describe(header.table),
            column=header.missing[0],
            required=", ".join(header.required),
        )
        found = ", ".join(filter(None, header.headings))
        fault = replace(fault, fix=joined([fault.fix, sidecar_for(sheet, header)]))
        faults.append(fault.at(sheet.file, sheet.name, row=row, value=found))
    return faults


def _draft(sheet: Sheet, header: Header) -> Draft:
    body, notices = without_notes(sheet.stored_below(header.index), header.headings)
    body = body.with_columns(_as_wanted(body, header))
    _refuse_overflow(sheet, header, body)
    positions = _one_position_each(sheet, header, body)
    constants = {name: pl.lit(value) for name, value in header.constants.items()}
    texts = body.select(
        "row", **{name: str(place) for name, place in positions.items()}
    ).with_columns(**constants)
    if {"state_code", "municipality_code"} <= positions.keys():
        texts = texts.with_columns(_joined_codes(sheet, texts))
    if header.ignored:
        notices.append(TEXTS("plain.ignored", names=some(header.ignored.values())))
    headings = {name: str(header.headings[place]) for name, place in positions.items()}
    others = {heading: body[str(place)] for place, heading in header.ignored.items()}
    return of_everyone(Draft(sheet, texts, headings, tuple(notices)), others, header.table.name)


def _as_wanted(body: pl.DataFrame, header: Header) -> list[pl.Series]:
    """A stored column keeps its type if that is the table's. Any other is read from its text."""
    wanted = {
        str(positions[0]): header.table.dtypes.get(name)
        for name, positions in header.positions.items()
        if len(positions) == 1
    }
    return [cells.as_text(c) for c in body.drop("row") if c.dtype != wanted.get(c.name)]


def _refuse_overflow(sheet: Sheet, header: Header, body: pl.DataFrame) -> None:
    """A figure past the last heading means that a separator has split a cell in two."""
    beyond = str(max(place for place, text in enumerate(header.headings) if text) + 1)
    if beyond not in body:
        return
    rows = body.select("row", value=beyond).filter(pl.col("value").str.contains(r"^[0-9]"))
    if faults := row_faults(rows, TEXTS.fault("plain.overflow").at(sheet.file, sheet.name)):
        raise DataError(faults)


def _one_position_each(sheet: Sheet, header: Header, body: pl.DataFrame) -> dict[str, int]:
    found = {name: list(positions) for name, positions in header.positions.items()}
    # A column headed `município` holds codes as often as names.
    for area in ("municipality", "district"):
        for place in list(found.get(f"{area}_name", ())):
            if f"{area}_code" not in found and body[str(place)].str.contains("^[0-9.]+$").all():
                found[f"{area}_name"].remove(place)
                found[f"{area}_code"] = [place]
    for name, positions in found.items():
        if len(positions) < 2:
            continue
        columns = [body[str(place)] for place in positions]
        if name == "state_code":
            columns = [fields.parse_states(column) for column in columns]
        if name == CODE:  # Seven digits, and beside them the same without the last.
            positions.sort(key=lambda place: not body[str(place)].str.contains("^[0-9]{7}").any())
            if len({column.str.len_chars().max() for column in columns}) > 1:
                columns = [column.str.head(_SHORT_CODE) for column in columns]
        if not name.endswith("_name") and any(not columns[0].equals(other) for other in columns):
            both = ", ".join(str(header.headings[place]) for place in positions)
            raise sheet.refusal(
                TEXTS.fault("plain.two_columns", column=name), header.index + 1, both
            )
    return {name: positions[0] for name, positions in found.items() if positions}


def _joined_codes(sheet: Sheet, texts: pl.DataFrame) -> pl.Series:
    """Whole codes, where the table splits them as IBGE's releases do."""
    codes = texts["municipality_code"]
    parts = cells.parse_counts(codes)
    if (state_of(parts) > 0).any() or parts.is_null().all():
        return codes
    codes = cells.as_text(codes)
    joined = populations.join_codes(fields.parse_states(texts["state_code"]), codes)
    numbers = joined.cast(pl.Int64).to_frame("code").filter(~is_short(pl.col("code")))["code"]
    if has_check_digit(numbers.to_numpy()).sum() < numbers.len() / 2:
        raise sheet.refusal(
            TEXTS.fault("place.other_codes"),
            texts["row"][0],
            some(codes.unique(maintain_order=True)),
        )
    return joined.fill_null(codes)
