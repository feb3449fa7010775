"""`latest` and `editions`, with links and with what Windows allows."""

import errno
import os
import stat
from pathlib import Path

import pytest

import povo
from povo.flows.annual import annual_estimate
from povo.schemas.settings.run import RunSettings
from tests.paths import ROOT

pytestmark = pytest.mark.slow


def like_windows(monkeypatch):
    """No links or modes, no folder opened or replaced, and no sync of a read-only file."""
    real_open, real_fsync, real_replace = os.open, os.fsync, os.replace

    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "not allowed")

    def fsync(descriptor):
        os.write(descriptor, b"")
        assert stat.S_ISREG(os.fstat(descriptor).st_mode)
        real_fsync(descriptor)

    monkeypatch.setattr(os, "symlink", refuse)
    monkeypatch.setattr(os, "link", refuse)
    monkeypatch.setattr(os, "chmod", refuse)
    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr("shutil._use_fd_functions", False)
    monkeypatch.setattr(
        os, "open", lambda p, *a, **k: (refuse if Path(p).is_dir() else real_open)(p, *a, **k)
    )
    monkeypatch.setattr(
        os, "replace", lambda a, b: (refuse if Path(b).is_dir() else real_replace)(a, b)
    )


@pytest.mark.parametrize("has_links", [True, False])
def test_an_experiment_moves_latest_but_not_its_edition(tmp_path, monkeypatch, has_links):
    monkeypatch.chdir(tmp_path)
    if not has_links:
        like_windows(monkeypatch)

    def run(**settings):
        return annual_estimate.fn(
            RunSettings(edition=2025, ages="none", **settings)
        ).manifest.run_id

    def holds(name, run_id):
        return run_id in (tmp_path / "out" / name / "manifest.json").read_text()

    run()
    official = run()
    run(state=["CE"])
    experiment = run(scenario=ROOT / "examples/low-fertility.toml", years="2025-2030")
    assert holds("latest", experiment)
    assert holds("editions/2025", official)
    assert (tmp_path / "out/latest").is_symlink() == has_links
    assert povo.open_run("out/editions/2025").run_labels["scenario"].item() is None
    assert [path.name for path in tmp_path.glob("out/*latest*")] == ["latest"]

    if not has_links:
        (tmp_path / "out/latest/my notes.txt").write_text("mine")
        run()
        assert len(list(tmp_path.glob("out/latest-before-*/my notes.txt"))) == 1
