"""SIDRA's tables of resident people: censuses and official estimates."""

import re

import polars as pl

from povo.schemas.inputs import DISTRICT_COUNTS
from povo.schemas.states import BRAZIL
from povo.schemas.unused import STATE_COUNTS
from povo.tasks.readers import TEXTS, fields
from povo.tasks.readers.cells import folded, parse_counts
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.margins import REGION_NAMES
from povo.tasks.readers.layouts.sidra_exports import lacks_source_line, titles, unfold
from povo.tasks.readers.layouts.subsets import refuse_subset_title
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.toolkit.lists import some

_PEOPLE = r"^populacao residente(?: estimada)?(?: pessoas)?$"
_PLACE = re.compile(r"\b(?:municipio|distrito|unidade da federacao|brasil)\b")
_SITUATION = "situacao do domicilio"
_SITUATIONS = {"total": "population", "urbana": "urban", "rural": "rural"}
_NOT_CATEGORIES = re.compile(
    r"^(?:row|value|ano|variavel|nivel.*|unidade de medida|.* codigo|situacao do domicilio)$"
)
_LEVELS = {
    **dict.fromkeys(("mu", "municipio"), "municipality"),
    **dict.fromkeys(("di", "distrito"), "district"),
    **dict.fromkeys(("uf", "unidade da federacao", "br", "brasil"), "state"),
}
_CODE_LENGTHS = {2: "state", 6: "municipality", 7: "municipality", 9: "district"}
# The kinds of place that may share a column: told apart by name, or by the length of their codes.
_TOLD_BY_NAME = r"\b(?:brasil|grande regiao|unidade da federacao|municipio|e)\b"
_TOLD_BY_CODE = r"\b(?:(?:sub)?distrito|bairro|(?:meso|micro)rregiao geografica)\b"


def read_sidra(sheet: Sheet) -> list[Reading]:
    """The people in a SIDRA table, at the finest levels that it has."""
    tables = [values for values in unfold(sheet) if {"variavel", "ano"} <= set(values.columns)]
    if not tables:
        return []
    values = pl.concat(tables, how="diagonal")
    variables = folded(values["variavel"])
    is_people = variables.str.contains(_PEOPLE)
    if "unidade de medida" in values:
        is_people &= folded(values["unidade de medida"]) != "mil pessoas"
    place = next((name for name in values.columns if _is_place(name)), None)
    if place is None or (values.height and not is_people.any()):
        return []
    if values.is_empty():
        raise sheet.refusal(TEXTS.fault("sidra.no_values"))
    _refuse_mixed_places(sheet, values, place)
    for title in titles(sheet):
        refuse_subset_title(sheet, title)
    readings = []
    for estimated in (False, True):
        chosen = is_people & (variables.str.contains("estimada") == estimated)
        if chosen.any():
            people = _everyone(sheet, values.filter(chosen), place)
            readings += _read_levels(sheet, _with_places(people, place), estimated)
    return readings


def refuse_percentages(sheet: Sheet) -> None:
    """For a file with no table of people: say why, if it has their shares instead."""
    for values in unfold(sheet):
        if "variavel" in values and values.height:
            variable = values["variavel"][0] or ""
            if re.match(r"(?i)popula..o residente.*(percentual|%)", variable):
                raise sheet.refusal(TEXTS.fault("sidra.percentages"), value=variable)


def _is_place(name: str) -> bool:
    return bool(_PLACE.search(name)) and not name.endswith(" codigo")


def _refuse_mixed_places(sheet: Sheet, values: pl.DataFrame, place: str) -> None:
    """A microregion or a district would otherwise pass for the municipality of its name."""
    kinds = place.partition(" em ordem ")[0]
    if kinds in _LEVELS or {"nivel", "nivel territorial"} & set(values.columns):
        return
    has_codes = f"{place} codigo" in values or values[place].str.contains("^[0-9]").all()
    told = f"{_TOLD_BY_NAME}|{_TOLD_BY_CODE}" if has_codes else _TOLD_BY_NAME
    if re.sub(told, "", kinds).strip():
        raise sheet.refusal(TEXTS.fault("sidra.mixed_places"), value=kinds)


def _everyone(sheet: Sheet, values: pl.DataFrame, place: str) -> pl.DataFrame:
    """Only the total of each classification, such as sex or age: its parts would count twice."""
    for name in values.columns:
        if name == place or _NOT_CATEGORIES.match(name):
            continue
        totals = folded(values[name]) == "total"
        if not totals.any():
            found = some(values[name].unique(maintain_order=True))
            raise sheet.refusal(TEXTS.fault("sidra.no_total", name=name), value=found)
        values = values.filter(totals.fill_null(True))
    return values


