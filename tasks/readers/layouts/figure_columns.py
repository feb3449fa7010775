"""Name the columns of a table that has one for each year or measure, and so no fixed header."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.tables.inputs import INDICATORS, OFFICIAL_ESTIMATES
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import FOOTNOTE_MARKS, fold, parse_counts, without_days, years_in
from povo.tasks.readers.layouts.headers import Header, match, means, with_places
from povo.tasks.readers.layouts.meanings import MEASURES, meaning, without_pivot
from povo.tasks.readers.reading import Sheet
from povo.tasks.toolkit.lists import some

PEOPLE = "population"
_EVERYONE = "total|pessoas|hab|people|$"
_TOTAL = "total|quantidade|qtde?"
_AGED = r"pop ?(?:[4-6]\d|[78]5)"
_HEALTH_REGION = "regi.*saude"
_YEAR = r"(?<!\d)(?:18|19|20)\d\d(?!\d)"
_JULY_FIRST = r"^0?1[./]0?7[./]|-07-01(?: [0:]+)?$"
# What R, Stata and people put before a year to make it a heading.
_YEAR_PREFIXES = ("", "x", "ano", "year", "a", "y")
# In two digits, 70, 80 and 91 are censuses of the last century.
_FIRST_OF_LAST_CENTURY = 70
# How many rows under a header show what a column holds, and how many may continue the header.
_SAMPLE_ROWS, _CATEGORY_ROWS = 9, 5
_TITLE_WORDS = {
    PEOPLE: r"\b(?:popula(?:cao|coes|tion)|habitantes)\b",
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


# A column's position, and the figures in it.
_Found = dict[int, Figure]
# The positions of the columns that identify a row: its place, and perhaps its year.
_Keys = dict[str, list[int]]


def find_figures(sheet: Sheet) -> Figures | None:
    """The columns of figures under the first row that can be their header."""
    top = sheet.above_figures()
    for index in range(len(top)):
        header = match(OFFICIAL_ESTIMATES, index, _merged_headings(top, index), sheet.sidecar)
        if not any(map(figure_of, header.headings)) and "year" not in header.positions:
            continue
        found = _figures(sheet, with_places(sheet, header))
        # Only a heading can say that births or deaths are counted where people live.
        if found and any(figure.measure != PEOPLE for figure in found.columns.values()):
            found = _figures(sheet, header)
        if found:
            return found
    return None


def figure_of(heading: str | None) -> Figure | None:
    """What a heading such as `X2021`, `2021(1)`, `01/07/2021` or `nascimentos` says.

    >>> figure_of("POP24"), figure_of("2021")
    (Figure(measure='population', year=2024), Figure(measure=None, year=2021))
    """
    heading = re.sub(f"{FOOTNOTE_MARKS}|{_JULY_FIRST}", "", without_pivot(heading))
    years = [int(year) for year in re.findall(_YEAR, heading)]
    words = re.sub(rf"{_YEAR}(?:\.0$)?", "", heading)
    if len(years) > 1:
        return None
    year = years[0] if years else None
    if year and fold(words) in _YEAR_PREFIXES:
        return Figure(None, year)
    if not year and (short := re.fullmatch(r"(\D+)(\d\d)", heading)):
        words, year = short[1], _full_year(int(short[2]))
    measure = meaning(words)
    return Figure(measure, year) if measure in (PEOPLE, *MEASURES) else None


def _full_year(two_digits: int) -> int:
    century = 1900 if two_digits >= _FIRST_OF_LAST_CENTURY else 2000
    return century + two_digits


def _merged_headings(top: list[tuple[str | None, ...]], index: int) -> list[str | None]:
    """SIDRA puts `Ano` over the years, and merges the other headings with the row under it."""
    row = top[index]
    if index == 0 or sum(map(bool, top[index - 1])) < 2:
        return list(row)
    above = [None if means(cell, "year") else cell for cell in top[index - 1]]
    return [cell or over for cell, over in zip(row, above, strict=True)]


def _figures(sheet: Sheet, header: Header) -> Figures | None:
    """The columns, each with what its heading leaves to the title, the sidecar or the name."""
    keys = {name: at for name, at in header.positions.items() if name != PEOPLE}
    if not _identify_rows(sheet, header, keys):
        return None
    found = _figure_columns(sheet, header, has_year_column="year" in keys)
    if not found:
        return None

    title = fold(sheet.text_above(header.index))
    is_bare = not any(figure.measure for figure in found.values())
    if is_bare and not _may_be_counts(sheet, title):
        return None
    measure = _sheets_measure(sheet, title)
    if is_bare and sheet.sidecar.table == INDICATORS.name and measure in (None, PEOPLE):
        return None

    year, used_file_name = None, False
    if "year" not in keys and not any(figure.year for figure in found.values()):
        years, used_file_name = sheets_years(sheet, header)
        if len(years) != 1:
            return None
        year = years.pop()

    header, parts = _with_categories(sheet, header, keys)
    wholes = {at: figure for at, figure in found.items() if at not in parts}
    if not wholes:
        raise sheet.refusal(TEXTS.fault("subset.title"), header.index + 1, some(parts.values()))
    positions = keys | {f"figure {at}": [at] for at in wholes}
    return Figures(
        header=replace(header, positions=positions, constants={}),
        columns={
            f"figure {at}": Figure(figure.measure or measure or PEOPLE, figure.year or year)
            for at, figure in wholes.items()
        },
        title=title,
        is_assumed=is_bare and measure is None,
        used_file_name=used_file_name,
    )


def _identify_rows(sheet: Sheet, header: Header, keys: _Keys) -> bool:
    """Whether the rows have places, and any column that is headed as years holds them."""
    if CODE not in keys and "municipality_name" not in keys:
        return False
    if "year" not in keys:
        return True
    cells = _first_cells(sheet, header, keys["year"][0]).drop_nulls()
    years = parse_counts(cells).cast(pl.String).str.contains(r"^\d{4}$")
    return years.sum() >= cells.len() / 2


def _figure_columns(sheet: Sheet, header: Header, has_year_column: bool) -> _Found:
    """The columns whose headings say the most of what they hold."""
    found = _named_columns(sheet, header)
    if has_year_column:
        found = {at: figure for at, figure in found.items() if not figure.year}
    # Beside columns that say both, one that lacks its measure or its year could be anything.
    found = {at: figure for at, figure in found.items() if figure.measure} or found
    found = {at: figure for at, figure in found.items() if figure.year} or found

    totals = [at for at, text in header.ignored.items() if re.fullmatch(_TOTAL, fold(text))]
    if not found and has_year_column and len(totals) == 1:
        return {totals[0]: Figure(None, None)}
    # A table of health regions gives each place's people only by the way.
    is_of_regions = any(re.search(_HEALTH_REGION, fold(text)) for text in header.headings)
    return {} if is_of_regions and len(found) == 1 else found


def _named_columns(sheet: Sheet, header: Header) -> _Found:
    """Every column whose heading gives a measure or a year."""
    headings = {at: text for at, text in header.ignored.items() if text not in sheet.sidecar.ignore}
    # In a table with `pop60`, `pop15` is an age too.
    if any(re.fullmatch(_AGED, fold(text)) for text in header.headings):
        headings = {at: text for at, text in headings.items() if years_in(text)}
    named = {at: figure for at, text in headings.items() if (figure := figure_of(text))}
    return named | dict.fromkeys(header.positions.get(PEOPLE, ()), Figure(PEOPLE, None))


def _measures_in(sheet: Sheet, title: str) -> list[str]:
    words = f"{title} {fold(sheet.name)}"
    return [measure for measure, pattern in _TITLE_WORDS.items() if re.search(pattern, words)]


def _may_be_counts(sheet: Sheet, title: str) -> bool:
    """Not where the title speaks of a rate or of money, or of two measures at once."""
    if sheet.sidecar.table or sheet.sidecar.indicator:
        return True
    return not re.search(_NOT_A_COUNT, title) and len(_measures_in(sheet, title)) <= 1


def _sheets_measure(sheet: Sheet, title: str) -> str | None:
    """What the sidecar, or else the title, says that the figures count."""
    if sheet.sidecar.indicator:
        return sheet.sidecar.indicator
    if sheet.sidecar.table not in (None, INDICATORS.name):
        return PEOPLE
    measures = _measures_in(sheet, title)
    return measures[-1] if measures else None


def sheets_years(sheet: Sheet, header: Header) -> tuple[set[int], bool]:
    """The years that the sidecar, the title or the file's name gives; and whether the name did."""
    if sheet.sidecar.year:
        return {sheet.sidecar.year}, False
    if stated := years_in(without_days(f"{sheet.text_above(header.index)} {sheet.name}")):
        return set(stated), False
    if _has_dates(sheet, header):
        return set(), False
    return set(sheet.years_in_name()), True


