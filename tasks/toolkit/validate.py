"""Check a frame against its table's Pandera schema, and say what is wrong in plain words."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import pandera.polars as pa
import polars as pl
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from povo.schemas.problems import DataError, Fault
from povo.schemas.tables.table import Column, Table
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
    if "row" not in frame.columns:
        frame = frame.with_row_index("row", offset=1)
    return _duplicates(table, frame, file, sheet) + _cell_faults(table, frame, file, sheet)


def _cell_faults(
    table: Table, frame: pl.DataFrame, file: str | None, sheet: str | None
) -> list[Fault]:
    faults = []
    try:
        # Pandera's environment variables could switch its checks off.
        with config_context(True, ValidationDepth.SCHEMA_AND_DATA):
            if not _passes(table, frame):
                _without_key(table).validate(frame, lazy=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            faults += _explain(error, table, frame, file, sheet)
    return faults


def validated(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """A result with exactly its table's columns, sorted by its key, or a `DataError`."""
    frame, file = frame.select(table.dtypes.names()), f"{table.name}.parquet"
    # A slice at a time, since the checks copy what they look at. Each overlaps the next by a row.
    starts = range(0, max(frame.height, 1), _SLICE)
    faults = []
    if not all(_keys_rise(table, frame.slice(start, _SLICE + 1)) for start in starts):
        frame = frame.sort(table.key_names)
        faults = _duplicates(table, frame.with_row_index("row", offset=1), file, None)
    for start in starts:
        faults += _cell_faults(
            table, frame.slice(start, _SLICE).with_row_index("row", start + 1), file, None
        )
    if faults:
        raise DataError(faults)
    return frame


def _keys_rise(table: Table, frame: pl.DataFrame) -> bool:
    rises = pl.lit(False)
    for key in map(pl.col, reversed(table.key_names)):
        rises = (key > key.shift()) | ((key == key.shift()) & rises)
    return frame.select(rises.slice(1).fill_null(False).all()).item()


def _passes(table: Table, frame: pl.DataFrame) -> bool:
    """Every rule as one check. Pandera's own take a query each, which pays only to name a fault."""
    if any(frame.schema.get(name) != dtype for name, dtype in table.dtypes.items()):
        return False
    met = pl.all_horizontal(column.is_met.all() for column in table.columns)
    return bool(
        pa.Check(lambda data: data.lazyframe.select(met))(frame.lazy())
        .check_passed.collect()
        .item()
    )


@lru_cache
def _without_key(table: Table) -> pa.DataFrameSchema:
    """Pandera reports each repeated key as a Python object: a gigabyte for a million rows."""
    return pa.DataFrameSchema(table.schema.columns, name=table.name)


def _explain(
    error: SchemaError, table: Table, frame: pl.DataFrame, file: str | None, sheet: str | None
) -> list[Fault]:
    column = next((column for column in table.columns if column.name == error.schema.name), None)
    if column is None or not isinstance(error.check_output, pl.DataFrame):
        return [TEXTS.fault("table.no_fit", table=table.name, error=error).at(file, sheet)]
    failed = frame.filter(~error.check_output["check_output"]).select("row", value=column.name)
    if error.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
        fault = TEXTS.fault("table.missing")
    elif error.check.name == "finite":
        fault = TEXTS.fault("table.infinite")
    else:
        fault = _out_of_range(column, failed["value"])
    return row_faults(failed, fault.at(file, sheet, column=column.name))


def _duplicates(
    table: Table, frame: pl.DataFrame, file: str | None, sheet: str | None
) -> list[Fault]:
    """The later rows of each repeated key, with the row that had it first."""
    key = table.key_names
    # Distinct hashes prove distinct keys, at a third of the cost.
    if not set(key) <= set(frame.columns) or frame[key].hash_rows().n_unique() == frame.height:
        return []
    parts = pl.concat_str(pl.col(key).cast(pl.String), separator=", ", ignore_nulls=True)
    repeats = (
        frame.with_columns(first_row=pl.col("row").first().over(key))
        .filter(~pl.struct(key).is_first_distinct())
        .select("row", "first_row", key=parts)
    )
    fault = TEXTS.fault("table.duplicate", key=", ".join(key)).at(file, sheet)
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
    if too_high and column.name.endswith("_rate"):
        return TEXTS.fault("table.per_thousand", **bounds)
    if too_high and column.maximum <= 1:
        return TEXTS.fault("table.percentage", **bounds)
    return TEXTS.fault("table.out_of_range", **bounds)
