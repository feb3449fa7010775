"""Turn a column of text into one of a table's columns, by what that column holds."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from povo.demography.geography import state_of_either
from povo.schemas.states import BRAZIL, STATES
from povo.schemas.tables.table import Column, Kind
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS, cells
from povo.tasks.readers.age_groups import age_span

# How spreadsheets, R, pandas, databases and SIDRA write that there is no value.
NO_VALUE = (
    ".", "..", "...", "…", "-", "–", "—", "X", "NA", "N/A", "n/a", "#N/A", "#N/D", "N/D", "n/d",
    "NaN", "nan", "NULL", "null", "None", "\\N",
)  # fmt: skip

STATE_NAMES = {
    "br": BRAZIL,
    "brasil": BRAZIL,
    "brazil": BRAZIL,
    **{cells.fold(text): code for code, state in STATES.items() for text in (state.uf, state.name)},
}
# ` (PI)`, ` - PI`, `/PI` or `, PI` after a name.
STATE_SUFFIX = rf"(?i)\s*[-–/,(]\s*({'|'.join(state.uf for state in STATES.values())})\s*\)?$"

_APOSTROPHES = "[\u2018\u2019\u00b4`]"
_TRUTHS = {
    **dict.fromkeys(("true", "yes", "verdadeiro", "sim", "1"), True),
    **dict.fromkeys(("false", "no", "falso", "nao", "0"), False),
}
SEXES = {
    **dict.fromkeys(("male", "males", "men", "h", "homem", "homens", "masculino", "masc"), "male"),
    **dict.fromkeys(
        ("female", "females", "women", "f", "mulher", "mulheres", "feminino", "fem"), "female"
    ),
}


class Field(NamedTuple):
    parse: Callable[[pl.Series], pl.Series]
    expected: Text


def is_municipality(column: Column) -> bool:
    return column.kind is Kind.MUNICIPALITY


def may_be_thousands(column: Column) -> bool:
    """Whether `1.234` could be a thousand in this column of decimals."""
    return column.dtype is pl.Float64 and column.kind is Kind.PLAIN


def field_of(column: Column) -> Field:
    if column.kind is not Kind.PLAIN:
        return _BY_KIND[column.kind]
    if column.dtype is pl.String and column.choices:
        return _BY_KIND[Kind.LABEL]
    return _BY_TYPE[column.dtype]


def bare_names(texts: pl.Series) -> pl.Series:
    """Names without footnote marks or their state."""
    return (
        cells.without_marks(texts).str.replace(STATE_SUFFIX, "").str.replace_all(_APOSTROPHES, "'")
    )


def parse_states(texts: pl.Series) -> pl.Series:
    """Codes, from codes, abbreviations or names."""
    codes = cells.parse_counts(texts)
    if codes.null_count() == texts.null_count():
        return codes
    names = cells.folded(cells.without_marks(texts))
    return codes.fill_null(names.replace_strict(STATE_NAMES, default=None, return_dtype=pl.Int64))


def parse_municipalities(texts: pl.Series) -> pl.Series:
    """Codes of seven digits (also as `110001-5`) or six, which begin with a state's."""
    codes = cells.parse_counts(texts.str.replace(r"^([0-9]{6})-([0-9])$", "$1$2"))
    code = pl.lit(codes)
    return pl.select(pl.when(state_of_either(code).is_in(list(STATES))).then(code)).to_series()


def _sexes(texts: pl.Series) -> pl.Series:
    words = cells.folded(texts)
    # M is masculino beside F, and mulheres beside H.
    initials = {"f", "h"} & set(words.unique())
    m = {"m": "male" if "f" in initials else "female"} if len(initials) == 1 else {}
    # DATASUS numbers them. Beside a 0, those numbers could mean the reverse.
    numbered = {} if "0" in words else {"1": "male", "2": "female"}
    return words.replace_strict(SEXES | m | numbered, default=None, return_dtype=pl.String)


def _ages(texts: pl.Series) -> pl.Series:
    """The first age of `20`, `20-24`, `20 a 24 anos`, `90+` or `menos de 1 ano`."""
    ages = cells.parse_counts(texts)
    if ages.null_count() == texts.null_count():
        return ages
    spans = (age_span(text) if text else None for text in texts)
    return ages.fill_null(pl.Series([span and span.first for span in spans], dtype=pl.Int64))


def _amounts(texts: pl.Series) -> pl.Series:
    return cells.parse_decimals(texts, thousands=True)


def _truths(texts: pl.Series) -> pl.Series:
    return cells.folded(texts).replace_strict(_TRUTHS, default=None)


def _labels(texts: pl.Series) -> pl.Series:
    """`Births` and `births` must not become two series."""
    return texts.str.to_lowercase().str.strip_suffix(".")


_BY_KIND = {
    Kind.MUNICIPALITY: Field(parse_municipalities, TEXTS("expected.municipality")),
    Kind.STATE: Field(parse_states, TEXTS("expected.state")),
    Kind.SEX: Field(_sexes, TEXTS("expected.sex")),
    Kind.AGE: Field(_ages, TEXTS("expected.age")),
    Kind.NAME: Field(bare_names, TEXTS("expected.text")),
    Kind.LABEL: Field(_labels, TEXTS("expected.text")),
    Kind.FRACTION: Field(cells.parse_fractions, TEXTS("expected.number")),
    Kind.RATE: Field(cells.parse_fractions, TEXTS("expected.number")),
    Kind.SMALL_NUMBER: Field(cells.parse_fractions, TEXTS("expected.number")),
}
_BY_TYPE = {
    pl.Date: Field(cells.parse_dates, TEXTS("expected.date")),
    pl.Boolean: Field(_truths, TEXTS("expected.truth")),
    pl.Int64: Field(cells.parse_counts, TEXTS("expected.count")),
    pl.Float64: Field(_amounts, TEXTS("expected.number")),
    pl.String: Field(pl.Series.clone, TEXTS("expected.text")),
}