def _has_dates(sheet: Sheet, header: Header) -> bool:
    """Whether an unread column may date the rows, and so contradict the file's name."""
    dated = r"^(?:\d\d?/){0,2}(?:19|20)\d\d(?:$|[-/])"
    columns = (_first_cells(sheet, header, at).str.contains(dated) for at in header.ignored)
    return any(cells.any() and cells.all() for cells in columns)


def _first_cells(sheet: Sheet, header: Header, position: int) -> pl.Series:
    return sheet.cells[str(position)].slice(header.index + 1, _SAMPLE_ROWS)


def _with_categories(sheet: Sheet, header: Header, keys: _Keys) -> tuple[Header, dict[int, str]]:
    """The header to its last row, and the columns that it gives a category but Total."""
    headings, last = list(header.headings), header.index
    parts: dict[int, str] = {}
    for row in sheet.cells.slice(header.index + 1, _CATEGORY_ROWS).rows():
        words = {at: text for at, text in enumerate(row) if text and text != headings[at]}
        has_place = any(positions[0] in words for positions in keys.values())
        if has_place or any(text.isdigit() for text in words.values()):
            break
        parts |= {at: text for at, text in words.items() if not re.match(_EVERYONE, fold(text))}
        headings = [text or words.get(at) for at, text in enumerate(headings)]
        last += 1
    return replace(header, index=last, headings=headings), parts
