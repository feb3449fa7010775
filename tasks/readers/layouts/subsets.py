"""Tell a table of everyone from a table of some, by its title and by its other columns."""

import re
from collections.abc import Collection, Iterable, Mapping

import polars as pl

from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, folded
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.headers import Header
from povo.tasks.readers.layouts.meanings import meaning
from povo.tasks.readers.reading import Sheet
from povo.tasks.toolkit.lists import some

_WOMEN = r"mulher(?:es)?|feminin[oa]s?|wom[ae]n|females?"
_MEN = r"homem|homens|masculin[oa]s?|men|males?"
_URBAN, _RURAL = r"urban(?:[oa]s?)?", r"rura(?:l|is)"
_RACES = r"(?:branc|pret|pard|amarel|negr)[oa]s?|white|black"
_AGES = (
    r"\d\d? (?:a |to )?\d\d? (?:anos|years)"
    r"|\d\d? (?:anos |years )?(?:ou|e|and|or) (?:mais|over|more)"
    r"|(?:ate|menor(?:es)? de|maior(?:es)? de|acima de) \d\d? anos|(?:aged|under) \d\d?"
)
_GROUPS = (
    r"quilombol\w+|indigen\w+|favel\w+|aglomerados subnormais|idos[oa]s|idosa|elderly"
    r"|criancas|children|infantil|jove(?:m|ns)|adolescentes|adult[oa]s?|deficien\w+|\w*alfabet\w+"
    r"|estrangeir\w+|i?migrantes|situacao de rua|carcerari\w+|prisional|economicamente ativa"
    r"|(?:des)?ocupad[oa]s?|idade (?:ativa|escolar|fertil)|pobreza|baixa renda"
    r"|catolic\w+|evangelic\w+"
)
_PEOPLE = r"(?:popula\w+|pessoas)(?: residentes?| estimada)?"
_SOME = re.compile(
    rf"\b(?:{_GROUPS}|{_AGES}|{_PEOPLE} (?:{_RACES}|(?:atendid|cobert|vacinad)as?))\b"
)
# SIDRA's titles are regular: `População residente, por …` is everyone, `… em favelas` is not.
_SOME_IN_SIDRA = re.compile(
    r"^tabela \d+ populacao residente (?:em|de|com|sem|que) (?!\d{4}|1o? de).*"
)
# An office or a kind of area, as in `desenvolvimento urbano`.
_NOT_PEOPLE = r"\b(?:\w+mento|(?:concentra|aglomera|extens)\w+|rede|politica) "
_CATEGORY = re.compile("|".join([_WOMEN, _MEN, _URBAN, _RURAL, _RACES, _AGES, _GROUPS]))
_SEX_OR_AGE = "sexo?|genero|gender|idades?|age|etari[oa]s?"
_CLASSIFICATION = re.compile(
    rf"\b(?:{_SEX_OR_AGE}|raca|race|cor|etnia|religiao|escolaridade"
    r"|situacao (?:do )?dom\w*|causa|cid ?(?:10)?)\b"
)
# Such a column holds a figure about each place, as `idade mediana` does.
_STATISTIC = re.compile(r"\b(?:media\w*|mean|razao|ratio|indice|taxa|rate|percent\w*|pop\w*)\b")
_TOTAL = r"^(?:tota(?:l|is)(?: .*)?|geral|tod[oa]s(?: .*)?|all|amb[oa]s.*|both.*|t)$"
_SOME_EVENTS = (
    r"\b(?:obitos|mortes|deaths) (?:por|de|by|from) "
    r"(?!munic|cidade|city|resid|ano|local|year|\d)\w+"
    r"|\b(?:causas?|cid|feta(?:l|is)|infantis|matern[oa]s?|neonata\w+|prematur\w+|anomalia|covid\d*"
    r"|dengue|cancer|suicidios?|homicidios?|acidentes?)\b"
)
# A column so headed splits births, deaths or pupils, or sets a disease's deaths beside its cases.
_SPLITS_EVENTS = (
    r"\b(?:mes|month|semana|week|trimestre|doenca|disease|agravo|casos\d*|cases\d*|confirm\w+"
    r"|tipo|parto|rede|dependencia|etapa)\b"
)
_MOST_CATEGORIES = 50
# Their rows are about women in any case.
_OF_MOTHERS = ("fertility", "children")


def refuse_subset_title(sheet: Sheet, title: str, columns: Collection[str] = ()) -> None:
    """Refuse a table whose title or sheet names only some people, unless `columns` has them."""
    for text in (title, sheet.name):
        if named := _subset_in(fold(text), columns):
            raise sheet.refusal(TEXTS.fault("subset.title"), value=named)


