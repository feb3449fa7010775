"""Plain tables: one row of headings, then one row for each key."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import polars as pl

from povo.demography.calendar import CENSUS_YEARS
from povo.demography.geography import CODE
from povo.schemas.problems import DataError, Fault
from povo.schemas.tables.inputs import (
    CENSUS_COUNTS,
    DISTRICT_COUNTS,
    INDICATORS,
    MUNICIPAL_AGES,
    OFFICIAL_ESTIMATES,
    TSE_CODES,
    URBAN_RURAL_SERIES,
)
from povo.schemas.tables.table import Table
from povo.schemas.tables.territory import MUNICIPAL_REGIONS, TERRITORY_TABLES
from povo.schemas.tables.unused import OTHER_AGES, OTHER_POPULATIONS, STATE_COUNTS
from povo.schemas.text.language import Text, joined
from povo.tasks.readers import TEXTS, cells
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.census_years import given_censuses, with_stated_census
from povo.tasks.readers.layouts.figure_columns import Figures, find_figures
from povo.tasks.readers.layouts.figures import read_figures
from povo.tasks.readers.layouts.headers import UNMAPPED, Header, find_header, with_places
from povo.tasks.readers.layouts.hints import sidecar_for
from povo.tasks.readers.layouts.margins import without_totals
from povo.tasks.readers.layouts.rows import draft_of
from povo.tasks.readers.layouts.subsets import refuse_subset_name, refuse_subset_title
from povo.tasks.readers.reading import Reading, Sheet, table_name
from povo.tasks.toolkit.validate import row_faults

# So many tables have a code and a name, a year or an area, that these are read only if asked for.
_ONLY_IF_NAMED = (*TERRITORY_TABLES, TSE_CODES)
# What a table with a column for each year or measure can be.
_OF_FIGURES = (OFFICIAL_ESTIMATES, CENSUS_COUNTS, OTHER_POPULATIONS, INDICATORS)


def read_plain(sheet: Sheet, tables: Sequence[Table]) -> list[Reading]:
    """The sheet as whichever of `tables` its header names, or as figures that it only describes."""
    named = sheet.sidecar.table
    if named and named not in (known := [table.name for table in tables]):
        raise sheet.refusal(TEXTS.fault("sidecar.no_table", tables=", ".join(known)), value=named)
    wanted = [
        table
        for table in tables
        if named == table.name or (not named and table not in _ONLY_IF_NAMED)
    ]
    header = find_header(
        sheet, [*wanted, *(UNMAPPED[t] for t in wanted if named and t in UNMAPPED)]
    )
    may_be_figures = OFFICIAL_ESTIMATES in tables and any(table in _OF_FIGURES for table in wanted)
    if (header is None or header.missing) and may_be_figures and (found := find_figures(sheet)):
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
        readings = _read(without_totals(draft_of(sheet, header)), header)
    # A name may say that such figures are of some people only, or give their year.
    return [replace(reading, own=True, used_file_name=asks_name) for reading in readings]


def read_regions(sheet: Sheet, tables: Sequence[Table]) -> list[Reading]:
    """A table with all the columns of regions. Other tables have some, so this is tried last."""
    header = find_header(sheet, [MUNICIPAL_REGIONS]) if MUNICIPAL_REGIONS in tables else None
    if header is None or header.missing:
        return []
    readings = _read(without_totals(draft_of(sheet, header)), header)
    return [replace(reading, own=True) for reading in readings]


def _read_figures(sheet: Sheet, figures: Figures) -> list[Reading]:
    if not figures.is_assumed:
        return read_figures(without_totals(draft_of(sheet, figures.header)), figures)
    # Nothing said that they are people, so a table that cannot be read as people is not.
    with suppress(DataError):
        return _read_assumed(without_totals(draft_of(sheet, figures.header)), figures)
    return []


def _read_assumed(draft: Draft, figures: Figures) -> list[Reading]:
    """The faults of a few rows are held until the others have shown what the table is."""
    try:
        return read_figures(draft, figures)
    except DataError as error:
        rows = {fault.row for fault in error.faults}
        if None in rows or len(rows) > draft.texts.height / 2:
            raise
        readings = read_figures(draft.where(~pl.col("row").is_in(rows)), figures)
        return [replace(reading, faults=tuple(error.faults)) for reading in readings]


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
