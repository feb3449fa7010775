"""The tidying that the cells of every format get."""

from collections.abc import Iterable

import polars as pl

from povo.tasks.readers.reading import Sheet

_INVISIBLE = r"[\p{Cc}\p{Cf}--\s]"
# Nearly every cell is tidy already, and one search is cheaper than the repairs.
_UNTIDY = rf"^$|^ | $|  |[\s--[ ]]|\p{{M}}|{_INVISIBLE}"


def stacked(columns: Iterable[pl.Series]) -> pl.Series:
    """Every cell, column after column. One long pass is much cheaper than one for each column."""
    return pl.concat([pl.Series(dtype=pl.String), *columns], rechunk=True)


def tidy(texts: pl.Series) -> pl.Series:
    """Trimmed, with each run of white space as one space, and null where empty."""
    untidy = texts.str.contains(_UNTIDY).arg_true()
    if untidy.is_empty():
        return texts
    visible = texts[untidy].str.normalize("NFC").str.replace_all(_INVISIBLE, "")
    trimmed = visible.str.replace_all(r"\s+", " ").str.strip_chars().replace("", None)
    return texts.clone().scatter(untidy, trimmed)


def tidy_sheet(file: str, name: str | None, texts: pl.Series, width: int) -> Sheet:
    """The sheet of these stacked cells."""
    texts, height = tidy(texts), texts.len() // max(width, 1)
    columns = {str(index): texts.slice(index * height, height) for index in range(width)}
    return Sheet(file, name, pl.DataFrame(columns))
