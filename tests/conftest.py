import atexit
import gc
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx
import pytest
from hypothesis import settings

from povo.flows.server.launch import NO_TELEMETRY, lasting_server
from tests.paths import SHARED_DATA

pytest_plugins = ["tests.browser", "tests.selection"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# The suite's Prefect server. Set it yourself to save starting one on every run of pytest.
SHARED_API = "POVO_TEST_PREFECT_API"
NOTHING_LISTENS = "http://127.0.0.1:9"


def pytest_configure(config):
    """Before Prefect is imported, keep it from the developer's own server, home and telemetry."""
    scratch = Path(tempfile.mkdtemp(prefix="povo-tests-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    for name in [
        name
        for name in os.environ
        if name.startswith(("PREFECT_", "POVO_")) and not name.startswith("POVO_TEST_")
    ]:
        del os.environ[name]
    os.environ.update(
        NO_TELEMETRY,
        PREFECT_HOME=str(scratch),
        PREFECT_SERVER_EPHEMERAL_ENABLED="false",
        POVO_OFFLINE="1",
        POVO_DEBUG="1",  # A defect shows its traceback, so tests can tell it from a refusal.
    )
    # Workers of pytest-xdist inherit the address, and the server outlasts them all.
    if getattr(config.option, "numprocesses", None) and not config.getoption("--quick"):
        _share_server()


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Imports make no garbage, and searching them for it, again and again, costs seconds."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


def _share_server():
    if SHARED_API not in os.environ:
        server = lasting_server(Path(os.environ["PREFECT_HOME"]) / "server")
        atexit.register(server.stop)
        os.environ[SHARED_API] = server.api_url
    return os.environ[SHARED_API]


@pytest.fixture(scope="session")
def prefect_api():
    """The address of a real Prefect server, which flows called in this process also use."""
    from prefect.settings import PREFECT_API_URL, temporary_settings

    url = _share_server()
    httpx.get(f"{url}/health", timeout=300).raise_for_status()
    with temporary_settings({PREFECT_API_URL: url}):
        yield url


@pytest.fixture(scope="session")
def povo_environment():
    """The environment of a `povo` command under test: it can never download from IBGE."""
    return {**os.environ, "POVO_IBGE_FILES_URL": NOTHING_LISTENS, "POVO_SIDRA_URL": NOTHING_LISTENS}


@pytest.fixture(scope="session")
def povo_command():
    """The installed `povo`."""
    return str(Path(sys.executable).with_name("povo"))


@pytest.fixture(scope="session")
def povo(prefect_api, povo_command, povo_environment, tmp_path_factory):
    """Run `povo(*arguments, cwd=an empty folder, env={more})`, and return the ended process."""

    def run(*arguments, cwd=None, env=None):
        return subprocess.run(
            [povo_command, *map(str, arguments)],
            cwd=cwd or tmp_path_factory.mktemp("cwd"),
            env={**povo_environment, "PREFECT_API_URL": prefect_api, **(env or {})},
            capture_output=True,
            text=True,
            timeout=280,
            check=False,
        )

    return run


@pytest.fixture(scope="session")
def shared_data():
    """IBGE's real files, which sit beside the checkout and are not part of it."""
    if not SHARED_DATA.is_dir():
        pytest.skip("needs IBGE's real files in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session")
def full_folder(shared_data, tmp_path_factory):
    """Make a folder of links to all the real files, but those whose paths hold the given words."""

    def make(*left_out):
        folder = tmp_path_factory.mktemp("full")
        parts = [shared_data / name for name in ("brazil", "brazil-more")]
        files = {p.relative_to(part): p for part in parts for p in part.rglob("*") if p.is_file()}
        for name, path in files.items():
            if not any(words in name.as_posix() for words in left_out):
                (folder / name).parent.mkdir(exist_ok=True)
                (folder / name).symlink_to(path)
        return folder

    return make


@pytest.fixture(scope="module")
def folder_with_a_run(povo, tmp_path_factory):
    """A working folder with the sample in `data`, and one run of it in `out`."""
    folder = tmp_path_factory.mktemp("run")
    assert povo("sample", "data", cwd=folder).returncode == 0
    assert povo("run", "--edition", 2025, cwd=folder).returncode == 0
    return folder
