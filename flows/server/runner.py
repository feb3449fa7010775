"""Run the deployments' runs, each in a process of its own, until Ctrl-C."""

import asyncio
import signal
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner

from povo.flows import TEXTS
from povo.flows.server.launch import Server, ServerError

# Someone who has pressed Run is watching. Prefect's default is ten seconds.
POLL_SECONDS = 2


@contextmanager
def running(deployments: Sequence[RunnerDeployment]) -> Iterator[Future[None]]:
    """Register the deployments and run what falls due. Leaving cancels the runs in progress."""
    # Schedules stay on while Povo is down, so that a run that was missed starts when it is back.
    runner = Runner("povo", query_seconds=POLL_SECONDS, pause_on_shutdown=False)
    for deployment in deployments:
        runner.add_deployment(deployment)
    with ThreadPoolExecutor(1, initializer=_deaf_to_ctrl_c) as thread:
        polling = thread.submit(lambda: asyncio.run(runner.start()))
        try:
            yield polling
        finally:
            while not (runner.started or polling.done()):
                time.sleep(0.05)
            if not polling.done():
                runner.execute_in_background(runner.astop)


def wait_for_ctrl_c(polling: Future[None], server: Server | None) -> None:
    """Return on Ctrl-C, and raise if the server or the runner ends by itself."""
    try:
        while not wait([polling], timeout=1).done:
            if server:
                server.check_alive()
    except KeyboardInterrupt:
        return
    raise ServerError(TEXTS("server.lost"))


def _deaf_to_ctrl_c() -> None:
    """The terminal sends Ctrl-C to the runs too. They inherit this, and are cancelled in order.

    On Windows, Prefect gives each run a process group of its own, to the same end.
    """
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGHUP})
