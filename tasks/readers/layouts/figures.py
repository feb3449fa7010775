"""Reshape a column for each year or measure into one row for each figure."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial

import polars as pl

from povo.demography.calendar import (
    CENSUS_YEARS,
    CONTAGEM_YEARS,
    PREVIEW_TOTAL,
    YEAR_OF_NO_ESTIMATE,
)
from povo.schemas.problems import DataError
from povo.schemas.tables.inputs import CENSUS_COUNTS, INDICATORS, OFFICIAL_ESTIMATES
from povo.schemas.tables.unused import OTHER_POPULATIONS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, parse_counts
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.census_years import given_censuses, with_stated_census
from povo.tasks.readers.layouts.figure_columns import PEOPLE, Figures
from povo.tasks.readers.layouts.subsets import (
    refuse_some_events,
    refuse_subset_name,
    refuse_subset_title,
)
from povo.tasks.readers.reading import Reading, table_name
from povo.tasks.toolkit.lists import some

# No release lies further than this from the census before it.
_YEARS_AHEAD = 12
# The rows at the foot of a table that may name its source.
_FOOT_ROWS = 5


def read_figures(draft: Draft, figures: Figures) -> list[Reading]:
    sheet = draft.sheet
    refuse_subset_title(sheet, figures.title)
    refuse_subset_name(sheet, figures.header)

    parts = [
        draft.texts.select(
            pl.exclude("^figure .*$", "year"),
            year=pl.lit(str(year)) if year else "year",
            indicator=pl.lit(measure),
            value=name,
            column=pl.lit(draft.headings[name]),
        )
        for name, (measure, year) in figures.columns.items()
    ]
    draft = replace(draft, texts=pl.concat(parts)).without_blanks("value")
    if figures.used_file_name and draft.texts.height:
        draft = draft.noting(TEXTS("figures.year_of_name", year=draft.texts["year"][0]))

    draft = _without_parts_of_events(draft, figures)
    readings = []
    is_people = draft.texts["indicator"] == PEOPLE
    if is_people.any():
        readings += _populations(
            draft.where(is_people).with_columns(population=pl.col("value")), figures
        )
    if not is_people.all():
        events = draft.where(~is_people).read(
            INDICATORS, TEXTS("is.plain", table=table_name(INDICATORS))
        )
        readings.append(replace(events, may_be_part=not sheet.sidecar.indicator))
    return [replace(r, is_assumed=figures.is_assumed) for r in readings]


def _without_parts_of_events(draft: Draft, figures: Figures) -> Draft:
    """Beside populations, events that are not a year's total are left out. Alone, refused."""
    is_people = draft.texts["indicator"] == PEOPLE
    if is_people.all():
        return draft
    try:
        refuse_some_events(draft.sheet, figures.title, figures.header.ignored.values())
    except DataError:
        if not is_people.any():
            raise
        unread = some(draft.texts["column"].filter(~is_people).unique(maintain_order=True))
        return draft.where(is_people).noting(TEXTS("plain.ignored", names=unread))
    return draft


def _populations(draft: Draft, figures: Figures) -> list[Reading]:
    """Censuses, IBGE's estimates, or a series of someone else's, by the table's words and years."""
    sheet = draft.sheet
    counted = draft.texts.select(
        year=parse_counts(draft.texts["year"]), people=parse_counts(draft.texts["value"])
    )
    is_preview = counted.select(pl.col("people").sum().over("year") == PREVIEW_TOTAL).to_series()
    if is_preview.all() and not sheet.sidecar.wins:
        return populations.as_unused(draft, "preview")
    if is_preview.any() and not sheet.sidecar.wins:
        draft = draft.where(~is_preview).noting(TEXTS("figures.preview"))
    return given_censuses(draft, partial(_by_words_and_years, draft, figures))


def _by_words_and_years(draft: Draft, figures: Figures, censuses: Collection[int]) -> list[Reading]:
    sheet, told, years = draft.sheet, draft.sheet.sidecar.table, draft.years
    foot = sheet.cells["0"].tail(_FOOT_ROWS).drop_nulls()
    words = fold(" ".join([figures.title, sheet.name or "", *foot]))
    words += populations.named_sources(sheet, figures.header)
    is_ahead = YEAR_OF_NO_ESTIMATE in years or max(years, default=0) > max(censuses) + _YEARS_AHEAD
    if told == OTHER_POPULATIONS.name or (
        not told and (is_ahead or re.search(populations.OTHER_PUBLISHER, words))
    ):
        return populations.as_unused(draft, "other_series")
    # The review tells another series by its figures, so a file's name has no say in that. But it
    # may have no final count to hold a census's preview against.
    if years <= {*censuses, *CONTAGEM_YEARS}:
        words += f" {fold(sheet.file_name)}"
    if re.search(r"\b(?:previa|preliminar)", words) and not told:
        return populations.as_unused(draft, "preview")
    headings = " ".join(draft.headings[name] for name in figures.columns)
    censuses = with_stated_census(draft, f"{figures.title} {sheet.name} {headings}", censuses)
    since_first_census = {year for year in years if year >= min(CENSUS_YEARS)}
    were_counted = since_first_census <= {*censuses, *CONTAGEM_YEARS}
    if told == CENSUS_COUNTS.name or (were_counted and not told and "estima" not in words):
        description = TEXTS("is.plain", table=table_name(CENSUS_COUNTS))
        return populations.as_census(draft.noting(TEXTS("plain.own_boundaries")), description)
    description = TEXTS("is.plain", table=table_name(OFFICIAL_ESTIMATES))
    return populations.as_estimates(draft, description, censuses)
