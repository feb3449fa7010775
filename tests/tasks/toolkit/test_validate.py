import subprocess
import sys

import pandera.polars as pa
import polars as pl
import pytest

import povo
from povo.schemas.problems import DataError
from povo.schemas.tables.inputs import URBAN_RURAL_SERIES
from povo.schemas.tables.outputs import UNROUNDED
from povo.schemas.tables.run import RUN_TABLES
from povo.schemas.tables.table import Column, Table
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


@pytest.mark.parametrize("value", [float("inf"), float("nan")])
def test_an_estimate_is_finite(value):
    rows = {"municipality_code": 2304400, "year": 2025, "estimate": value, "baseline_estimate": 1.0}
    with pytest.raises(DataError, match="column estimate"):
        validated(UNROUNDED, pl.DataFrame(rows, UNROUNDED.dtypes))


@pytest.mark.parametrize(
    "switch", [{"PANDERA_VALIDATION_ENABLED": "False"}, {"PANDERA_VALIDATION_DEPTH": "SCHEMA_ONLY"}]
)
def test_the_environment_switches_no_check_off_and_povo_sets_no_engine(switch, tmp_path):
    (path := tmp_path / "bad.csv").write_text("cod,ano,pop\n2304400,2024,-232\n")
    script = (
        "import os, pathlib, sys; from povo.tasks.readers.files import read_file\n"
        "assert 'POLARS_ENGINE_AFFINITY' not in os.environ\n"
        "read_file(pathlib.Path(sys.argv[1]))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, path], env=switch, capture_output=True, text=True
    )
    assert "negative" in done.stderr


@pytest.mark.parametrize("value", [None, -1.0, 0.0, 0.5, 1.0, 2.0, float("inf"), float("nan")])
@pytest.mark.parametrize(
    ("rules", "allowed"),
    [
        ({}, [-1, 0, 0.5, 1, 2]),
        ({"nullable": True, "minimum": 0}, [None, 0, 0.5, 1, 2]),
        ({"minimum": 0, "maximum": 1}, [0, 0.5, 1]),
        ({"nullable": True, "choices": (0.0, 1.0)}, [None, 0, 1]),
    ],
)
def test_a_column_takes_just_what_it_declares(value, rules, allowed):
    table = Table("t", "", key=(Column("x", pl.Float64, "", **rules),), values=())
    faults = table_faults(table, pl.DataFrame({"x": [value]}, table.dtypes), "t.csv")
    assert (faults == []) == (value in allowed)


def test_a_key_that_repeats_across_two_slices_is_found(monkeypatch):
    monkeypatch.setattr("povo.tasks.toolkit.validate._SLICE", 2)
    rows = pl.concat([FRAME, FRAME.head(1), FRAME.head(1).with_columns(pl.col("year") + 1)])
    with pytest.raises(DataError, match=r"row 3.*row 2"):
        validated(URBAN_RURAL_SERIES, rows)


@pytest.mark.slow
def test_every_table_of_a_clean_run_goes_through_pandera(monkeypatch, tmp_path):
    seen, validate = set(), pa.DataFrameSchema.validate

    def watched(schema, *args, **kwargs):
        seen.add(schema.name)
        return validate(schema, *args, **kwargs)

    monkeypatch.setattr(pa.DataFrameSchema, "validate", watched)
    monkeypatch.chdir(tmp_path)
    povo.estimate(edition=2025)
    assert {table.name for table in RUN_TABLES} | {"census_counts", "mortality"} <= seen
