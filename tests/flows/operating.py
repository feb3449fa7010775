"""What an operator does: call Prefect's API, wait for things, and start and stop programs."""

import os
import re
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

import httpx

PATIENCE_SECONDS = 180
ENDED = {"COMPLETED", "FAILED", "CRASHED", "CANCELLED"}
TAKEN_AWAY = """
import errno, os, signal

def refuse(*arguments, **options):
    raise OSError(errno.EPERM, "not on this system")

os.symlink = os.link = refuse
del os.setsid, os.killpg, signal.pthread_sigmask, signal.SIGHUP
"""


def like_windows(folder):
    """Variables that take what Windows lacks from every Python process, and print in cp1252."""
    (folder / "site").mkdir()
    (folder / "site/sitecustomize.py").write_text(TAKEN_AWAY)
    return {"PYTHONPATH": str(folder / "site"), "PYTHONIOENCODING": "cp1252"}


def eventually(look):
    """What `look` returns, once that is something."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.3)
    return found


def living(text):
    """The processes whose command line or environment holds `text`."""
    listing = subprocess.run(["ps", "axeww"], capture_output=True, text=True, errors="replace")
    return [line[:200] for line in listing.stdout.splitlines() if text in line]


@contextmanager
def started(command, log, **options):
    """A program with a process group of its own, as in a terminal, that ends with the block."""
    with log.open("w") as output:
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            # A shell that runs pytest in the background makes it and its children ignore Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            **options,
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)
    return process.wait(PATIENCE_SECONDS)


class Api:
    def __init__(self, url, auth=None):
        self.http = httpx.Client(base_url=url, timeout=PATIENCE_SECONDS, auth=auth)

    def get(self, path):
        return self.http.get(path).raise_for_status().json()

    def post(self, path, **body):
        return self.send(path, body).json()

    def send(self, path, body=None):
        return self.http.post(path, json=body).raise_for_status()

    def deployments(self):
        return {found["name"]: found for found in self.post("/deployments/filter")}

    def start(self, deployment, due=None, **settings):
        """Start a run as the form does, and return its id."""
        return self.post(
            f"/deployments/{self.deployments()[deployment]['id']}/create_flow_run",
            parameters={"settings": settings},
            state={"type": "SCHEDULED", "state_details": {"scheduled_time": due}},
        )["id"]

    def runs(self, **conditions):
        return self.post("/flow_runs/filter", flow_runs=conditions, sort="EXPECTED_START_TIME_ASC")

    def scheduled_soon(self, deployment_id, **schedule):
        """Add a schedule that falls due once, in a few seconds, and return its run."""

        def scheduled():
            """A slow server can take until after the time to store it, and needs a later one."""
            due = (datetime.now(UTC).replace(microsecond=0) + timedelta(seconds=10)).isoformat()
            once = {"schedule": {"interval": 365 * 86_400, "anchor_date": due}, **schedule}
            self.send(f"/deployments/{deployment_id}/schedules", [once])
            self.send(f"/deployments/{deployment_id}/schedule")
            return self.runs(expected_start_time={"after_": due, "before_": due})

        [run] = eventually(scheduled)
        return run

    def ended(self, run_id):
        eventually(lambda: self.get(f"/flow_runs/{run_id}")["state_type"] in ENDED)
        return self.get(f"/flow_runs/{run_id}")

    def artifacts(self, run_id):
        found = self.post("/artifacts/filter", artifacts={"flow_run_id": {"any_": [run_id]}})
        return {artifact["key"]: artifact for artifact in found}


def address_announced(process, log):
    def announced():
        assert process.poll() is None, log.read_text()
        return re.search(r"(http://[^/\s]+)\n", log.read_text())

    return eventually(announced)[1]


def submit(page):
    with page.expect_response(lambda reply: "create_flow_run" in reply.url) as reply:
        # By keyboard, because the message of a refusal can cover the button.
        page.get_by_role("button", name="Submit").press("Enter")
    return reply.value
