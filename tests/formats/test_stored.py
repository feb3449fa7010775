"""What a release stored opens, whole, in this one. Each archive is as `write.sh` left it.

`warehouse-1_run-1` was written by commit 8cddd9a. An archive is never rewritten or removed.
"""

import subprocess
import tarfile
from pathlib import Path

import duckdb
import polars as pl
import pytest

from povo.schemas.manifest import FORMAT_VERSION
from povo.sql import loader
from povo.tasks.toolkit.checksum import file_hash
from tests.annual import Run

pytestmark = pytest.mark.slow

ARCHIVES = sorted(Path(__file__).parent.glob("*.tar.xz"))


class Stored:
    """An archive, unpacked in another place than it was written, and then run on."""

    def __init__(self, archive, folder):
        with tarfile.open(archive) as packed:
            packed.extractall(folder, filter="data")
        self.out = folder / "out"
        self.scenario, self.baseline = self.runs = sorted((self.out / "runs").iterdir())
        self.files, self.inputs = self.run_files(), self.input_rows()
        self.new = Run(folder / "data", self.out, edition=2025)

    def run_files(self):
        return {path: file_hash(path) for run in self.runs for path in run.iterdir()}

    def query(self, sql, *values):
        with duckdb.connect(self.out / "warehouse.duckdb", read_only=True) as warehouse:
            return warehouse.sql(sql, params=values).pl()

    def input_rows(self):
        tables = self.query("SELECT table_name FROM duckdb_columns() WHERE column_name = 'own'")
        return {name: self.query("FROM query_table(?)", name) for name in tables.to_series()}


@pytest.fixture(scope="module", params=ARCHIVES, ids=lambda path: path.name.split(".")[0])
def stored(request, tmp_path_factory):
    return Stored(request.param, tmp_path_factory.mktemp("stored"))


@pytest.fixture
def printed(stored, povo_command):
    def printed(*arguments):
        command = [povo_command, *map(str, arguments), "--out", stored.out]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    return printed


def test_the_first_format_and_the_present_one_are_kept():
    present = f"warehouse-{loader.current_version()}_run-{FORMAT_VERSION}.tar.xz"
    assert {"warehouse-1_run-1.tar.xz", present} <= {path.name for path in ARCHIVES}


def test_a_run_on_the_old_warehouse_publishes_and_leaves_the_old_runs_alone(stored):
    assert (stored.out / "latest").resolve() == stored.new.folder
    old = pl.read_parquet(stored.baseline / "municipalities.parquet")
    assert stored.new.people(2025).keys() == set(old["municipality_code"])
    assert stored.run_files() == stored.files


def test_the_warehouse_keeps_every_row_even_of_a_file_that_is_gone(stored):
    assert stored.inputs["dwellings"].height == 12
    now = stored.input_rows()
    for name, old in stored.inputs.items():
        assert now[name].select(old.columns).sort(old.columns).equals(old.sort(old.columns)), name


def test_the_old_runs_are_queried_beside_the_new(stored):
    for run in stored.runs:
        for file in run.glob("*.parquet"):
            old = pl.read_parquet(file)
            found = stored.query(f"FROM runs.{file.stem} WHERE run_id = ?", run.name)
            assert found.select(old.columns).rows() == old.rows(), file.name
    assert stored.query("FROM latest.brazil").equals(stored.new.brazil)


@pytest.mark.parametrize("which", ["scenario", "baseline"])
def test_an_old_run_is_explained(stored, printed, which):
    run = getattr(stored, which)
    place = pl.read_parquet(run / "municipalities.parquet").row(-1, named=True)
    steps = printed(
        "explain", place["municipality_code"], "--year", place["year"], "--run", run.name
    )
    (last_sum,) = [line for line in steps.splitlines() if line.startswith("   Population:")]
    assert last_sum.endswith(f"= {place['population']:,}")


def test_old_runs_are_compared_with_each_other_and_with_the_new(stored, printed):
    between_old = printed("diff", stored.scenario.name, stored.baseline.name)
    assert "removed: dwellings.csv" in between_old
    assert "--edition: 2024 → 2025" in between_old

    with_new = printed("diff", stored.baseline.name, "latest")
    assert f"After:  {stored.new.folder.name}" in with_new
    assert "Inputs: no change." in with_new
    assert "--open-age" not in with_new


def test_an_old_run_exports_a_newer_table_or_says_that_it_lacks_it(stored, printed):
    asked = ("export", "official", "--year", 2022, "--run", stored.baseline.name)
    if (stored.baseline / "official.parquet").exists():
        assert len(printed(*asked).splitlines()) > len(stored.new.people(2025)) / 2
        return
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        printed(*asked)
    assert "the Povo that made it did not publish that table" in refusal.value.stderr


def test_an_old_run_can_be_made_its_editions_figure(stored, printed):
    assert (stored.out / "editions/2025").resolve() == stored.new.folder
    printed("publish", stored.baseline.name)
    assert (stored.out / "editions/2025").resolve() == stored.baseline
    assert stored.run_files() == stored.files
