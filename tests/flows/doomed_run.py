"""The annual flow in a child process that can be killed, or refused a write, at a chosen line.

Children are forked from one process that has done the imports, and they skip Prefect's engine,
so that a run costs a second or two and a test can afford dozens.
"""

import multiprocessing
import os
import resource
import signal
import sys
import threading
from dataclasses import dataclass
from typing import NamedTuple

from povo.flows.annual import annual_estimate
from povo.flows.harness.failures import EXPECTED
from tests.paths import ROOT

# The code that writes to the output folder, by the part of a run that it belongs to.
PARTS = {
    "tasks/warehouse/database.py": "warehouse",
    "sql/loader.py": "warehouse",
    "tasks/warehouse/data_folder.py": "ingest",
    "tasks/warehouse/ingest.py": "ingest",
    "tasks/warehouse/sources.py": "ingest",
    "flows/annual.py": "estimating",
    "tasks/publish/run.py": "publishing",
    "tasks/publish/pointers.py": "publishing",
    "tasks/toolkit/folders.py": "publishing",
}

_FORKS = multiprocessing.get_context("forkserver")
# With the libraries that a run imports only as it goes.
_FORKS.set_forkserver_preload(
    [
        __name__,
        "povo.flows.annual",
        "pandera.polars",
        "pandera.backends.polars.container",
        "hypothesis",
        "pyarrow.dataset",
    ]
)


class Moment(NamedTuple):
    """The first time that a run reaches a line."""

    part: str
    file: str
    function: str
    line: int


@dataclass(frozen=True)
class Kill:
    """`kill -9` at a moment, or so long after it, which can be in the midst of a native write."""

    at: Moment
    delay: float = 0

    def __call__(self):
        killer = threading.Timer(self.delay, os.kill, [os.getpid(), signal.SIGKILL])
        killer.start()
        if not self.delay:
            killer.join()


@dataclass(frozen=True)
class FailWrites:
    """From a moment on, the system refuses to write past so many bytes of any file."""

    at: Moment
    size: int

    def __call__(self):
        resource.setrlimit(resource.RLIMIT_FSIZE, (self.size, self.size))


@dataclass
class Ending:
    killed: bool = False
    # A refusal that a user is shown as a message, and a failure that Povo did not foresee.
    refusal: str | None = None
    crash: str | None = None
    moments: tuple[Moment, ...] = ()


def run(settings, doom=None, traced=False):
    """Run the estimate to its end, or to its `doom`. A `traced` run tells its moments."""
    receiver, sender = _FORKS.Pipe(duplex=False)
    child = _FORKS.Process(target=_child, args=(settings, doom, traced, sender))
    child.start()
    sender.close()
    try:
        ending = receiver.recv()
    except EOFError:
        ending = Ending(crash="the process died")
    child.join()
    return Ending(killed=True) if child.exitcode == -signal.SIGKILL else ending


def _child(settings, doom, traced, sender):
    moments, ending = {}, Ending()
    if doom or traced:
        sys.settrace(_tracer(moments, doom))
    try:
        annual_estimate.fn(settings)
    except EXPECTED as error:
        ending.refusal = str(error)
    except Exception as error:
        ending.crash = repr(error)
    sys.settrace(None)
    ending.moments = tuple(moments)
    sender.send(ending)


def _tracer(moments, doom):
    files = {str(ROOT / file): file for file in PARTS}

    def on_call(frame, event, argument):
        return on_line if frame.f_code.co_filename in files else None

    def on_line(frame, event, argument):
        file = files[frame.f_code.co_filename]
        moment = Moment(PARTS[file], file, frame.f_code.co_name, frame.f_lineno)
        if event == "line" and moment not in moments:
            moments[moment] = None
            if doom and doom.at == moment:
                doom()
        return on_line

    return on_call
