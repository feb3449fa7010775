"""Tables with a column of figures for each year or each measure, and so with no fixed header.

`find_figures` names the columns, and `read_figures` reshapes them into one row for each figure.
"""

import re
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import NamedTuple

import polars as pl

from povo.demography.calendar import (
    CENSUS_YEARS,
    CONTAGEM_YEARS,
    PREVIEW_TOTAL,
    YEAR_OF_NO_ESTIMATE,
)
from povo.demography.geography import CODE
from povo.schemas.inputs import CENSUS_COUNTS, INDICATORS, OFFICIAL_ESTIMATES
from povo.schemas.unused import OTHER_POPULATIONS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, parse_counts, without_days, years_in
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.headers import Header, match, means
from povo.tasks.readers.layouts.meanings import MEASURES, meaning
from povo.tasks.readers.layouts.subsets import refuse_some_events, refuse_subset_title
from povo.tasks.readers.reading import Reading, Sheet, table_name
from povo.tasks.toolkit.lists import some

_PEOPLE = "population"
_EVERYONE = "total|pessoas|hab|people|$"
_YEAR = r"(?<!\d)(?:18|19|20)\d\d(?!\d)"
_TITLE_WORDS = {
    _PEOPLE: r"\b(?:popula(?:cao|coes|tion)|habitantes)\b",
    "births": r"\b(?:nascid|nascim|births)",
    "deaths": r"\b(?:obitos|mortes|mortalidade|deaths)\b",
    "enrolment": r"\b(?:matriculas|enroll?ment)",
    "voters": r"\b(?:eleitor(?:es|ado)|voters)\b",
}
_NOT_A_COUNT = (
    r"\b(?:pib|gdp|taxas?|rates?|razao|indice|percent\w*|proporcao|densidade|density|area"
    r"|renda|per capita|variacao|crescimento|growth|mil|thousands?"
    r"|domicilios|frota|idh\w*)\b"
)
_OTHER_PUBLISHER = (
    r"\b(?:projec|seade|datasus|ripsa|ipardes|ipece|fjp|interpol|intercens|retroproj|povo\b)"
)


class Figure(NamedTuple):
    """A column of figures. What its heading does not say is None."""

    measure: str | None
    year: int | None


@dataclass(frozen=True, kw_only=True)
class Figures:
    # Its `positions` have the columns of figures too, as `figure 3` and the like.
    header: Header
    columns: dict[str, Figure]
    title: str
    # Nothing says what the figures are, so only their size can show that they are people.
    is_assumed: bool
    used_file_name: bool


def find_figures(sheet: Sheet) -> Figures | None:
    top = sheet.top()
    for index, row in enumerate(top):
        if any(re.fullmatch(r"\d{5,}(?:\.0)?", cell or "") for cell in row):
            return None
        # SIDRA puts `Ano` over the years, and merges the other headings with the row under it.
        above = top[index - 1] if index and sum(map(bool, top[index - 1])) > 1 else row
        headings = [
            cell or (over if not means(over, "year") else None)
            for cell, over in zip(row, above, strict=True)
        ]
        header = match(OFFICIAL_ESTIMATES, index, headings, sheet.sidecar)
        if header.positions.keys() & {CODE, "municipality_name"} and (
            found := _figures(sheet, header)
        ):
            return found
    return None


def _figures(sheet: Sheet, header: Header) -> Figures | None:
    told, title = sheet.sidecar, fold(sheet.text_above(header.index))
    keys = {name: at for name, at in header.positions.items() if name != _PEOPLE}
    if (
        "year" in keys
        and not sheet.cells[str(keys["year"][0])]
        .slice(header.index + 1, 9)
        .str.contains(r"^\d{4}(?:\.0)?$")
        .all()
    ):
        return None
    named = {at: _figure(text) for at, text in header.ignored.items() if text not in told.ignore}
    named |= {at: Figure(_PEOPLE, None) for at in header.positions.get(_PEOPLE, ())}
    found = {at: f for at, f in named.items() if f and not (f.year and "year" in keys)}
    # Beside columns that say both, one that lacks its measure or its year could be anything.
    for part in (0, 1):
        found = {at: f for at, f in found.items() if f[part]} or found
    if not found or (
        len(found) == 1 and any(re.search("regi.*saude", fold(h)) for h in header.headings)
    ):
        return None

    of_title = [
        name
        for name, words in _TITLE_WORDS.items()
        if re.search(words, f"{title} {fold(sheet.name)}")
    ]
    measure = told.indicator or (_PEOPLE if told.table else of_title[-1] if of_title else None)
    is_bare = not any(figure.measure for figure in found.values())
    if (
        is_bare
        and not (told.table or told.indicator)
        and (re.search(_NOT_A_COUNT, title) or len(of_title) > 1)
    ):
        return None
    stated = (
        [told.year]
        if told.year
        else years_in(without_days(f"{sheet.text_above(header.index)} {sheet.name}"))
    )
    years = set(stated or sheet.years_in_name())
    is_undated = "year" not in keys and not any(figure.year for figure in found.values())
    if is_undated and len(years) != 1:
        return None
    year = years.pop() if is_undated else None
    header, parts = _with_categories(sheet, header, keys)
    if not (found := {at: f for at, f in found.items() if at not in parts}):
        raise sheet.refusal(TEXTS.fault("subset.title"), header.index + 1, some(parts.values()))
    columns = {
        f"figure {at}": Figure(f.measure or measure or _PEOPLE, f.year or year)
        for at, f in found.items()
    }
    positions = keys | {f"figure {at}": [at] for at in found}
    return Figures(
        header=replace(header, positions=positions, constants={}),
        columns=columns,
        title=title,
        is_assumed=is_bare and measure is None,
        used_file_name=is_undated and not stated,
    )


