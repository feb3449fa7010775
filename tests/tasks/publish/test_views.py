import shutil

import duckdb
import pytest

from tests.annual import Run, country

pytestmark = pytest.mark.slow


def last_year(out, view):
    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as warehouse:
        return warehouse.sql(f"SELECT max(year) FROM {view}.brazil").fetchall()[0][0]


def test_a_copys_views_fail_until_a_run_makes_them_its_own(tmp_path):
    data, out, copy = country(tmp_path / "data"), tmp_path / "it's [out]", tmp_path / "copy"
    Run(data, out, edition=2014)
    shutil.copytree(out, copy, symlinks=True)
    Run(data, out, edition=2016)
    for view in ("latest", "runs"):
        assert last_year(out, view) == 2016
        with pytest.raises(duckdb.Error, match="copied or moved"):
            last_year(copy, view)

    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as both:
        both.execute(f"ATTACH '{copy}/warehouse.duckdb' AS copied")
        assert both.sql("SELECT max(year) FROM copied.runs.brazil").fetchall() == [(2014,)]
        assert both.sql("SELECT max(year) FROM warehouse.latest.brazil").fetchall() == [(2016,)]
        with pytest.raises(duckdb.Error, match="copied or moved"):
            both.sql("FROM copied.latest.brazil").fetchall()

    Run(data, copy, edition=2015)
    assert (last_year(copy, "latest"), last_year(copy, "runs")) == (2015, 2015)


def test_a_warehouse_stays_in_the_storage_format_of_duckdb_1_4(tmp_path):
    for _ in range(2):
        Run(country(tmp_path / "data"), tmp_path / "out", edition=2014)
    with duckdb.connect(tmp_path / "out" / "warehouse.duckdb", read_only=True) as warehouse:
        (tags,) = warehouse.sql(
            "SELECT tags FROM duckdb_databases() WHERE path NOTNULL"
        ).fetchall()[0]
    assert tags["storage_version"] == "v1.4.0+"
