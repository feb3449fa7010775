"""Start a Prefect server in a child process. Nothing here imports Prefect."""

import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from povo.flows import TEXTS
from povo.schemas.problems import PovoError
from povo.schemas.settings.serve import DATA_VARIABLE
from povo.schemas.text.reasons import system_reason

LOOPBACK = "127.0.0.1"
LOG = "server.log"

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}

# Nobody reads a temporary server's history, so the services that write it are off. One of them,
# the task run recorder, is what prints "Error flushing 1 events" when it is stopped in mid-write.
_TEMPORARY = {
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
}


class ServerError(PovoError):
    """A Prefect server that cannot be started or reached (exit status 1)."""


@dataclass(frozen=True)
class Server:
    """A server that is starting or running. It never outlives this process."""

    process: subprocess.Popen[str]
    home: Path
    address: str
    is_temporary: bool = False

    @property
    def api_url(self) -> str:
        return f"{self.address}/api"

    def wait_until_ready(self) -> None:
        """Wait as long as it takes: a first start on a slow machine can take minutes."""
        if not _next_line(self.process):
            raise ServerError(TEXTS("server.not_started", log=self.home / LOG))

    def check_alive(self) -> None:
        if self.process.poll() is not None:
            raise ServerError(TEXTS("server.stopped", log=self.home / LOG))

    def stop(self) -> None:
        self.process.communicate()  # Closing its standard input is what stops it.
        if self.is_temporary:  # Windows let it delete nothing that it had open.
            shutil.rmtree(self.home, ignore_errors=True)


def temporary_server() -> Server:
    """A server for one command, with a new database that nothing else shares and that it deletes.

    It ignores the user's Prefect settings, which could point it at a database of theirs.
    """
    home = Path(tempfile.mkdtemp(prefix="povo-prefect-"))
    inherited = {name: v for name, v in os.environ.items() if not name.startswith("PREFECT_")}
    return _start("temporary", home, LOOPBACK, 0, inherited | _TEMPORARY)


def lasting_server(
    home: Path, host: str = LOOPBACK, port: int = 0, data: Path | None = None
) -> Server:
    """A server with the UI and the scheduler, whose history stays in `home`.

    `data` is the folder that its page `/data/` shows and changes.
    """
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    defaults = {
        # Relative, so that the UI works on any port, under any name and through a tunnel.
        "PREFECT_SERVER_UI_API_URL": "/api",
        # Prefect would unpack the UI beside its own code, which may be read-only.
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home.resolve() / "ui"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        # Prefect looks 100 days ahead. The yearly run must be on the calendar all year, so that
        # it is not forgotten if Povo is down on its day.
        "PREFECT_SERVER_SERVICES_SCHEDULER_MAX_SCHEDULED_TIME": "P367D",
        # Prefect's default lets any site that the operator visits call the API.
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": "",
    }
    environment = defaults | dict(os.environ) | {DATA_VARIABLE: str(data.resolve() if data else "")}
    return _start("lasting", home.resolve(), host, port, environment)


def _start(kind: str, home: Path, host: str, port: int, environment: dict[str, str]) -> Server:
    with (home / LOG).open("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "povo.flows.server.process", host, str(port), kind],
            env=environment | NO_TELEMETRY | {"PREFECT_HOME": str(home)},
            cwd=home,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
            # Ctrl-C must stop the flows first, and the server last.
            start_new_session=hasattr(os, "setsid"),
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    bound = _next_line(process)
    if not bound:
        process.communicate()
        last = (home / LOG).read_text(errors="replace").strip().rpartition("\n")[2]
        number, _, words = last.partition(" ")
        reason = system_reason(OSError(int(number), words)) if number.isdecimal() else last
        raise ServerError(TEXTS("server.cannot_listen", host=host, port=port, reason=reason))
    reachable = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
    name = f"[{reachable}]" if ":" in reachable else reachable
    return Server(process, home, f"http://{name}:{bound}", kind == "temporary")


def _next_line(process: subprocess.Popen[str]) -> str:
    assert process.stdout is not None
    return process.stdout.readline().strip()
