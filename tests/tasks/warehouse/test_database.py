"""A warehouse that another program holds, as DuckDB words it on Windows in Portuguese."""

import duckdb
import pytest

from povo.schemas.problems import DataError
from povo.tasks.warehouse import database

HELD = (
    'IO Error: Cannot open file "C:\\povo\\out\\warehouse.duckdb": O arquivo já está sendo usado '
    "por outro processo.\r\n\nFile is already open in \nC:\\Python311\\python.exe (PID 4312)"
)


@pytest.fixture
def held_once(monkeypatch):
    connect = database._connect

    def refuse(path):
        monkeypatch.setattr(database, "_connect", connect)
        raise duckdb.IOException(HELD)

    monkeypatch.setattr(database, "_connect", refuse)


def test_it_is_called_open_and_not_damaged(held_once, tmp_path):
    with (
        pytest.raises(DataError, match="has the warehouse open"),
        database.open_warehouse(tmp_path),
    ):
        pass


def test_a_deployed_run_waits_and_names_the_program(held_once, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(database, "is_deployed", lambda: True)
    monkeypatch.setattr(database, "_RETRY_SECONDS", 0)
    with database.open_warehouse(tmp_path):
        assert "C:\\Python311\\python.exe (PID 4312)" in caplog.text
