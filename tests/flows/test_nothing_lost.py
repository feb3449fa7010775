"""Whatever befalls a run, `latest` is complete, the warehouse opens, and the next run succeeds."""

import json
import linecache
import random
import shutil
import subprocess
from contextlib import ExitStack

import duckdb
import polars as pl
import pytest

from povo.schemas.settings.run import RunSettings
from povo.tasks.sample.write import write_sample
from povo.tasks.toolkit.folders import holding
from tests.flows.doomed_run import Ending, FailWrites, Kill, run
from tests.paths import ROOT

pytestmark = pytest.mark.slow

KILLS = {"warehouse": 3, "ingest": 6, "estimating": 2, "publishing": 9}


class Office:
    """An output folder with one published run, and new data waiting for a second."""

    def __init__(self, folder):
        self.out, self._backup = folder / "out", folder / "backup"
        self.warehouse = self.out / "warehouse.duckdb"
        old, new = (least_data(folder / f"data{seed}", seed) for seed in (0, 1))
        self.settings = RunSettings(data=new, out=self.out, edition=2025)
        self.first_moments = succeed(self.settings.model_copy(update={"data": old}), traced=True)
        self.old = contents(self.out / "latest")
        shutil.copytree(self.out, self._backup, symlinks=True)
        self.moments = succeed(self.settings, traced=True)
        self.new = contents(self.out / "latest")
        assert self.old != self.new

    def restore(self):
        shutil.rmtree(self.out)
        shutil.copytree(self._backup, self.out, symlinks=True)

    def start_of(self, function):
        return next(moment for moment in self.moments if moment.function == function)

    def assert_nothing_lost(self):
        assert contents(self.out / "latest") in (self.old, self.new)
        for folder in (self.out / "runs").iterdir():
            assert contents(folder) in (self.old, self.new)
        with duckdb.connect(self.warehouse, read_only=True) as warehouse:
            assert warehouse.sql("FROM latest.brazil").fetchall() == self.latest_brazil()
        self.assert_next_run_succeeds()

    def assert_next_run_succeeds(self):
        succeed(self.settings)
        assert contents(self.out / "latest") == self.new
        assert [path.name for path in self.out.glob(".*")] == [".lock"]

    def latest_brazil(self):
        return pl.read_parquet(self.out / "latest" / "brazil.parquet").rows()


def least_data(folder, seed):
    """The least of the sample that makes a run, since there are dozens of runs to make."""
    for path in list(write_sample(folder, 6, seed).glob("*.*")):
        if path.stem not in (
            "SAMPLE",
            "census_counts",
            "district_counts",
            "projected_totals",
            "boundary_changes",
        ):
            path.unlink()
    return folder


def succeed(settings, traced=False):
    ending = run(settings, traced=traced)
    assert ending == Ending(moments=ending.moments)
    return ending.moments


def contents(folder):
    """A run's file names, the hashes of its inputs, and every row that its manifest promises."""
    manifest = json.loads((folder / "manifest.json").read_text())
    tables = {name: pl.read_parquet(folder / f"{name}.parquet") for name in manifest["tables"]}
    assert {name: table.height for name, table in tables.items()} == manifest["tables"]
    files = sorted(path.name for path in folder.iterdir() if path.stat().st_size)
    return files, manifest["inputs"], {name: table.rows() for name, table in tables.items()}


@pytest.fixture(scope="module")
def _office(tmp_path_factory):
    return Office(tmp_path_factory.mktemp("office"))


@pytest.fixture
def office(_office):
    _office.restore()
    return _office


@pytest.fixture
def start_povo_run(office, povo_command, povo_environment, prefect_api):
    with ExitStack() as processes:

        def start(*options):
            folders = ["--data", office.settings.data, "--out", office.out]
            process = subprocess.Popen(
                [povo_command, "run", *folders, *options],
                env={**povo_environment, "PREFECT_API_URL": prefect_api},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                text=True,
            )
            processes.enter_context(process)
            processes.callback(process.kill)
            return process

        yield start


