"""Check a frame against its table's Pandera schema, and say what is wrong in plain words."""

from functools import lru_cache

import pandera.polars as pa
import polars as pl
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from povo.schemas.problems import DataError, Fault
from povo.schemas.table import Column, Table

# One mistake often repeats down a whole column, and the first few rows show it well enough.
ROWS_SHOWN = 20

# Pandera runs a query for each check, and Polars' default engine takes a millisecond to start.
pl.Config.set_engine_affinity("in-memory")


def row_faults(
    rows: pl.DataFrame,
    cause: str,
    fix: str,
    file: str | None,
    sheet: str | None = None,
    column: str | None = None,
) -> list[Fault]:
    """The same fault at each of `rows`, whose `row`, `column` and `value` say where it is."""
    faults = [
        Fault(
            cause,
            fix,
            file,
            sheet,
            case.get("row"),
            case.get("column", column),
            None if case.get("value") is None else str(case["value"])[:120],
        )
        for case in rows.head(ROWS_SHOWN).iter_rows(named=True)
    ]
    if (more := rows.height - ROWS_SHOWN) > 0:
        faults.append(Fault(f"{more:,} more like the last.", fix, file, sheet, column=column))
    return faults


def table_faults(
    table: Table, frame: pl.DataFrame, file: str | None, sheet: str | None = None
) -> list[Fault]:
    """Every fault of `frame`. Its `row` column, if it has one, numbers the rows."""
    if "row" not in frame.columns:
        frame = frame.with_row_index("row", offset=1)
    faults = _duplicates(table, frame, file, sheet)
    try:
        _without_key(table).validate(frame, lazy=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            faults += _explain(error, table, frame, file, sheet)
    return faults


def validated(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """A result with exactly its table's columns, sorted by its key, or a `DataError`."""
    frame = frame.select(table.dtypes.names())
    if not frame.is_sorted(table.key_names):
        frame = frame.sort(table.key_names)
    if faults := table_faults(table, frame, f"{table.name}.parquet"):
        raise DataError(faults)
    return frame


@lru_cache
def _without_key(table: Table) -> pa.DataFrameSchema:
    """Pandera reports each repeated key as a Python object: a gigabyte for a million rows."""
    return pa.DataFrameSchema(table.schema.columns, name=table.name)


def _explain(
    error: SchemaError, table: Table, frame: pl.DataFrame, file: str | None, sheet: str | None
) -> list[Fault]:
    column = next((column for column in table.columns if column.name == error.schema.name), None)
    if column is None or not isinstance(error.check_output, pl.DataFrame):
        cause = f"does not fit the table {table.name}: {error}."
        return [Fault(cause, "Give it the table's columns and types.", file, sheet)]
    failed = frame.filter(~error.check_output["check_output"]).select("row", value=column.name)
    if error.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
        cause, fix = "a value is missing.", "Fill it in, or delete the row."
    else:
        cause, fix = _out_of_range(column, failed["value"])
    return row_faults(failed, cause, fix, file, sheet, column.name)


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
        .select("row", value=pl.format("{}, as in row {}", parts, "first_row"))
    )
    cause = f"a duplicate key: expected one row for each {', '.join(key)}."
    return row_faults(repeats, cause, "Keep only one.", file, sheet)


def _out_of_range(column: Column, values: pl.Series) -> tuple[str, str]:
    if column.choices is not None:
        return f"expected one of {', '.join(map(str, column.choices))}.", "Correct it."
    if column.minimum == 0 and (values < 0).all():
        return "a negative value: expected 0 or more.", "Correct it."
    if column.maximum is None:
        return f"expected {column.minimum} or more.", "Correct it."
    if column.minimum is None:
        return f"expected {column.maximum} or less.", "Correct it."
    expected = f"expected {column.minimum} to {column.maximum}."
    too_high = (values > column.maximum).all()
    if too_high and column.name.endswith("_rate"):
        return f"looks like a rate per thousand: {expected}", "Divide the column by 1,000."
    if too_high and column.maximum <= 1:
        return f"looks like a percentage: {expected}", "Divide the column by 100."
    return f"out of range: {expected}", "Correct it."
