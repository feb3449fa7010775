"""Find the columns and rows of an IBGE list of municipalities, whose headings change yearly."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import dropwhile, pairwise, takewhile

import polars as pl

from povo.schemas.states import STATE_CODES, STATES
from povo.tasks.readers import TEXTS, fields
from povo.tasks.readers.cells import FOOTNOTE_MARKS, fold, years_in
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.headers import means
from povo.tasks.readers.layouts.populations import join_codes
from povo.tasks.readers.layouts.subsets import of_everyone
from povo.tasks.readers.reading import Sheet
from povo.tasks.toolkit.lists import some

Row = Sequence[str | None]

FIRST_OF_JULY = r"(?i)(?:\b0?1[º°o]?(?: de | )(?:julho|july)|july 1|\b0?1[./]0?7[./])\D{0,5}(\d{4})"
_FIGURE = re.compile(r"(?!(?:19|20)\d\d$)\d{2,}(?:\.0)?|\d{1,3}(?:\.\d{3})+")
_STATE_CODE = rf"(?:{'|'.join(map(str, STATES))})(?:\.0)?"
_PEOPLE = re.compile(r"\b(?:pop\d*|populac\w+|population)\b|^estima[dt]")
_NOT_EVERYONE = re.compile(
    r"\b(?:urban|rural|homens|mulheres|masculin|feminin|anos\b|idade|idos|indigen|quilombol"
    r"|colet|imputad|taxa|percent|variacao|diferenca|densidade|judicial|mil\b)"
)
_TOTAL = r"(?i)^(?:total\b|bra[sz]il$|regi[aã]o )"
# A header's first row has at least a code, a name and a count.
_FEWEST_HEADINGS = 3


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where things are. Columns go by their names in the sheet's cells."""

    sheet: Sheet
    title: str
    first_row: int
    state: str | None
    code: str
    name: str
    # The heading of each column of people.
    counts: dict[str, str]
    # The headings of the columns that are not read.
    others: dict[str, str]

    def draft(self, count: str) -> Draft:
        """The municipalities with one column's people, and each row's footnote `marks`."""
        marks = pl.exclude("row").str.extract(f"({FOOTNOTE_MARKS})")
        texts = self.sheet.below(self.first_row).select(
            "row",
            state_code=self.state or pl.lit(None, pl.String),
            municipality_code=self.code,
            municipality_name=self.name,
            population=count,
            marks=pl.concat_str(marks, ignore_nulls=True),
            **{column: column for column in self.others},
        )
        texts = texts.filter(_could_be_municipal(texts))
        parts = texts["municipality_code"]
        codes = join_codes(fields.parse_states(texts["state_code"]), parts).fill_null(parts)
        draft = Draft(self.sheet, texts.with_columns(codes), {"population": self.counts[count]})
        if dated := some(text for text in self.others.values() if years_in(text)):
            draft = draft.noting(TEXTS("plain.ignored", names=dated))
        return of_everyone(draft, {text: texts[column] for column, text in self.others.items()})


def find_layout(sheet: Sheet) -> Layout | None:
    top = sheet.top()
    # The header ends at the first figure, which may be in a total or in a broken row.
    above = list(takewhile(lambda row: not any(_FIGURE.fullmatch(c or "") for c in row), top))
    # A title may have a second cell, such as the day on which the list was sent.
    below_title = dropwhile(lambda row: _filled(row) < _FEWEST_HEADINGS, above)
    headers = [row for row in below_title if _filled(row) > 1]
    if not headers or any(means(cell, "year") for row in headers for cell in row):
        return None  # A column of years makes it a plain table.
    title = " ".join(cell for row in above if row not in headers for cell in row if cell)
    headings = _headings(headers)
    counts = {column: text for column, text in headings.items() if _counts_people(text, title)}
    others = {column: text for column, text in headings.items() if column not in counts}
    rows = top[len(above) :]
    state_code = _column(rows, others, "cod|u ?f|estado|state", _STATE_CODE)
    state = state_code or _column(rows, others, "", "|".join(STATE_CODES))
    others.pop(state or "", None)
    code = _column(rows, others, "^(?!.*regi).*(?:cod|munic|ibge)", r"\d{1,7}(?:\.0)?")
    name = _column(rows, others, "munic|^nomes?$|^name$", r"[^\W\d].{2,}")
    if not (counts and code and name):
        return None
    if any(re.fullmatch(r"pop ?\d\d", fold(text)) for text in counts.values()):
        return None  # IBGE writes its years in full.
    # IBGE splits its codes in two. Any other list must say what it is.
    words = f"{title} {' '.join(counts.values())}"
    is_split = state_code and _column(rows, {code: ""}, "", r"\d{1,5}(?:\.0)?")
    if not is_split and not (re.search("estima|censo", fold(words)) and years_in(words)):
        return None
    return Layout(
        sheet=sheet,
        title=title,
        first_row=len(above),
        state=state,
        code=code,
        name=name,
        counts=counts,
        others={column: text for column, text in others.items() if column not in (code, name)},
    )


def _filled(row: Row) -> int:
    return sum(cell is not None for cell in row)


def _headings(headers: Sequence[Row]) -> dict[str, str]:
    """Each column's rows of headings as one. `CÓDIGO` may be merged over both parts of a code."""
    texts = [" ".join(filter(None, column)) for column in zip(*headers, strict=True)]
    return {
        str(position): left if not text and fold(left).startswith("cod") else text
        for position, (left, text) in enumerate(pairwise(["", *texts]))
    }


def _counts_people(heading: str, title: str) -> bool:
    """A heading that is only a date leaves it to the title; with none, 1 July means estimates."""
    is_july = re.fullmatch(FIRST_OF_JULY, heading)
    if is_july or re.fullmatch(r"[-\d./: ]+", heading):
        return bool(re.search("popula|estima", fold(title)) if title else is_july)
    words = fold(heading)
    return bool(_PEOPLE.search(words)) and not _NOT_EVERYONE.search(words) and "%" not in heading


def _column(rows: Sequence[Row], headings: dict[str, str], heading: str, cell: str) -> str | None:
    """The first column whose heading has one pattern, and at least half of whose cells another."""
    for column, text in headings.items():
        cells = [found for row in rows if (found := row[int(column)]) and any(row[1:])]
        fitting = sum(bool(re.fullmatch(cell, found)) for found in cells)
        if fitting and fitting >= len(cells) / 2 and re.search(heading, fold(text)):
            return column
    return None


def _could_be_municipal(texts: pl.DataFrame) -> pl.Series:
    """All but totals, notes and headers, so that a broken row is reported and not dropped."""
    name, state = texts["municipality_name"], fields.parse_states(texts["state_code"])
    has_code, has_count = (
        texts[column].str.contains("^-?[0-9]").fill_null(False)
        for column in ("municipality_code", "population")
    )
    named_state = fields.parse_states(name.str.replace("^[0-9].*", ""))
    is_state = named_state.is_not_null() & (named_state == state).fill_null(True)
    is_total = name.str.contains(_TOTAL).fill_null(False) | is_state
    is_named = name.is_not_null() & ~is_total
    has_state = state.is_not_null()
    return (has_code & (has_state | has_count | is_named)) | (is_named & (has_state | has_count))
