"""`povo run` and `povo serve` with what Windows lacks taken away from every process."""

import signal

import pytest

from tests.flows.operating import Api, address_announced, eventually, living, started

TAKEN_AWAY = """
import errno, os, signal

def refuse(*arguments, **options):
    raise OSError(errno.EPERM, "not on this system")

os.symlink = os.link = refuse
del os.setsid, os.killpg, signal.pthread_sigmask, signal.SIGHUP
"""


@pytest.fixture
def environment(tmp_path, povo_environment):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text(TAKEN_AWAY)
    return povo_environment | {"PYTHONPATH": str(tmp_path / "site")}


def test_a_run_publishes_and_a_server_serves_it_and_stops(povo_command, environment, tmp_path):
    log, latest = tmp_path / "log", tmp_path / "out/latest"
    with started(
        [povo_command, "run", "--ages", "none"], log, cwd=tmp_path, env=environment
    ) as run:
        assert run.wait(280) == 0, log.read_text()
    assert (latest / "report.html").is_file()
    assert not latest.is_symlink()

    with started([povo_command, "serve", "--port", 0], log, cwd=tmp_path, env=environment) as serve:
        address = address_announced(serve, log)
        api = Api(f"{address}/api")
        assert api.ended(api.start("explain", place="2375004"))["state_name"] == "Completed"
        assert api.http.get(f"{address}/results/latest/report.html").status_code == 200
        # On Windows each child has a process group of its own, which Ctrl-C does not reach.
        serve.send_signal(signal.SIGINT)
        assert serve.wait(120) == 0
        eventually(lambda: not living(f"POVO_OUT={latest.parent}"))
    assert "Traceback" not in log.read_text()
