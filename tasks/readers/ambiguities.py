"""Warnings about cells that were read in their usual sense but could have another."""

from collections.abc import Iterator

import polars as pl

from povo.schemas.tables.table import Column
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS, cells, fields

_FOREIGN_CHARACTER = r"[^ -~áàâãäéèêëíìîïóòôõöúùûüçñÁÀÂÃÉÈÊÍÓÒÔÕÚÜÇÑ\u00b4\u2018’–ºª°¹²³]|[^ -~]{3}"


def ambiguities(column: Column, texts: pl.Series) -> Iterator[Text]:
    name = column.name
    if len(found := _ambiguous_thousands(column, texts)):
        yield TEXTS("cell.thousands", column=name, value=found[0])
    if column.dtype is pl.Date and len(found := _ambiguous_dates(texts)):
        yield TEXTS("cell.day_first", column=name, value=found[0])
    is_text = column.dtype is pl.String
    if is_text and len(found := texts.filter(texts.str.contains(_FOREIGN_CHARACTER))):
        yield TEXTS("cell.garbled", column=name, value=found[0])


def _ambiguous_thousands(column: Column, texts: pl.Series) -> pl.Series:
    """`1.234` among decimals that do not settle it, or among counts written as `1234`."""
    if column.dtype is not pl.Int64 and not fields.may_be_thousands(column):
        return texts.clear()
    found = texts.filter(texts.str.contains(cells.AMBIGUOUS_NUMBER))
    if found.is_empty() or cells.decimal_marks(texts):
        return texts.clear()
    ambiguous = column.dtype is pl.Float64 or texts.str.contains("^[0-9]{4,}$").any()
    return found if ambiguous else texts.clear()


def _ambiguous_dates(texts: pl.Series) -> pl.Series:
    """`02/01/2025`, unless a day past the twelfth shows the column's order."""
    parts = texts.str.extract_groups(r"^([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]").struct
    day, month = parts[0].cast(pl.Int64), parts[1].cast(pl.Int64)
    return texts.clear() if (day > 12).any() else texts.filter(day != month)
