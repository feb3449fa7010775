"""IBGE's lists of municipalities for the Diário Oficial and the TCU.

Estimates, restated censuses and previews share one layout. Only the words around a column of
people say which of them it is.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import polars as pl

from povo.demography.calendar import NEXT_CENSUS_DUE, YEAR_OF_NO_ESTIMATE
from povo.schemas.tables.inputs import OFFICIAL_ESTIMATES
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, parse_counts, without_days, years_in
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.census_years import given_censuses, with_stated_census
from povo.tasks.readers.layouts.courts import read_courts
from povo.tasks.readers.layouts.release_layout import FIRST_OF_JULY, Layout, find_layout
from povo.tasks.readers.layouts.subsets import refuse_subset_title
from povo.tasks.readers.reading import Reading, Sheet

# A title's other years: those of a day of publication, a law, a map or the estimates' base.
_OTHER_YEAR = (
    r"(?i)(?:\d{1,2}(?:º? de \w+ de |[./]\d{1,2}[./])"
    r"|\blei\b\D*[\d.]+\D{1,6}|\b(?:malha|base|dou em|tcu em)\b\D*)\d{4}"
)


# The day on which a user's copy was made.
_SAVED = (
    r"(?i)\b(?:salv|baixad|extra[ií]d|gerad|consult|acess|atualizad"
    r"|saved|download|updated)\w*\D*[\d./-]+"
)
_TITLE_ROWS = 4


def read_release(sheet: Sheet, workbook: Sequence[Sheet]) -> list[Reading]:
    layout = find_layout(sheet)
    if layout is None:
        return []
    refuse_subset_title(sheet, layout.title)
    return [reading for count in layout.counts for reading in _read_count(layout, count, workbook)]


def _read_count(layout: Layout, count: str, workbook: Sequence[Sheet]) -> list[Reading]:
    year, used_file_name = _year(layout, layout.counts[count], workbook)
    draft = layout.draft(count).with_columns(year=pl.lit(str(year)))
    if len(layout.counts) > 1:
        # A municipality that is newer than a column's map has nobody in that column.
        draft = draft.where(~pl.col("population").is_in(["0", "-", "..."]).fill_null(False))
    readings = _by_its_words(draft, layout.title, layout.counts[count], year)
    # Povo's workbook of a few states still prints the whole of Brazil.
    if len(layout.counts) == 1 and TEXTS("unused.povo.why") not in readings[0].notices:
        notices = (*readings[0].notices, *_total_notices(readings, workbook))
        readings[0] = replace(readings[0], notices=notices)
    return [replace(reading, used_file_name=used_file_name) for reading in readings]


def _by_its_words(draft: Draft, title: str, heading: str, year: int) -> list[Reading]:
    text = f"{title} {heading}"
    words = fold(text)
    if re.search(r"\bpovo\b", words):
        return populations.as_unused(draft, "povo")
    if re.search(r"\b(?:previa|preliminar)", words):
        return populations.as_unused(draft, "preview")
    if "censo" in words and "estima" not in words and not re.search(FIRST_OF_JULY, text):
        # A restated count names its census first and its map last.
        maps = re.findall(r"\bmalha(?:\D|\b\d\d?\b)*(\d{4})", words)
        boundary_year = max([year, *years_in(heading), *map(int, maps)])
        draft = draft.with_columns(boundary_year=pl.lit(str(boundary_year)))
        description = TEXTS("is.restated", year=year, boundary_year=boundary_year)
        counts = populations.as_census(draft, description)
        return counts + read_courts(draft, boundary_year, cells_are_estimates=False)
    if "projec" in words and "estima" not in words:
        return populations.as_unused(draft, "projection")
    if year == YEAR_OF_NO_ESTIMATE:
        return populations.as_unused(draft, "no_estimate")
    if year >= NEXT_CENSUS_DUE and "estima" not in words and not re.search(FIRST_OF_JULY, text):
        return given_censuses(draft, partial(_unlabelled, draft, year))
    return _as_release(draft, year)


def _unlabelled(draft: Draft, year: int, censuses: Collection[int]) -> list[Reading]:
    """A list that calls itself neither a census nor estimates."""
    if year in with_stated_census(draft, "", censuses):
        return populations.as_census(draft, TEXTS("is.restated", year=year, boundary_year=year))
    return _as_release(draft, year)


def _as_release(draft: Draft, year: int) -> list[Reading]:
    estimates = populations.as_estimates(draft, TEXTS("is.release"))
    if estimates[0].table is not OFFICIAL_ESTIMATES:
        return estimates
    return estimates + read_courts(draft, year, cells_are_estimates=True)


def _year(layout: Layout, heading: str, workbook: Sequence[Sheet]) -> tuple[int, bool]:
    """The year of a column, from the nearest words that give one, and whether a name did."""
    sheet = layout.sheet
    if sheet.sidecar.year and len(layout.counts) == 1:
        return sheet.sidecar.year, False
    titles = " ".join(other.text_above(_TITLE_ROWS) for other in workbook)
    sources = (
        heading,
        *re.findall(FIRST_OF_JULY, layout.title),
        re.sub(_OTHER_YEAR, "", layout.title),
        *re.findall(FIRST_OF_JULY, titles),
        without_days(sheet.name),
        re.sub(_SAVED, "", layout.title),
    )
    if years := [year for source in sources for year in years_in(source)]:
        return years[0], False
    if years := sheet.years_in_name():
        return years[0], True
    raise sheet.refusal(TEXTS.fault("release.no_year", sidecar=sheet.sidecar_name))


def _total_notices(readings: list[Reading], workbook: Sequence[Sheet]) -> list[Text]:
    """Warn if the rows miss every national total that the workbook prints."""
    rows = readings[0].rows
    ibge = pl.col("population")
    for courts in readings[1:]:
        rows = rows.join(courts.rows, on="row", how="left", validate="1:1")
        ibge = pl.coalesce("official_population", ibge)
    total, ibge_total = rows.select(pl.col("population").sum(), ibge=ibge.sum()).row(0)
    printed = [figure for sheet in workbook for figure in _printed_totals(sheet)]
    if not printed or total in printed or ibge_total in printed:
        return []
    return [TEXTS("release.other_total", total=total, printed=printed[0])]


def _printed_totals(sheet: Sheet) -> list[int]:
    labelled = pl.coalesce(pl.all()).str.contains("(?i)^(?:total|bra[sz]il)$")
    last_cells = sheet.cells.filter(labelled).select(pl.coalesce(sheet.cells.columns[::-1]))
    return parse_counts(last_cells.to_series()).drop_nulls().to_list()