def _with_categories(
    sheet: Sheet, header: Header, keys: dict[str, list[int]]
) -> tuple[Header, dict[int, str]]:
    """The header to its last row, and the columns that it gives a category but Total."""
    headings, last = list(header.headings), header.index
    parts: dict[int, str] = {}
    for row in sheet.cells.slice(header.index + 1, 5).rows():
        if any(row[at] not in (None, headings[at]) for at, *_ in keys.values()):
            break
        words = {at: text for at, text in enumerate(row) if text and text != headings[at]}
        if any(text.isdigit() for text in words.values()):
            break
        parts |= {at: text for at, text in words.items() if not re.match(_EVERYONE, fold(text))}
        headings, last = [text or words.get(at) for at, text in enumerate(headings)], last + 1
    return replace(header, index=last, headings=headings), parts


def _figure(heading: str) -> Figure | None:
    """As in `2021`, `X2021`, `pop_2019`, `POP24` or `nascimentos`."""
    years = re.findall(_YEAR, heading)
    rest = re.sub(rf"{_YEAR}(?:\.0$)?", "", heading)
    if not years and (short := re.fullmatch(r"(\D+)(\d\d)", heading)):
        # Two digits: 70, 80 and 91 are censuses of the last century.
        rest, years = short[1], [int(short[2]) + (1900 if short[2] >= "70" else 2000)]
    elif len(years) == 1 and fold(rest) in ("", "x", "ano", "year", "a", "y"):
        return Figure(None, int(years[0]))
    measure = meaning(rest)
    if len(years) > 1 or measure not in (_PEOPLE, *MEASURES):
        return None
    return Figure(measure, int(years[0]) if years else None)


def read_figures(draft: Draft, figures: Figures) -> list[Reading]:
    sheet = draft.sheet
    refuse_subset_title(sheet, figures.title)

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
    if figures.used_file_name:
        draft = draft.noting(TEXTS("figures.year_of_name", year=draft.texts["year"][0]))

    readings = []
    is_people = draft.texts["indicator"] == _PEOPLE
    if is_people.any():
        readings += _populations(
            draft.where(is_people).with_columns(population=pl.col("value")), figures
        )
    if not is_people.all():
        refuse_some_events(sheet, figures.title)
        readings.append(
            draft.where(~is_people).read(
                INDICATORS, TEXTS("is.plain", table=table_name(INDICATORS))
            )
        )
    return [
        replace(r, is_assumed=figures.is_assumed, used_file_name=figures.used_file_name)
        for r in readings
    ]


def _populations(draft: Draft, figures: Figures) -> list[Reading]:
    """Censuses, IBGE's estimates, or a series of someone else's, by the table's words and years."""
    sheet, told = draft.sheet, draft.sheet.sidecar.table
    counted = draft.texts.select(
        year=parse_counts(draft.texts["year"]), people=parse_counts(draft.texts["value"])
    )
    is_preview = counted.select(pl.col("people").sum().over("year") == PREVIEW_TOTAL).to_series()
    if is_preview.all() and not sheet.sidecar.wins:
        return populations.as_unused(draft, "preview")
    if is_preview.any() and not sheet.sidecar.wins:
        draft = draft.where(~is_preview).noting(TEXTS("figures.preview"))
    years = set(counted["year"].drop_nulls())
    foot = sheet.cells["0"].tail(5).drop_nulls()
    words = fold(" ".join([figures.title, sheet.name or "", PurePosixPath(sheet.file).name, *foot]))
    is_ahead = YEAR_OF_NO_ESTIMATE in years or max(years, default=0) > max(CENSUS_YEARS) + 12
    if told == OTHER_POPULATIONS.name or (
        not told and (is_ahead or re.search(_OTHER_PUBLISHER, words))
    ):
        return populations.as_unused(draft, "other_series")
    if re.search(r"\b(?:previa|preliminar)", words) and not told:
        return populations.as_unused(draft, "preview")
    were_counted = {year for year in years if year >= min(CENSUS_YEARS)} <= {
        *CENSUS_YEARS,
        *CONTAGEM_YEARS,
    }
    if told == CENSUS_COUNTS.name or (were_counted and not told and "estima" not in words):
        description = TEXTS("is.plain", table=table_name(CENSUS_COUNTS))
        return populations.as_census(draft.noting(TEXTS("plain.own_boundaries")), description)
    return populations.as_estimates(draft, TEXTS("is.plain", table=table_name(OFFICIAL_ESTIMATES)))
