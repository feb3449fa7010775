"""The rows of a table that are not data: notes, repeated headers and totals."""

from collections.abc import Sequence

import polars as pl

from povo.schemas.states import REGIONS
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS, cells, fields
from povo.tasks.readers.draft import Draft
from povo.tasks.toolkit.lists import some

NOTE = (
    r"(?i)^(?:(?:fontes?|sources?|notas?|notes?|obs|observaç\w+)\d?\s*(?:[:.]|$)|[#*¹²³]|//|\(\d)"
)
_NUMBER = r"^[-+]?[0-9][0-9.,' ]*$"
_CODE_OR_ROW = r"[0-9]{6}|[;,|][0-9]+[;,|]"
_TOTAL = r"^(?:(?:grand |sub ?)?tota(?:l|is)(?: .*)?|soma|sum|tod[oa]s|all|amb[oa]s.*|both.*)$"
REGION_NAMES = [
    cells.fold(prefix + name) for name in REGIONS.values() for prefix in ("", "Região ")
]
_CODES = ("district_code", "municipality_code", "from_code")


def without_notes(
    body: pl.DataFrame, headings: Sequence[str | None]
) -> tuple[pl.DataFrame, list[Text]]:
    """Drop empty rows, notes and repeats of the header. Whatever could be data stays."""
    columns = [pl.col(name) for name in body.columns if name != "row"]
    first = pl.coalesce(columns)
    body = body.filter(first.is_not_null())
    has_number = pl.any_horizontal(column.str.contains(_NUMBER) for column in columns)
    has_code = pl.any_horizontal(column.str.contains(_CODE_OR_ROW) for column in columns)
    alone = pl.sum_horizontal(column.is_not_null() for column in columns) == 1
    at_foot = pl.col("row") > pl.col("row").filter(has_number).max()
    prose = ~has_number.fill_null(False) & ~has_code.fill_null(False) & (alone | at_foot)
    repeats_header = pl.all_horizontal(
        column.eq_missing(pl.lit(text, pl.String))
        for column, text in zip(columns, headings, strict=True)
    )
    in_legend = (first == "Legenda").cum_max() & ~has_code.fill_null(False)
    is_note = (first.str.contains(NOTE) & ~first.str.contains("^#[A-Z/0]{3,}")) | prose | in_legend
    skipped = body.select((is_note | repeats_header).fill_null(False)).to_series()
    if not skipped.any():
        return body, []
    rows = some(body["row"].filter(skipped))
    return body.filter(~skipped), [TEXTS("rows.notes", rows=rows)]


def without_totals(draft: Draft) -> Draft:
    """Drop the rows that add up other rows, so that nothing is counted twice."""
    texts = draft.texts
    labels = [name for name in texts.columns if name != "row" and not name.endswith("_name")]
    is_total = pl.any_horizontal(_is(texts[name], _TOTAL) for name in labels)
    if code := next((name for name in _CODES if name in texts), None):
        is_total |= _is_larger_area(texts, code)
    elif "municipality_name" in texts:
        is_total |= _is(texts["municipality_name"], f"{_TOTAL}|^bra[sz]il$")
    elif "state_code" in texts:
        is_total |= _is(texts["state_code"], f"^(?:[1-5]|{'|'.join(REGION_NAMES)})$", digits=True)
    totals = texts.select(is_total.fill_null(False)).to_series()
    if not totals.any():
        return draft
    rows = some(texts["row"].filter(totals))
    return draft.where(~totals).noting(TEXTS("rows.totals", rows=rows))


def _is_larger_area(texts: pl.DataFrame, code: str) -> pl.Expr:
    """Brazil, a region or a state among municipalities: named so, with no code of that level."""
    larger = f"^(?:{'|'.join([*fields.STATE_NAMES, *REGION_NAMES])})$"
    name = code.replace("_code", "_name")
    if name not in texts:
        return _is(texts[code], larger)
    # A municipality may share a state's name, so an empty code beside that name proves nothing.
    short_code = pl.col(code).str.contains("^[0-9]{1,2}$")
    country = _is(texts[name], f"{_TOTAL}|^bra[sz]il$")
    return (
        _is(texts[code], larger)
        | (short_code & _is(texts[name], larger))
        | (pl.col(code).is_null() & country)
    )


def _is(texts: pl.Series, pattern: str, digits: bool = False) -> pl.Expr:
    """Whether each folded cell matches. Folding is slow, so figures are passed over."""
    words = (texts if digits else texts.filter(texts.str.contains(r"^\p{L}"))).unique()
    return pl.col(texts.name).is_in(
        words.filter(cells.folded(words).str.contains(pattern)).implode()
    )
