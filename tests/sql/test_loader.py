import shutil

import duckdb
import pytest

from povo.sql import loader
from povo.tasks.warehouse.database import open_warehouse
from povo.tasks.warehouse.sources import INPUT_TABLES


def test_the_migrations_build_the_tables_that_the_schemas_declare(tmp_path):
    with open_warehouse(tmp_path) as warehouse:
        for table in INPUT_TABLES:
            stored = warehouse.connection.table(table.name).pl()
            assert stored.drop("sha256", "sheet", "row", "own").schema == table.dtypes


@pytest.fixture
def next_migration(tmp_path, monkeypatch):
    """A warehouse of today's format with a row in it, and the script of a later format."""
    with open_warehouse(tmp_path) as warehouse:
        warehouse.connection.table("files").insert(["a.csv", "0", True])
    version = loader.current_version() + 1
    monkeypatch.setattr(loader, "MIGRATIONS", shutil.copytree(loader.MIGRATIONS, tmp_path / "m"))
    (loader.MIGRATIONS / f"{version:04}").mkdir()
    return loader.MIGRATIONS / f"{version:04}" / "next.sql"


def test_an_older_warehouse_is_migrated_with_its_rows(tmp_path, next_migration):
    next_migration.write_text("ALTER TABLE files ADD COLUMN size BIGINT;")
    with open_warehouse(tmp_path) as warehouse:
        assert warehouse.connection.table("files").fetchall() == [("a.csv", "0", True, None)]
        assert loader.stored_version(warehouse.connection) == loader.current_version()


def test_a_migration_that_fails_changes_nothing(tmp_path, next_migration):
    next_migration.write_text("DELETE FROM files; DROP TABLE no_such_table;")
    with pytest.raises(duckdb.CatalogException), open_warehouse(tmp_path):
        pass
    shutil.rmtree(next_migration.parent)
    with open_warehouse(tmp_path) as warehouse:
        assert warehouse.connection.table("files").fetchall() == [("a.csv", "0", True)]
