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
    body = body.filter(pl.any_horizontal(pl.exclude("row").is_not_null()))
    is_data = _is_plainly_data(body, headings[0])
    # The last row of data stays among the doubtful, to show where the foot starts.
    doubtful = body.filter(~is_data | (pl.col("row") == pl.col("row").filter(is_data).max()))
    if is_data.all():
        return body, []
    texts = doubtful.with_columns(cells.as_text(column) for column in doubtful.drop("row"))
    notes = texts.filter(_is_note(texts, headings))["row"]
    if notes.is_empty():
        return body, []
    return body.filter(~pl.col("row").is_in(notes.implode())), [
        TEXTS("rows.notes", rows=some(notes))
    ]


def _is_plainly_data(body: pl.DataFrame, first_heading: str | None) -> pl.Series:
    """The rows that have a whole number and do not start as a note does: nearly all of them."""
    first = body.to_series(0)
    is_data = first.cast(pl.Int64, strict=False).is_not_null()
    if first.dtype != pl.String:
        return is_data
    if not is_data.all():
        numbers = pl.exclude("row").cast(pl.Int64, strict=False).is_not_null()
        is_data = body.select(pl.any_horizontal(numbers)).to_series() & ~first.str.contains(NOTE)
    in_legend = first.eq_missing("Legenda").cum_max()
    return (is_data & first.ne_missing(first_heading) & ~in_legend).fill_null(False)


def _is_note(body: pl.DataFrame, headings: Sequence[str | None]) -> pl.Expr:
    columns = [pl.col(name) for name in body.columns if name != "row"]
    first = pl.coalesce(columns)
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
    return (is_note | repeats_header).fill_null(False)


def without_totals(draft: Draft) -> Draft:
    """Drop the rows that add up other rows, so that nothing is counted twice."""
    texts = draft.texts
    labels = [name for name in texts.columns if name != "row" and not name.endswith("_name")]
    # An indicator is named by its user, who may call it `total_enrolment`.
    is_total = pl.any_horizontal(
        _is(texts[name], "^total$" if name == "indicator" else _TOTAL) for name in labels
    )
    if code := next((name for name in _CODES if name in texts), None):
        is_total |= _is_larger_area(texts, code)
    elif "municipality_name" in texts:
        is_total |= _is(texts["municipality_name"], f"{_TOTAL}|^bra[sz]il$")
    elif "state_code" in texts:
        is_total |= _is(texts["state_code"], f"^(?:[1-5]|{'|'.join(REGION_NAMES)})$", digits=True)
    totals = texts.with_columns(is_total=is_total.fill_null(False))["is_total"]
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
    short_code = _is(texts[code], "^[0-9]{1,2}$", digits=True)
    country = _is(texts[name], f"{_TOTAL}|^bra[sz]il$")
    return (
        _is(texts[code], larger)
        | (short_code & _is(texts[name], larger))
        | (pl.col(code).is_null() & country)
    )


def _is(texts: pl.Series, pattern: str, digits: bool = False) -> pl.Expr:
    """Whether each folded cell matches. Folding is slow, so figures are passed over."""
    if texts.dtype != pl.String and not digits:
        return pl.lit(False)
    values = (texts if digits else texts.filter(texts.str.contains(r"^\p{L}"))).unique()
    matching = values.filter(cells.folded(values).str.contains(pattern))
    return pl.col(texts.name).is_in(matching.implode())
