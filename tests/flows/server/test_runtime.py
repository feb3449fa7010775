import subprocess
import sys

import pytest

from tests.flows.operating import eventually, living, press_ctrl_c, started
from tests.paths import ROOT

TOY = [sys.executable, "-P", ROOT / "tests" / "flows" / "toy.py", "toy"]


@pytest.fixture
def fresh_machine(tmp_path, povo_environment):
    """The environment of a user with an empty home, and no Prefect settings."""
    for folder in ("home", "tmp"):
        (tmp_path / folder).mkdir()
    kept = {k: v for k, v in povo_environment.items() if not k.startswith("PREFECT_")}
    return kept | {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path / "tmp")}


def test_first_runs_at_once_one_of_them_killed_leave_nothing_behind(tmp_path, fresh_machine):
    theirs = tmp_path / "home" / "their.db"
    fresh_machine["PREFECT_SERVER_DATABASE_CONNECTION_URL"] = f"sqlite+aiosqlite:///{theirs}"
    log = tmp_path / "log"
    with started([*TOY, "--act", "hang"], log, env=fresh_machine, cwd=tmp_path) as hung:
        done = subprocess.run(TOY, env=fresh_machine, cwd=tmp_path, capture_output=True, text=True)
        eventually(lambda: "Do the one thing" in log.read_text())
        assert len(living(f"PREFECT_HOME={tmp_path}")) == 1
        hung.kill()
        eventually(lambda: not living(f"PREFECT_HOME={tmp_path}"))

    assert (done.returncode, done.stdout, done.stderr) == (0, "2031\n", "- Do the one thing\n")
    assert [*(tmp_path / "home").iterdir(), *(tmp_path / "tmp").iterdir()] == []


def test_ctrl_c_ends_a_run_with_one_word(tmp_path, fresh_machine, prefect_api):
    log = tmp_path / "log"
    environment = fresh_machine | {"PREFECT_API_URL": prefect_api}
    with started([*TOY, "--act", "hang"], log, env=environment) as hung:
        eventually(log.read_text)
        assert press_ctrl_c(hung) == 130
    assert log.read_text() == "- Do the one thing\nInterrupted.\n"


def test_a_full_disk_is_a_message(fresh_machine, prefect_api):
    environment = fresh_machine | {"PREFECT_API_URL": prefect_api}
    done = subprocess.run(
        [*TOY, "--act", "fill-the-disk"], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert done.stderr.splitlines() == [
        "- Do the one thing",
        "out/states.parquet: No space left on device. Free some space and run again.",
    ]


def test_an_absent_server_is_a_message(fresh_machine):
    environment = fresh_machine | {"PREFECT_API_URL": "http://127.0.0.1:9/api"}
    done = subprocess.run(TOY, env=environment, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("Cannot use the Prefect server at http://127.0.0.1:9/api")
    assert "unset PREFECT_API_URL" in done.stderr
