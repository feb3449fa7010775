"""`povo run` with what Windows lacks taken away. `test_operator.py` does that to `povo serve`."""

from tests.flows.operating import like_windows, started


def test_a_run_starts_its_server_and_writes_its_results(povo_command, povo_environment, tmp_path):
    log, latest = tmp_path / "log", tmp_path / "out/latest"
    environment = povo_environment | like_windows(tmp_path)
    with started(
        [povo_command, "run", "--ages", "none"], log, cwd=tmp_path, env=environment
    ) as run:
        assert run.wait(280) == 0, log.read_text()
    assert (latest / "report.html").is_file()
    assert not latest.is_symlink()
