"""Name the columns of a table that has one for each year or measure, and so no fixed header."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from povo.demography.geography import CODE
from povo.schemas.tables.inputs import OFFICIAL_ESTIMATES
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import FOOTNOTE_MARKS, fold, without_days, years_in
from povo.tasks.readers.layouts.headers import Header, match, means, with_places
from povo.tasks.readers.layouts.meanings import MEASURES, meaning
from povo.tasks.readers.reading import Sheet
from povo.tasks.toolkit.lists import some

PEOPLE = "population"
_EVERYONE = "total|pessoas|hab|people|$"
_TOTAL = "total|quantidade|qtde?"
# In a table with `pop60`, `pop15` is an age too.
_AGED = r"pop ?(?:[4-6]\d|[78]5)"
_YEAR = r"(?<!\d)(?:18|19|20)\d\d(?!\d)"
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


def find_figures(sheet: Sheet) -> Figures | None:
    top = sheet.above_figures()
    for index, row in enumerate(top):
        # SIDRA puts `Ano` over the years, and merges the other headings with the row under it.
        above = top[index - 1] if index and sum(map(bool, top[index - 1])) > 1 else row
        headings = [
            cell or (over if not means(over, "year") else None)
            for cell, over in zip(row, above, strict=True)
        ]
        header = match(OFFICIAL_ESTIMATES, index, headings, sheet.sidecar)
        if not any(map(figure_of, headings)) and "year" not in header.positions:
            continue
        found = _figures(sheet, with_places(sheet, header))
        # Only a heading can say that births or deaths are counted where people live.
        if found and any(figure.measure != PEOPLE for figure in found.columns.values()):
            found = _figures(sheet, header)
        if found:
            return found
    return None


def _figures(sheet: Sheet, header: Header) -> Figures | None:
    told, title = sheet.sidecar, fold(sheet.text_above(header.index))
    keys = {name: at for name, at in header.positions.items() if name != PEOPLE}
    if not keys.keys() & {CODE, "municipality_name"} or (
        "year" in keys
        and not sheet.cells[str(keys["year"][0])]
        .slice(header.index + 1, 9)
        .str.contains(r"^\d{4}(?:\.0)?$")
        .all()
    ):
        return None
    named = {at: figure_of(text) for at, text in header.ignored.items() if text not in told.ignore}
    if any(re.fullmatch(_AGED, fold(text)) for text in header.headings):
        named = {at: f for at, f in named.items() if years_in(header.headings[at])}
    named |= {at: Figure(PEOPLE, None) for at in header.positions.get(PEOPLE, ())}
    found = {at: f for at, f in named.items() if f and not (f.year and "year" in keys)}
    # Beside columns that say both, one that lacks its measure or its year could be anything.
    for part in (0, 1):
        found = {at: f for at, f in found.items() if f[part]} or found
    totals = [at for at, text in header.ignored.items() if re.fullmatch(_TOTAL, fold(text))]
    if not found and "year" in keys and len(totals) == 1:
        found = {totals[0]: Figure(None, None)}
    if not found or (
        len(found) == 1 and any(re.search("regi.*saude", fold(h)) for h in header.headings)
    ):
        return None

    of_title = [
        name
        for name, words in _TITLE_WORDS.items()
        if re.search(words, f"{title} {fold(sheet.name)}")
    ]
    measure = told.indicator or (PEOPLE if told.table else of_title[-1] if of_title else None)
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
    years = set(stated or ([] if _has_dates(sheet, header) else sheet.years_in_name()))
    is_undated = "year" not in keys and not any(figure.year for figure in found.values())
    if is_undated and len(years) != 1:
        return None
    year = years.pop() if is_undated else None
    header, parts = _with_categories(sheet, header, keys)
    if not (found := {at: f for at, f in found.items() if at not in parts}):
        raise sheet.refusal(TEXTS.fault("subset.title"), header.index + 1, some(parts.values()))
    columns = {
        f"figure {at}": Figure(f.measure or measure or PEOPLE, f.year or year)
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


def _has_dates(sheet: Sheet, header: Header) -> bool:
    """Whether an unread column may date the rows, and so contradict the file's name."""
    body = sheet.cells.slice(header.index + 1, 9)
    dated = r"^(?:\d\d?/){0,2}(?:19|20)\d\d(?:$|[-/])"
    columns = (body[str(at)].str.contains(dated) for at in header.ignored)
    return any(cells.any() and cells.all() for cells in columns)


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


def figure_of(heading: str | None) -> Figure | None:
    """As in `2021`, `X2021`, `2021(1)`, `01/07/2021`, `pop_2019`, `POP24` or `nascimentos`."""
    heading = re.sub(rf"{FOOTNOTE_MARKS}|^0?1[./]0?7[./]|-07-01(?: [0:]+)?$", "", heading or "")
    years = re.findall(_YEAR, heading)
    rest = re.sub(rf"{_YEAR}(?:\.0$)?", "", heading)
    if not years and (short := re.fullmatch(r"(\D+)(\d\d)", heading)):
        # Two digits: 70, 80 and 91 are censuses of the last century.
        rest, years = short[1], [int(short[2]) + (1900 if short[2] >= "70" else 2000)]
    elif len(years) == 1 and fold(rest) in ("", "x", "ano", "year", "a", "y"):
        return Figure(None, int(years[0]))
    measure = meaning(rest)
    if len(years) > 1 or measure not in (PEOPLE, *MEASURES):
        return None
    return Figure(measure, int(years[0]) if years else None)
