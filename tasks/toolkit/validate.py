"""Check a frame against its table's Pandera schema, and say what is wrong in plain words."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import polars as pl
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from povo.schemas.problems import DataError, Fault
from povo.schemas.tables.table import FINITE, UNIQUE_KEY, Column, Kind, Table
from povo.schemas.text.language import Text
from povo.tasks.toolkit import TEXTS

# One mistake often repeats down a whole column, and the first few rows show it well enough.
ROWS_SHOWN = 20
_SLICE = 2_000_000


def row_faults(
    rows: pl.DataFrame, fault: Fault, value: Callable[..., Text] | None = None
) -> list[Fault]:
    """`fault` at each of `rows`, whose `row`, `column` and `value` say where it is.

    Where the value needs words, `value` makes it from the row's columns.
    """

    def found(case: dict[str, Any]) -> str | Text | None:
        if value:
            return value(**case)
        return None if case.get("value") is None else str(case["value"])[:120]

    faults = [
        replace(
            fault, row=case.get("row"), column=case.get("column", fault.column), value=found(case)
        )
        for case in rows.head(ROWS_SHOWN).iter_rows(named=True)
    ]
    if (more := rows.height - ROWS_SHOWN) > 0:
        faults.append(replace(fault, cause=TEXTS("table.more", count=more)))
    return faults


def first_faults(faults: list[Fault]) -> list[Fault]:
    """The first few of one file's like faults, and how many more there are."""
    if (more := len(faults) - ROWS_SHOWN) <= 0:
        return faults
    rest = replace(faults[0], cause=TEXTS("table.more", count=more), row=None, value=None)
    return [*faults[:ROWS_SHOWN], rest]


def table_faults(
    table: Table, frame: pl.DataFrame, file: str | None, sheet: str | None = None
) -> list[Fault]:
    """Every fault of `frame`. Its `row` column, if it has one, numbers the rows."""
    numbers = pl.col("row") if "row" in frame.columns else _row_numbers(after=0)
    return [replace(fault, file=file, sheet=sheet) for fault in _faults(table, frame, numbers)]


def _row_numbers(after: int) -> pl.Expr:
    return pl.int_range(pl.len()) + after + 1


def _faults(table: Table, frame: pl.DataFrame, numbers: pl.Expr) -> list[Fault]:
    try:
        # Pandera's environment variables could switch its checks off.
        with config_context(True, ValidationDepth.SCHEMA_AND_DATA):
            table.schema.validate(frame, lazy=True)
    except SchemaErrors as errors:
        numbered = frame.with_columns(row=numbers)
        keys_first = sorted(errors.schema_errors, key=lambda error: not _is_repeated_key(error))
        return [fault for error in keys_first for fault in _explain(error, table, numbered)]
    return []


def validated(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """A result with exactly its table's columns, sorted by its key, or a `DataError`."""
    frame = frame.select(table.dtypes.names())
    if not all(_keys_rise(table, rows) for rows in _slices(frame)):
        frame = frame.sort(table.key_names)
    for number, rows in enumerate(_slices(frame)):
        if faults := _faults(table, rows, _row_numbers(after=number * _SLICE)):
            raise DataError(replace(fault, file=f"{table.name}.parquet") for fault in faults)
    return frame


def _slices(frame: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """The rows, some at a time, since the checks copy what they look at.

    Each slice overlaps the next by a row, so that no two neighbours are only seen apart.
    """
    for start in range(0, max(frame.height, 1), _SLICE):
        yield frame.slice(start, _SLICE + 1)


def _keys_rise(table: Table, frame: pl.DataFrame) -> bool:
    rises = pl.lit(False)
    for key in map(pl.col, reversed(table.key_names)):
        rises = (key > key.shift()) | ((key == key.shift()) & rises)
    return frame.select(rises.slice(1).fill_null(False).all()).item()


def _is_repeated_key(error: SchemaError) -> bool:
    return error.reason_code == SchemaErrorReason.DATAFRAME_CHECK and error.check.name == UNIQUE_KEY


def _explain(error: SchemaError, table: Table, frame: pl.DataFrame) -> list[Fault]:
    """One of Pandera's errors, as a fault at each row that failed."""
    column = next((column for column in table.columns if column.name == error.schema.name), None)
    by_row = isinstance(error.check_output, pl.DataFrame)
    if not by_row or not (column or _is_repeated_key(error)):
        return [TEXTS.fault("table.no_fit", table=table.name, error=error)]
    failed = ~error.check_output["check_output"]
    if column is None:
        return _repeated_keys(table.key_names, frame, failed)

    cells = frame.filter(failed).select("row", value=column.name)
    if error.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
        fault = TEXTS.fault("table.missing")
    elif error.check.name == FINITE:
        fault = TEXTS.fault("table.infinite")
    else:
        fault = _out_of_range(column, cells["value"])
    return row_faults(cells, replace(fault, column=column.name))


def _repeated_keys(key: list[str], frame: pl.DataFrame, is_repeat: pl.Series) -> list[Fault]:
    """The later rows of each repeated key, with the row that had it first."""
    parts = pl.concat_str(pl.col(key).cast(pl.String), separator=", ", ignore_nulls=True)
    repeats = (
        frame.with_columns(first_row=pl.col("row").first().over(key))
        .filter(is_repeat)
        .select("row", "first_row", key=parts)
    )
    fault = TEXTS.fault("table.duplicate", key=", ".join(key))
    return row_faults(repeats, fault, partial(TEXTS, "table.as_in_row"))


def _out_of_range(column: Column, values: pl.Series) -> Fault:
    if column.choices is not None:
        return TEXTS.fault("table.choices", choices=", ".join(map(str, column.choices)))
    if column.minimum == 0 and (values < 0).all():
        return TEXTS.fault("table.negative")
    if column.maximum is None:
        return TEXTS.fault("table.too_low", minimum=column.minimum)
    if column.minimum is None:
        return TEXTS.fault("table.too_high", maximum=column.maximum)
    bounds = {"minimum": column.minimum, "maximum": column.maximum}
    too_high = (values > column.maximum).all()
    if too_high and column.kind is Kind.RATE:
        return TEXTS.fault("table.per_thousand", **bounds)
    if too_high and column.kind is Kind.FRACTION:
        return TEXTS.fault("table.percentage", **bounds)
    return TEXTS.fault("table.out_of_range", **bounds)
