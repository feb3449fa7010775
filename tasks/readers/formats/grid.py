"""The tidying that the cells of every format get."""

from collections.abc import Iterable

import polars as pl

from povo.tasks.readers.cells import AMBIGUOUS_NUMBER
from povo.tasks.readers.reading import Sheet

_INVISIBLE = r"[\p{Cc}\p{Cf}--\s]"
# Nearly every cell is tidy already, and one search is cheaper than the repairs.
_UNTIDY = rf"^$|^ | $|  |[\s--[ ]]|\p{{M}}|{_INVISIBLE}"


def stacked(columns: Iterable[pl.Series]) -> pl.Series:
    """Every cell, column after column. One long pass is much cheaper than one for each column."""
    return pl.concat([pl.Series(dtype=pl.String), *columns], rechunk=True)


def tidy_sheet(file: str, name: str | None, texts: pl.Series, width: int) -> Sheet:
    """The sheet of these stacked cells, trimmed, with each run of white space as one space."""
    untidy = texts.str.contains(_UNTIDY).arg_true()
    if not untidy.is_empty():
        visible = texts[untidy].str.normalize("NFC").str.replace_all(_INVISIBLE, "")
        trimmed = visible.str.replace_all(r"\s+", " ").str.strip_chars().replace("", None)
        texts = texts.clone().scatter(untidy, trimmed)
    height = texts.len() // max(width, 1)
    columns = {str(index): texts.slice(index * height, height) for index in range(width)}
    return Sheet(file, name, pl.DataFrame(columns))


def mark_fractions(texts: pl.Series, is_number: pl.Series) -> pl.Series:
    """Write the stored number 1.234 as `1.2340`, so that it cannot pass for a thousand."""
    return (texts + "0").zip_with(is_number & texts.str.contains(AMBIGUOUS_NUMBER), texts)