@pytest.mark.parametrize(("part", "turn"), [(p, turn) for p in KILLS for turn in range(KILLS[p])])
def test_a_kill_loses_nothing(office, part, turn):
    """Each part's lines are cut into equal stretches, and a seeded line of each is hit."""
    lines = [moment for moment in office.moments if moment.part == part]
    stretch = lines[len(lines) * turn // KILLS[part] : len(lines) * (turn + 1) // KILLS[part]]
    chance = random.Random(f"{part} {turn}")
    kill = Kill(chance.choice(stretch), delay=chance.uniform(0, 0.005) if turn % 2 else 0)
    print(kill)

    assert run(office.settings, kill).killed
    office.assert_nothing_lost()


def test_a_kill_just_before_the_switch_leaves_the_earlier_run_as_latest(office):
    (switch, *_) = (
        moment
        for moment in office.moments
        if "new.replace(name)" in linecache.getline(str(ROOT / moment.file), moment.line)
    )
    assert run(office.settings, Kill(switch)).killed
    assert len(list((office.out / "runs").iterdir())) == 2
    assert contents(office.out / "latest") == office.old
    office.assert_nothing_lost()


@pytest.mark.parametrize("function", ["_create", "migrate"])
def test_a_kill_while_the_warehouse_is_first_made_leaves_none(office, function):
    shutil.rmtree(office.out)
    last_line = [moment for moment in office.first_moments if moment.function == function][-1]
    assert run(office.settings, Kill(last_line)).killed
    assert not office.warehouse.exists()
    office.assert_next_run_succeeds()


@pytest.mark.parametrize(("function", "size"), [("ingest", 4_000), ("publishing", 2_000)])
def test_a_failed_write_is_explained_and_loses_nothing(office, function, size):
    ending = run(office.settings, FailWrites(office.start_of(function), size))
    assert "too large" in (ending.refusal or ""), ending.crash
    assert contents(office.out / "latest") == office.old
    office.assert_nothing_lost()


def test_two_runs_at_once_take_turns(office, start_povo_run):
    # Held until both are waiting, so that they are sure to meet.
    with holding(office.out):
        runs = [start_povo_run("--edition", "2025") for _ in range(2)]
        for process in runs:
            assert any("Waiting for another run" in line for line in process.stderr)

    for process in runs:
        assert process.wait(timeout=200) == 0, process.stderr.read()
    folders = sorted((office.out / "runs").iterdir(), key=lambda path: path.stat().st_mtime_ns)
    assert [contents(folder) for folder in folders] == [office.old, office.new, office.new]
    assert (office.out / "latest").resolve() == folders[-1]


def test_an_analyst_with_the_warehouse_open_gets_the_run_a_message(office, start_povo_run):
    with duckdb.connect(office.warehouse, read_only=True):
        process = start_povo_run()
        _, errors = process.communicate(timeout=200)
    assert process.returncode == 1
    assert "another program has the warehouse open. Close it" in errors
    assert "Traceback" not in errors
    office.assert_nothing_lost()


def test_a_newer_warehouse_is_refused_and_left_untouched(office):
    with duckdb.connect(office.warehouse) as warehouse:
        warehouse.execute("INSERT INTO format_version VALUES (999)")
    before = office.warehouse.read_bytes(), sorted(office.out.rglob("*"))

    assert "a newer Povo wrote this warehouse (format 999" in run(office.settings).refusal
    assert (office.warehouse.read_bytes(), sorted(office.out.rglob("*"))) == before


def test_a_damaged_block_of_the_warehouse_is_explained(office):
    with duckdb.connect(office.warehouse, read_only=True) as warehouse:
        blocks = "SELECT max(block_id) FROM pragma_storage_info('sources')"
        ((block,),) = warehouse.sql(blocks).fetchall()
    with office.warehouse.open("rb+") as file:
        file.seek(3 * 4096 + block * 2**18)
        file.write(bytes(64))

    assert "If the file is damaged, move it away" in run(office.settings).refusal


def test_published_runs_can_be_queried_in_plain_sql(office):
    (first,) = (office.out / "runs").iterdir()
    first_total = office.latest_brazil()[-1][1]
    succeed(office.settings)
    second, second_total = (office.out / "latest").resolve(), office.latest_brazil()[-1][1]

    total = "sum(population) FROM {}.municipalities WHERE year = 2025"
    with duckdb.connect(office.warehouse, read_only=True) as warehouse:
        by_run = warehouse.sql(f"SELECT run_id, {total.format('runs')} GROUP BY run_id").fetchall()
        latest = warehouse.sql(f"SELECT {total.format('latest')}").fetchall()
    assert dict(by_run) == {first.name: first_total, second.name: second_total}
    assert latest == [(second_total,)]