def _with_places(values: pl.DataFrame, place: str) -> pl.DataFrame:
    """`row, value, year, situation, level, code, name`. A place may be a code, a name or both."""
    text = pl.col(place)
    code = pl.coalesce(f"^{place} codigo$", text.str.extract("^([0-9]+)(?: - |$)"))
    name = text.str.replace("^[0-9]+(?: - |$)", "").replace("", None)
    situation = pl.lit(folded(values[_SITUATION]) if _SITUATION in values else "total")
    return values.select(
        "row",
        "value",
        year="ano",
        situation=situation.replace_strict(_SITUATIONS, default=None),
        level=_level(values, place, code),
        code=code,
        name=name,
    )


def _level(values: pl.DataFrame, place: str, code: pl.Expr) -> pl.Expr:
    """Each row's kind of place, in a table that may mix several. Null for the kinds not read."""
    by_length = code.str.len_chars().replace_strict(_CODE_LENGTHS, default=None)
    if stated := next((name for name in ("nivel", "nivel territorial") if name in values), None):
        level = pl.lit(folded(values[stated])).replace_strict(_LEVELS, default=None)
        return level.fill_null(pl.when(by_length == "district").then(by_length))
    if only := _LEVELS.get(place.partition(" em ordem ")[0]):
        return pl.lit(only)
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


def _read_levels(sheet: Sheet, values: pl.DataFrame, estimated: bool) -> list[Reading]:
    levels = {level: rows for (level,), rows in values.partition_by("level", as_dict=True).items()}
    readings = []
    if "municipality" in levels:
        draft = _draft(sheet, levels["municipality"], "municipality")
        if estimated:
            readings += populations.as_estimates(draft, TEXTS("is.sidra_estimates"))
        elif any(re.match(r"Tabela (?:200 |\d.*Amostra)", row[0] or "") for row in sheet.top()):
            readings += populations.as_unused(draft, "sample")
        else:
            readings += populations.as_census_by_year(draft, TEXTS("is.sidra_census"))
    if "district" in levels:
        draft = _draft(sheet, levels["district"], "district")
        # The API writes `Água Rasa - São Paulo - SP`.
        name = fields.bare_names(draft.texts["district_name"]).str.replace(" - [^-].*$", "")
        draft = draft.with_columns(district_name=pl.lit(name))
        readings.append(draft.read(DISTRICT_COUNTS, TEXTS("is.sidra_districts")))
    if "state" in levels and not readings:
        draft = _draft(sheet, levels["state"], "state").noting(TEXTS("unused.sidra_states"))
        readings.append(_without_brazil(draft).read(STATE_COUNTS, TEXTS("is.sidra_states")))
    return readings


def _without_brazil(draft: Draft) -> Draft:
    # SIDRA's code for Brazil is 1.
    code = pl.coalesce(pl.col("state_code").replace("1", str(BRAZIL)), "state_name")
    draft = draft.with_columns(state_code=code)
    is_brazil = fields.parse_states(draft.texts["state_code"]).eq_missing(BRAZIL)
    if is_brazil.all() or not is_brazil.any():
        return draft
    return draft.where(~is_brazil).noting(TEXTS("sidra.brazil_left_out"))


def _draft(sheet: Sheet, values: pl.DataFrame, level: str) -> Draft:
    """One row for each place and year, with its total, urban and rural people."""
    values = values.drop_nulls("situation").with_columns(pl.col("value").replace("-", "0"))
    given = set(values["situation"].unique())
    if "population" not in given and given != {"urban", "rural"}:
        raise sheet.refusal(TEXTS.fault("sidra.one_situation"))
    if len(given) == 1:
        texts = values.rename({"value": "population"})
    else:
        # Repeats stay apart, to be reported as duplicates.
        key = ("code", "name", "year")
        texts = (
            values.with_columns(repeat=pl.int_range(pl.len()).over(*key, "situation"))
            .with_columns(pl.col("row").min().over(*key, "repeat"))
            .pivot("situation", index=["row", *key, "repeat"], values="value")
        )
    texts = texts.rename({"code": f"{level}_code", "name": f"{level}_name"})
    if "population" not in given:
        total = parse_counts(texts["urban"]) + parse_counts(texts["rural"])
        texts = texts.with_columns(population=pl.coalesce(total.cast(pl.String), "urban"))
    draft = Draft(sheet, texts.with_columns(column="year"))
    if lacks_source_line(sheet):
        draft = draft.noting(TEXTS("sidra.no_source_line"))
    # `...` marks a place that did not exist yet, and `X` a figure that is withheld.
    withheld = texts.filter(pl.col("population") == "X")["row"]
    if rows := some(withheld):
        draft = draft.noting(TEXTS("sidra.withheld", rows=rows))
    return draft.where(~pl.col("population").is_in(["...", "…", "..", "X"]).fill_null(False))
