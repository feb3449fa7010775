"""Court-ordered populations, from the footnotes of a release.

Recent releases keep IBGE's figure in the cell and give the court's in the note. Those of 2009
and 2013 to 2015 do the reverse.
"""

import re
from typing import NamedTuple
from unicodedata import normalize

import polars as pl

from povo.schemas.tables.inputs import COURT_POPULATIONS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, parse_counts
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.fields import bare_names
from povo.tasks.readers.reading import Reading
from povo.tasks.toolkit.lists import some

_MARK = r"\d+|\*+"
_NOTE_START = re.compile(
    r"(?:notas?\s*\d*\s*:?\s*)?(?:\(\s*(\d+|\*+)\s*\)|(\*+)|(\d{1,2}) ?[-–.] )", re.IGNORECASE
)
_BARE_MARK = re.compile(r"(\d{1,2})(?:\.0)?")
_NUMBER = r"\d{1,3}(?:\.\d{3})+|\d+"
_FIGURES = rf"((?:(?:\d{{1,3}}\.\d{{3}})(?:, | e ))*(?:{_NUMBER}))\.?\s*(?:habitantes|pessoas)"
_BRACKET = re.compile(rf"\b(?:entre|faixa|superior|acima)(?: de| a)? ?({_NUMBER})", re.IGNORECASE)
_AFTER_COLON = re.compile(r"judicial d[oe] munic[^:]*: (\d{1,3}(?:\.\d{3})+)", re.IGNORECASE)
_BY_ORDER = r"(?:decorrencia|forca|virtude) d\w+ \w+ judicial"


class _Order(NamedTuple):
    court_population: int
    official_population: int | None
    is_minimum: bool = False
    in_cell: bool = False


def read_courts(draft: Draft, year: int, cells_are_estimates: bool) -> list[Reading]:
    """The orders that a release's marked rows refer to. `draft` has each row's `marks`."""
    notes = _footnotes(draft)
    marked = draft.texts.filter(pl.col("marks") != "")
    marked = marked.with_columns(bare_names(marked["municipality_name"]))
    names = marked["municipality_name"].to_list()
    orders = []
    for row in marked.with_columns(cell=parse_counts(marked["population"])).iter_rows(named=True):
        cited = [notes.get(mark, "") for mark in re.findall(_MARK, normalize("NFKC", row["marks"]))]
        found = (
            _order(note, row["cell"], year, _turn(note, row["municipality_name"], names))
            for note in cited
        )
        if order := next(filter(None, found), None):
            orders.append(row | order._asdict() | {"year": year})
    if not orders:
        return []
    texts = pl.DataFrame(orders, infer_schema_length=None)
    courts = Draft(draft.sheet, texts if cells_are_estimates else texts.drop("official_population"))
    if in_cell := some(texts.filter("in_cell")["municipality_name"]):
        courts = courts.noting(TEXTS("release.court_in_cell", places=in_cell))
    return [courts.read(COURT_POPULATIONS, TEXTS("is.courts"))]


def _footnotes(draft: Draft) -> dict[str, str]:
    """The text of each note below the table by its mark, with the lines that continue it."""
    foot = draft.sheet.cells.slice(draft.texts["row"][-1])
    notes: dict[str, str] = {}
    mark = None
    for cells in (list(filter(None, row)) for row in foot.iter_rows()):
        line = " ".join(cells)
        in_own_cell = _BARE_MARK.fullmatch(cells[0]) if len(cells) > 1 else None
        if start := in_own_cell or _NOTE_START.match(line):
            mark = start[start.lastindex or 0]
        if mark:
            notes[mark] = f"{notes.get(mark, '')} {line}"
    return notes


def _turn(note: str, name: str | None, names: list[str | None]) -> int:
    """How many other marked municipalities a note names before this one."""
    before, found, _ = f" {fold(note)} ".partition(f" {fold(name)} ")
    return sum(f" {fold(other)} " in f"{before} " for other in names) if found else 0


def _order(note: str, cell: int, year: int, turn: int) -> _Order | None:
    """What a note orders. One that is about something else, or names no figure, orders nothing."""
    if not re.search("judici|liminar", fold(note)):
        return None
    if bracket := _BRACKET.search(note):
        return _Order(_number(bracket[1]), cell, is_minimum=True)
    # An earlier year's estimate is what the court put in force, not IBGE's figure for this one.
    this_year = rf"(?:\D*(?:\d\d?\D+){{0,2}}{year})?"
    own_estimate = rf"estima(?:da|tiva do ibge){this_year}\D*|contagem da popula\w+ \d{{4}}\D*"
    ibge = re.search(rf"(?:{own_estimate}){_FIGURES}", note, re.IGNORECASE)
    rest = note.replace(ibge[0], "") if ibge else note
    stated = re.search(_FIGURES, rest) or _AFTER_COLON.search(rest)
    figures = [_number(text) for text in re.findall(_NUMBER, stated[1])] if stated else []
    describes_cell = re.search(f"populacao em {_BY_ORDER}", fold(note))
    if figures and cell not in figures and not describes_cell:
        # One note may give several municipalities' figures, in the order of their names.
        return _Order(figures[min(turn, len(figures) - 1)], cell)
    if figures or ibge or re.search(_BY_ORDER, fold(note)):
        return _Order(
            cell, _number(re.findall(_NUMBER, ibge[1])[0]) if ibge else None, in_cell=True
        )
    return None


def _number(text: str) -> int:
    return int(text.replace(".", ""))
