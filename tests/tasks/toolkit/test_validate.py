import polars as pl
import pytest

from povo.schemas.inputs import URBAN_RURAL_SERIES
from povo.schemas.problems import DataError
from povo.tasks.toolkit.validate import table_faults, validated

FRAME = pl.DataFrame(
    {"rural": [1, 2], "urban": [3, 4], "year": [2021, 2020], "municipality_code": 1100015}
).cast(pl.Int64)


def test_a_result_gets_its_tables_columns_and_order():
    result = validated(URBAN_RURAL_SERIES, FRAME.with_columns(extra=1))
    assert result.rows() == [(1100015, 2020, 4, 2), (1100015, 2021, 3, 1)]


def test_a_bad_result_names_its_file_row_and_column():
    with pytest.raises(DataError, match=r"series\.parquet, row 2, column rural: found “-1”"):
        validated(URBAN_RURAL_SERIES, FRAME.with_columns(rural=pl.Series([-1, 2])))


def test_a_wrong_type_or_a_missing_column_is_a_fault():
    for frame in (FRAME.cast({"urban": pl.Float64}), FRAME.drop("urban")):
        (fault,) = table_faults(URBAN_RURAL_SERIES, frame, "a.parquet")
        assert "urban" in fault.cause.en
