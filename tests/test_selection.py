import subprocess
import sys

import pytest

from tests.paths import ROOT

pytestmark = pytest.mark.slow

TESTS = """
import pytest

@pytest.fixture
def shared_data():
    pytest.skip("needs real files")

def test_plain(): pass
def test_on_real_data(shared_data): pass
@pytest.mark.slow
def test_marked(): pass
"""


@pytest.mark.parametrize(
    ("options", "status", "ending"),
    [
        ([], 0, "2 passed, 2 skipped"),
        (["--quick"], 0, "1 passed, 1 skipped, 2 deselected"),
        (["--no-skips", "--continue-on-collection-errors"], 1, "2 passed, 2 errors"),
    ],
)
def test_what_is_left_out_and_what_may_skip(tmp_path, options, status, ending):
    (tmp_path / "test_some.py").write_text(TESTS)
    (tmp_path / "test_none.py").write_text("import pytest; pytest.importorskip('no_such_module')")
    command = [sys.executable, "-m", "pytest", "-p", "tests.selection", "-q", *options]
    done = subprocess.run(
        command, cwd=tmp_path, env={"PYTHONPATH": str(ROOT)}, capture_output=True, text=True
    )
    assert done.returncode == status
    assert done.stdout.splitlines()[-1].startswith(ending)
