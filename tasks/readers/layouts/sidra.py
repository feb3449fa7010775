"""SIDRA's tables: censuses, official estimates, and registered births and deaths."""

import re

import polars as pl

from povo.schemas.states import BRAZIL
from povo.schemas.tables.inputs import CENSUS_COUNTS, DISTRICT_COUNTS, INDICATORS, MUNICIPAL_AGES
from povo.schemas.tables.unused import STATE_COUNTS
from povo.tasks.readers import TEXTS, fields
from povo.tasks.readers.age_groups import finest_groups
from povo.tasks.readers.cells import fold, folded, parse_counts
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.census_years import may_be_census
from povo.tasks.readers.layouts.sidra_exports import lacks_source_line, titles, unfold
from povo.tasks.readers.layouts.sidra_places import place_column, with_places
from povo.tasks.readers.layouts.subsets import refuse_subset_title
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.toolkit.lists import some

_PEOPLE = "^populacao residente(?: pessoas)?$"
_ESTIMATED = "^populacao residente estimada(?: pessoas)?$"
_IN_THE_YEAR = "(?:registrados|ocorridos) no ano(?: pessoas)?$"
_VARIABLES = {
    "census": _PEOPLE,
    "estimates": _ESTIMATED,
    "births_registered": f"^(?:numero de )?nascidos vivos {_IN_THE_YEAR}",
    "deaths_registered": f"^(?:numero de )?obitos {_IN_THE_YEAR}",
}
_AGES = ("idade", "grupo de idade", "grupos de idade")
_SEXES = ["homens", "mulheres", "homem", "mulher"]
_NO_FIGURE = ["...", "…", "..", "X", "NA"]
_SITUATION = "situacao do domicilio"
_SITUATIONS = {"total": "population", "urbana": "urban", "rural": "rural"}
_NOT_CATEGORIES = re.compile(
    r"^(?:row|value|level|code|name|ano|variavel|nivel.*"
    r"|unidade de medida|.* codigo|situacao do domicilio)$"
)


def read_sidra(sheet: Sheet) -> list[Reading]:
    """The people, or else the births or deaths, in a SIDRA table, at its finest levels."""
    tables = [values for values in unfold(sheet) if {"variavel", "ano"} <= set(values.columns)]
    if not tables or (place := place_column(values := pl.concat(tables, how="diagonal"))) is None:
        return []
    if values.is_empty():
        raise sheet.refusal(TEXTS.fault("sidra.no_values"))
    if "unidade de medida" in values:
        values = values.filter(folded(values["unidade de medida"]).ne_missing("mil pessoas"))
    variables = folded(values["variavel"])
    readings = []
    for kind, pattern in _VARIABLES.items():
        if (chosen := values.filter(variables.str.contains(pattern))).height:
            for title in titles(sheet):
                refuse_subset_title(sheet, title)
            readings += _read_variable(sheet, with_places(sheet, chosen, place), kind)
    return readings


def counts_people(sheet: Sheet) -> bool:
    """Whether SIDRA's lines above a header that it did not write say that people are below."""
    lines = [fold(row[0]) for row in sheet.top()]
    variables = [line.removeprefix("variavel ") for line in lines if line.startswith("variavel ")]
    return bool(variables) and all(re.match(f"{_PEOPLE}|{_ESTIMATED}", name) for name in variables)


def _read_variable(sheet: Sheet, values: pl.DataFrame, kind: str) -> list[Reading]:
    if kind in ("census", "estimates"):
        by_age = _read_ages(sheet, values) if kind == "census" else []
        everyone = _everyone(sheet, values, by_age=bool(by_age))
        readings = _read_levels(sheet, everyone, kind == "estimates")
        is_census = any(reading.table is CENSUS_COUNTS for reading in readings)
        return readings + by_age if is_census else readings
    if "lugar do registro" in fold(sheet.text_above(2)):
        raise sheet.refusal(TEXTS.fault("events.not_by_residence"))
    rows = _everyone(sheet, values).filter(level="municipality")
    if rows.is_empty():
        return []
    draft = _draft(sheet, rows, "municipality")
    draft = draft.with_columns(indicator=pl.lit(kind), value=pl.col("population"))
    return [draft.read(INDICATORS, TEXTS(f"is.{kind}"))]


