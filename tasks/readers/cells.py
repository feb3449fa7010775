"""Parse the text of cells. A cell that cannot be read becomes null, for the caller to report."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

import polars as pl

# The forms read numbers and dates in the same way, so that is defined below both.
from povo.schemas.text.figures import (  # noqa: F401
    AMBIGUOUS_NUMBER,
    FOOTNOTE_MARKS,
    decimal_marks,
    parse_counts,
    parse_dates,
    parse_decimals,
    parse_fractions,
    without_marks,
)

_MONTH = (
    r"(?:\d\d?|(?:jan|fe[vb]|mar|a[bp]r|ma[iy]|ju[nl]|ago|aug|se[tp]|o[uc]t|nov|de[zc])[a-zç]*)"
)
_DAY = re.compile(
    rf"(?<!\d)(?:\d{{4}}[-_. ]{_MONTH}[-_. ]\d\d?"
    rf"|{_MONTH}[-_. ](?:de )?{_MONTH}[-_. ](?:de )?\d{{4}})(?!\d)",
    re.IGNORECASE,
)
_JULY_FIRST = re.compile(r"(?i)^0?1\D*(?:0?7\D|jul)|\D0?7\D0?1$")
_ACCENT = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")


@lru_cache(maxsize=1 << 15)
def fold(text: str | None) -> str:
    """Lower-case words without accents or punctuation: ` CÓD._UF` becomes `cod uf`."""
    bare = _ACCENT.sub("", unicodedata.normalize("NFKD", text or "").casefold())
    return " ".join(_WORD.findall(bare))


def folded(texts: pl.Series) -> pl.Series:
    """`fold` on every cell."""
    return once_each(texts, lambda distinct: pl.Series(map(fold, distinct), dtype=pl.String))


def as_text(values: pl.Series) -> pl.Series:
    """Stored values as the cells of a sheet."""
    texts = values.cast(pl.String)
    has_fractions = values.dtype.is_float() or values.dtype.is_decimal()
    return mark_fractions(texts, texts.is_not_null()) if has_fractions else texts


def mark_fractions(texts: pl.Series, is_number: pl.Series) -> pl.Series:
    """Write the stored number 1.234 as `1.2340`, so that it cannot pass for a thousand."""
    return (texts + "0").zip_with(is_number & texts.str.contains(AMBIGUOUS_NUMBER), texts)


def distinct_texts(values: pl.Series) -> pl.Series:
    return as_text(values.drop_nulls().unique(maintain_order=True))


def once_each(values: pl.Series, work: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """What `work` makes of each cell's text, for a column that repeats a few values many times."""
    distinct = values.drop_nulls().unique()
    results = work(as_text(distinct))
    if distinct.len() <= 1:
        only = pl.lit(results.first(), results.dtype)
        return pl.select(pl.when(values.is_not_null()).then(only).alias(values.name)).to_series()
    return values.replace_strict(distinct, results, default=None, return_dtype=results.dtype)


def years_in(text: str | None) -> list[int]:
    """The years that a title, a heading or a file's name mentions, in order."""
    return [int(year) for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text or "")]


def without_days(name: str | None) -> str:
    """A name without its dates of saving. 1 July is the day that estimates refer to, and stays."""
    return _DAY.sub(lambda day: day[0] if _JULY_FIRST.search(day[0]) else " ", name or "")
