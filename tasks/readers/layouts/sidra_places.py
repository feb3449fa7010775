"""The places of a SIDRA table, which may mix states, regions, municipalities and districts."""

import re

import polars as pl

from povo.tasks.readers import TEXTS, fields
from povo.tasks.readers.cells import folded, parse_counts
from povo.tasks.readers.gazetteer import STATE_UFS
from povo.tasks.readers.layouts.margins import REGION_NAMES
from povo.tasks.readers.reading import Sheet

_PLACE = re.compile(r"\b(?:municipio|distrito|unidade da federacao|brasil)\b")


_LEVELS = {
    **dict.fromkeys(("mu", "municipio"), "municipality"),
    **dict.fromkeys(("di", "distrito"), "district"),
    **dict.fromkeys(("uf", "unidade da federacao", "br", "brasil"), "state"),
}


_CODE_LENGTHS = {2: "state", 6: "municipality", 7: "municipality", 9: "district"}


# The kinds of place that may share a column: told apart by name, or by the length of their codes.
_TOLD_BY_NAME = r"\b(?:brasil|grande regiao|unidade da federacao|uf|municipio|e)\b"


_TOLD_BY_CODE = r"\b(?:(?:sub)?distrito|bairro|(?:meso|micro)rregiao geografica)\b"


# Of these and municipalities, only a municipality has `(RJ)` after its name.
_TOLD_BY_STATE = r"\b(?:regiao geografica (?:intermediaria|imediata)|concentracao urbana)\b"
_STATE = r" \([A-Z]{2}\)$"


def _is_place(name: str) -> bool:
    return bool(_PLACE.search(name)) and not name.endswith(" codigo")


def _refuse_mixed_places(sheet: Sheet, values: pl.DataFrame, place: str) -> None:
    """A microregion or a district would otherwise pass for the municipality of its name."""
    kinds = place.partition(" em ordem ")[0]
    if kinds in _LEVELS or {"nivel", "nivel territorial"} & set(values.columns):
        return
    has_codes = f"{place} codigo" in values or values[place].str.contains("^[0-9]").all()
    told = f"{_TOLD_BY_NAME}|{_TOLD_BY_CODE}" if has_codes else _TOLD_BY_NAME
    if values[place].str.contains(_STATE).any():
        told = f"{_TOLD_BY_STATE}|{told}"
    if re.sub(told, "", kinds).strip():
        raise sheet.refusal(TEXTS.fault("sidra.mixed_places"), value=kinds)


def _level(values: pl.DataFrame, place: str, code: pl.Expr) -> pl.Expr:
    """Each row's kind of place, in a table that may mix several. Null for the kinds not read."""
    by_length = code.str.len_chars().replace_strict(_CODE_LENGTHS, default=None)
    if stated := next((name for name in ("nivel", "nivel territorial") if name in values), None):
        level = pl.lit(folded(values[stated])).replace_strict(_LEVELS, default=None)
        return level.fill_null(pl.when(by_length == "district").then(by_length))
    if only := _LEVELS.get(place.partition(" em ordem ")[0]):
        return pl.lit(only)
    if re.search(_TOLD_BY_STATE, place):
        return pl.when(pl.col(place).str.contains(_STATE)).then(pl.lit("municipality"))
    words = pl.lit(folded(values[place]))
    finest = "municipality" if "municipio" in place else "district" if "distrito" in place else None
    return (
        pl.when(words.is_in(list(fields.STATE_NAMES)) & (code.str.len_chars() <= 2).fill_null(True))
        .then(pl.lit("state"))
        .when(code.is_not_null())
        .then(by_length)
        .when(~words.is_in(REGION_NAMES))
        .then(pl.lit(finest, pl.String))
    )


def place_column(values: pl.DataFrame) -> str | None:
    return next((name for name in values.columns if _is_place(name)), None)


def with_places(sheet: Sheet, values: pl.DataFrame, place: str) -> pl.DataFrame:
    """`values` with `level`, `code` and `name`. A place may be a code, a name or both."""
    _refuse_mixed_places(sheet, values, place)
    text = pl.col(place)
    code = pl.coalesce(f"^{place} codigo$", text.str.extract("^([0-9]+)(?: - |$)"))
    name = text.str.replace("^[0-9]+(?: - |$)", "").replace("", None)
    values = values.with_columns(level=_level(values, place, code), code=code, name=name)
    is_bare = values["code"].is_null().all() and not values["name"].str.contains(_STATE).any()
    if is_bare and "em ordem de codigo de uf" in place:
        values = _under_their_states(values)
    return values.drop(place)


def _under_their_states(values: pl.DataFrame) -> pl.DataFrame:
    """Bare names, in a table that lists each state and then its municipalities.

    A town may bear a state's name, and then has fewer people.
    """
    named = values.with_columns(
        state=fields.parse_states(values["name"]), people=parse_counts(values["value"])
    )
    largest = pl.col("people").max().over("row") == pl.col("people").max().over("state")
    state = pl.when(largest).then("state")
    uf = state.forward_fill().replace_strict(STATE_UFS, default=None, return_dtype=pl.String)
    return (
        named.sort("row", maintain_order=True)
        .with_columns(
            level=pl.when(state.is_null()).then(pl.lit("municipality")).otherwise(pl.lit("state")),
            name=pl.when(state.is_null())
            .then(pl.format("{} ({})", "name", uf))
            .fill_null(pl.col("name")),
        )
        .drop("state", "people")
    )
