"""Finding and reading a published run, and the two commands that need nothing else."""

import shutil
import subprocess

import pytest

from povo.schemas.problems import DataError, UsageError
from povo.schemas.tables.outputs import STATES
from povo.schemas.tables.run import RUN_TABLES
from povo.tasks.publish.stored_run import open_run
from tests.annual import Run, country

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    return Run(country(folder / "data"), folder / "out", edition=2014).folder


@pytest.fixture
def copy(published, tmp_path):
    return shutil.copytree(published, tmp_path / "kept [2014]")


def test_a_run_is_named_by_latest_its_id_or_its_folder(published, tmp_path):
    out = published.parents[1]
    for name, where in [
        ("latest", out),
        (published.name, out),
        (published, tmp_path),
        (out, tmp_path),
    ]:
        assert open_run(str(name), where).folder == published


def test_a_run_holds_exactly_the_listed_tables(copy):
    run = open_run(str(copy), copy)
    assert {path.stem for path in copy.glob("*.parquet")} == {table.name for table in RUN_TABLES}
    for table in RUN_TABLES:
        assert run.read(table).schema == table.dtypes


def test_an_unknown_run_is_bad_usage(published, tmp_path):
    with pytest.raises(UsageError, match=f"The newest: {published.name}"):
        open_run("yesterday", published.parents[1])
    with pytest.raises(UsageError, match="Make one with `povo run`"):
        open_run("latest", tmp_path)


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [("{", "damaged"), ("[]", "damaged"), ('{"format_version": 99}', "a newer Povo")],
)
def test_a_manifest_that_cannot_be_used(copy, manifest, cause):
    (copy / "manifest.json").write_text(manifest)
    with pytest.raises(DataError, match=cause):
        open_run(str(copy), copy)


def test_a_table_that_is_damaged_or_gone(copy):
    run = open_run(str(copy), copy)
    (copy / "states.parquet").write_text("not Parquet")
    with pytest.raises(DataError, match="damaged"):
        run.read(STATES)
    (copy / "states.parquet").unlink()
    with pytest.raises(DataError, match="lacks this table"):
        run.read(STATES)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["explain", "Alfa", "--year", "2012", "--language", "pt"], 0, "7.400 habitantes"),
        (["explain", "Zeta/CE"], 2, "matches no known municipality"),
        (["diff", "latest", "out/latest"], 0, "Figures: no change."),
    ],
)
def test_the_commands_need_no_server(published, povo_command, arguments, status, words):
    ended = subprocess.run(
        [povo_command, *arguments], cwd=published.parents[2], capture_output=True, text=True
    )
    assert ended.returncode == status
    assert words in (ended.stderr if status else ended.stdout)