def refuse_subset_name(sheet: Sheet, header: Header) -> None:
    """Refuse `pop_rural.csv`, where no other column can be what its name speaks of."""
    if header.ignored or sheet.sidecar.table or sheet.sidecar.indicator:
        return
    if named := _subset_in(fold(sheet.file_name), header.positions):
        raise sheet.refusal(TEXTS.fault("subset.name", sidecar=sheet.sidecar_name), value=named)


def refuse_some_events(sheet: Sheet, title: str, unread: Iterable[str] = ()) -> None:
    """Refuse births or deaths of one kind, such as one cause, or counted where they took place."""
    told = sheet.sidecar
    words = fold(f"{title} {sheet.name} {'' if told.indicator else sheet.file_name}")
    if re.search(r"\bocorr", words):
        raise sheet.refusal(TEXTS.fault("events.not_by_residence"))
    if found := re.search(_SOME_EVENTS, words):
        raise sheet.refusal(TEXTS.fault("events.some"), value=found[0])
    for heading in unread:
        if re.search(_SPLITS_EVENTS, fold(heading)) and heading not in told.ignore:
            fault = TEXTS.fault("events.split", heading=heading, sidecar=sheet.sidecar_name)
            raise DataError(fault.at(sheet.file, sheet.name, column=heading))


def of_everyone(draft: Draft, others: Mapping[str, pl.Series], table: str = "") -> Draft:
    """The rows that are the total of each classification among the `others`, unread, columns.

    They go by their headings, and have a cell for each of the draft's rows.
    """
    sheet, texts = draft.sheet, draft.texts
    is_kept, notices = pl.repeat(True, texts.height, eager=True), []
    for heading, values in others.items():
        if sheet.ignores(heading) or not _classifies(heading, values, texts):
            continue
        words = folded(values)
        if table in _OF_MOTHERS and words.str.contains(f"^(?:{_WOMEN}|f)$").all():
            continue
        is_kept &= words.str.contains(_TOTAL).fill_null(False)
        if not is_kept.any():
            key = "subset.sex_or_age" if _is_sex_or_age(heading, words) else "subset.column"
            fault = TEXTS.fault(key, heading=heading, sidecar=sheet.sidecar_name)
            found = some(values.drop_nulls().unique(maintain_order=True))
            raise DataError(fault.at(sheet.file, sheet.name, column=heading, value=found))
        notices.append(TEXTS("subset.totals", heading=heading))
    return draft.where(is_kept).noting(*notices)


def _is_sex_or_age(heading: str, words: pl.Series) -> bool:
    """Such a column always says who is counted, so ignoring it is no remedy."""
    is_named = re.search(rf"\b(?:{_SEX_OR_AGE})\b", fold(heading)) is not None
    is_named |= meaning(heading) in ("sex", "age")
    return is_named or words.str.contains(f"^(?:{_WOMEN}|{_MEN})$|{_AGES}").all()


def _subset_in(words: str, columns: Collection[str]) -> str | None:
    if found := _SOME_IN_SIDRA.match(words):
        return found[0]
    if re.search(r"\btotal e\b|\be total\b", words):
        return None
    if found := _SOME.search(words):
        return None if "age" in columns and re.fullmatch(_AGES, found[0]) else found[0]
    # A title that names both halves is about everyone.
    for column, halves in (("sex", (_WOMEN, _MEN)), ("urban", (_URBAN, _RURAL))):
        named = [found[0] for half in halves if (found := re.search(rf"\b(?:{half})\b", words))]
        if (
            len(named) == 1
            and column not in columns
            and not re.search(_NOT_PEOPLE + named[0], words)
        ):
            return named[0]
    return None


def _classifies(heading: str, values: pl.Series, texts: pl.DataFrame) -> bool:
    """By its heading, or by its values where they are not a trait of each place."""
    words = fold(heading)
    distinct = values.drop_nulls().unique()
    if distinct.is_empty() or _STATISTIC.search(words):
        return False
    if _CLASSIFICATION.search(words) or meaning(heading) in ("sex", "age"):
        return True
    categories = [
        word for word in map(fold, distinct.head(_MOST_CATEGORIES)) if not re.match(_TOTAL, word)
    ]
    if not categories or not all(map(_CATEGORY.search, categories)):
        return False
    keys = texts.select(pl.col("^.*_(code|name)$", "^year$"))
    return distinct.len() == 1 or keys.is_duplicated().any()