def _read_ages(sheet: Sheet, values: pl.DataFrame) -> list[Reading]:
    """A census's municipalities by sex and age, if the table has both sexes at every age."""
    age = next((name for name in _AGES if name in values), None)
    if age is None or "sexo" not in values:
        return []
    years = parse_counts(values["ano"])
    censuses = list(filter(may_be_census, years.drop_nulls().unique()))
    values = values.filter(years.is_in(censuses), level="municipality")
    for name in (*_classifications(values), _SITUATION):
        if name in values and name not in (age, "sexo"):
            values = values.filter((folded(values[name]) == "total").fill_null(True))
    values = values.filter(folded(values["sexo"]).is_in(_SEXES), ~pl.col("value").is_in(_NO_FIGURE))
    first_ages = finest_groups(values[age].drop_nulls().unique())
    if len(first_ages) < 2 or values["sexo"].n_unique() < 2:
        return []
    values = values.with_columns(
        pl.col("value").replace("-", "0"), age=pl.col(age).replace_strict(first_ages, default=None)
    )
    rows, notices = values.drop_nulls("age"), []
    if 0 not in first_ages.values():
        totals = values.filter(folded(values[age]) == "total")
        if totals.is_empty():
            return []
        rows = pl.concat([_infants(totals, rows), rows], how="vertical_relaxed")
        notices.append(TEXTS("sidra.infants"))
    texts = rows.select(
        "row", "age", municipality_code="code", municipality_name="name", year="ano",
        boundary_year="ano", sex="sexo", population="value",
    )  # fmt: skip
    return [Draft(sheet, texts).noting(*notices).read(MUNICIPAL_AGES, TEXTS("is.sidra_ages"))]


def _infants(totals: pl.DataFrame, older: pl.DataFrame) -> pl.DataFrame:
    """Those under one year: each place's total less its other ages."""
    key = ["code", "name", "ano", "sexo"]
    sums = older.with_columns(older=parse_counts(older["value"])).group_by(key).agg(pl.sum("older"))
    both = totals.join(sums, key, nulls_equal=True, validate="m:1", maintain_order="left")
    infants = parse_counts(both["value"]) - both["older"]
    return both.with_columns(value=infants.cast(pl.String), age=0).drop("older")


def refuse_percentages(sheet: Sheet) -> None:
    """For a file with no table of people: say why, if it has their shares instead."""
    for values in unfold(sheet):
        if "variavel" in values and values.height:
            variable = values["variavel"][0] or ""
            if re.match(r"(?i)popula..o residente.*(percentual|%)", variable):
                raise sheet.refusal(TEXTS.fault("sidra.percentages"), value=variable)


def _classifications(values: pl.DataFrame) -> list[str]:
    return [name for name in values.columns if not _NOT_CATEGORIES.match(name)]


def _everyone(sheet: Sheet, values: pl.DataFrame, by_age: bool = False) -> pl.DataFrame:
    """`row, value, year, situation, level, code, name`, for the total of each classification.

    Its parts would count twice. A table that is `by_age` may give only the parts of sex and age.
    """
    is_summed = False
    for name in _classifications(values):
        is_kept = folded(values[name]) == "total"
        if by_age and not is_kept.any() and name in ("sexo", *_AGES):
            groups = finest_groups(values[name].drop_nulls().unique())
            is_kept, is_summed = values[name].is_in([*groups]) | (name == "sexo"), True
        if not is_kept.any():
            found = some(values[name].unique(maintain_order=True))
            raise sheet.refusal(TEXTS.fault("sidra.no_total", name=name), value=found)
        values = values.filter(is_kept.fill_null(True))
    situation = pl.lit(folded(values[_SITUATION]) if _SITUATION in values else "total")
    values = values.select(
        "row", "value", "level", "code", "name",
        year="ano", situation=situation.replace_strict(_SITUATIONS, default=None),
    )  # fmt: skip
    if not is_summed:
        return values
    people = pl.col("value")
    total = pl.when(~people.has_nulls()).then(people.sum().cast(pl.String)).fill_null("...")
    parts = values.with_columns(parse_counts(values["value"].replace("-", "0")))
    return parts.group_by(pl.exclude("row", "value"), maintain_order=True).agg(pl.min("row"), total)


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
    withheld = texts.filter(pl.col("population").is_in(["X", "NA"]))["row"]
    if rows := some(withheld):
        draft = draft.noting(TEXTS("sidra.withheld", rows=rows))
    return draft.where(~pl.col("population").is_in(_NO_FIGURE).fill_null(False))
