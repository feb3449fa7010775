"""IBGE's lists of municipalities for the Diário Oficial and the TCU.

Estimates, restated censuses and previews share one layout. Only the words around a column of
people say which of them it is.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import polars as pl

from povo.demography.calendar import YEAR_OF_NO_ESTIMATE
from povo.schemas.inputs import OFFICIAL_ESTIMATES
from povo.schemas.problems import DataError, Fault, Notice
from povo.tasks.readers.cells import fold, parse_counts, years_in
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.courts import read_courts
from povo.tasks.readers.layouts.release_layout import FIRST_OF_JULY, Layout, find_layout
from povo.tasks.readers.reading import Reading, Sheet

# A title's other years: those of a day of publication, a law, a map or the estimates' base.
_OTHER_YEAR = (
    r"(?i)(?:\d{1,2}(?:º? de \w+ de |[./]\d{1,2}[./])"
    r"|\blei\b\D*[\d.]+\D{1,6}|\b(?:malha|base|dou em|tcu em)\b\D*)\d{4}"
)
_NO_ESTIMATE = Notice(
    "IBGE published no estimate for 2023, and this list does not name its census: no run uses it.",
    "O IBGE não divulgou estimativa para 2023, e esta lista não cita o censo: "
    "nenhuma execução a usa.",
)
_PREVIEW = Notice(
    "This preview was superseded by the census: no run uses it.",
    "Esta prévia foi superada pelo censo: nenhuma execução a usa.",
)
_PROJECTION = Notice(
    "A projection of municipalities is not an official release: no run uses it.",
    "Uma projeção de municípios não é uma divulgação oficial: nenhuma execução a usa.",
)
_OWN_OUTPUT = Notice(
    "Povo's own estimates are not an official release: no run uses them.",
    "As estimativas do próprio Povo não são uma divulgação oficial: nenhuma execução as usa.",
)


def read_release(sheet: Sheet, workbook: Sequence[Sheet]) -> list[Reading]:
    layout = find_layout(sheet)
    if layout is None:
        return []
    return [reading for count in layout.counts for reading in _read_count(layout, count, workbook)]


def _read_count(layout: Layout, count: str, workbook: Sequence[Sheet]) -> list[Reading]:
    year, used_file_name = _year(layout, layout.counts[count], workbook)
    draft = layout.draft(count).with_columns(year=pl.lit(str(year)))
    if len(layout.counts) > 1:
        # A municipality that is newer than a column's map has nobody in that column.
        draft = draft.where(~pl.col("population").is_in(["0", "-", "..."]).fill_null(False))
    readings = _by_its_words(draft, layout.title, layout.counts[count], year)
    # Povo's workbook of a few states still prints the whole of Brazil.
    if len(layout.counts) == 1 and _OWN_OUTPUT not in readings[0].notices:
        notices = (*readings[0].notices, *_total_notices(readings, workbook))
        readings[0] = replace(readings[0], notices=notices)
    return [replace(reading, used_file_name=used_file_name) for reading in readings]


def _by_its_words(draft: Draft, title: str, heading: str, year: int) -> list[Reading]:
    text = f"{title} {heading}"
    words = fold(text)
    if re.search(r"\bpovo\b", words):
        return populations.as_unused(draft, "estimates exported by Povo", _OWN_OUTPUT)
    if re.search(r"\b(?:previa|preliminar)", words):
        return populations.as_unused(draft, "a preview of a census", _PREVIEW)
    if "censo" in words and "estima" not in words and not re.search(FIRST_OF_JULY, text):
        # A restated count names its census first and its map last.
        maps = re.findall(r"\bmalha(?:\D|\b\d\d?\b)*(\d{4})", words)
        boundary_year = max([year, *years_in(heading), *map(int, maps)])
        draft = draft.with_columns(boundary_year=pl.lit(str(boundary_year)))
        description = f"IBGE's census of {year}, on the boundaries of {boundary_year}"
        counts = populations.as_census(draft, description)
        return counts + read_courts(draft, boundary_year, cells_are_estimates=False)
    if "projec" in words and "estima" not in words:
        return populations.as_unused(draft, "a projection of municipalities", _PROJECTION)
    if year == YEAR_OF_NO_ESTIMATE:
        return populations.as_unused(draft, "populations listed in 2023", _NO_ESTIMATE)
    estimates = populations.as_estimates(draft, "IBGE's official estimates")
    if estimates[0].table is not OFFICIAL_ESTIMATES:
        return estimates
    return estimates + read_courts(draft, year, cells_are_estimates=True)


def _year(layout: Layout, heading: str, workbook: Sequence[Sheet]) -> tuple[int, bool]:
    """The year of a column, from the nearest words that give one, and whether a name did."""
    sheet = layout.sheet
    titles = " ".join(cell for other in workbook for row in other.top()[:4] for cell in row if cell)
    sources = (
        heading,
        *re.findall(FIRST_OF_JULY, layout.title),
        re.sub(_OTHER_YEAR, "", layout.title),
        *re.findall(FIRST_OF_JULY, titles),
        sheet.name,
        layout.title,
    )
    if years := [year for source in sources for year in years_in(source)]:
        return years[0], False
    path = PurePosixPath(sheet.file)
    zips = [part for part in path.parts if part.lower().endswith(".zip")]
    if years := years_in(" ".join([path.name, *zips])):
        return years[0], True
    cause = "lists municipal populations, but neither its title nor its name gives the year."
    raise DataError(Fault(cause, "Put the year in the file's name.", sheet.file, sheet.name))


def _total_notices(readings: list[Reading], workbook: Sequence[Sheet]) -> list[Notice]:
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
    en = f"{total:,}", f"{printed[0]:,}"
    pt = [figure.replace(",", ".") for figure in en]
    return [
        Notice(
            f"The municipalities add up to {en[0]}, but the file's own total is {en[1]}.",
            f"Os municípios somam {pt[0]}, mas o total do próprio arquivo é {pt[1]}.",
        )
    ]


def _printed_totals(sheet: Sheet) -> list[int]:
    labelled = pl.coalesce(pl.all()).str.contains("(?i)^(?:total|bra[sz]il)$")
    last_cells = sheet.cells.filter(labelled).select(pl.coalesce(sheet.cells.columns[::-1]))
    return parse_counts(last_cells.to_series()).drop_nulls().to_list()
