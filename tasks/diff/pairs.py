"""Two runs' rows side by side, and their lines in aligned columns."""

from collections.abc import Sequence

import polars as pl

from povo.demography.geography import CODE, place_label
from povo.schemas.tables.table import Table


def paired(before: pl.DataFrame, after: pl.DataFrame, table: Table) -> pl.DataFrame:
    """Both runs' rows by key. The later run's columns end in `_after`."""
    old, new = (rows.with_columns(present=True) for rows in (before, after))
    return old.join(
        new, table.key_names, "full", suffix="_after", coalesce=True, validate="1:1"
    ).sort(table.key_names)


def differs(column: str) -> pl.Expr:
    """In rows that both runs have."""
    in_both = (pl.col("present") & pl.col("present_after")).fill_null(False)
    return in_both & pl.col(column).ne_missing(pl.col(f"{column}_after"))


def labelled(rows: pl.DataFrame) -> pl.DataFrame:
    names = rows.select(CODE, pl.coalesce("^municipality_name_after$", "municipality_name"))
    labels = [place_label(*place) for place in names.iter_rows()]
    return rows.with_columns(label=pl.Series(labels, dtype=pl.String))


def aligned(cells: Sequence[Sequence[str]]) -> list[str]:
    """Indented lines, with each row's first cell set to the left and the rest to the right."""
    first, *widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(["", label.ljust(first), *map(str.rjust, figures, widths)]).rstrip()
        for label, *figures in cells
    ]
