"""What a run writes to its log in the Prefect UI, and to the terminal of `povo serve`."""

import logging
from datetime import datetime
from typing import Any

from prefect import Flow, State
from prefect.client.schemas import FlowRun
from prefect.context import FlowRunContext
from prefect.logging.handlers import APILogHandler

from povo.flows import TEXTS
from povo.flows.harness.failures import EXPECTED, explained
from povo.flows.harness.streams import print_in_utf8
from povo.schemas.settings.run import default_language

FAULTS_IN_MESSAGE = 3


def announce(flow: Flow[Any, Any], flow_run: FlowRun, state: State[Any]) -> None:
    """Print a line as a deployment's run starts or ends."""
    if flow_run.deployment_id:
        print_in_utf8()  # On Windows the runner's pipe is cp1252, though it reads UTF-8.
        reason = f": {state.message}" if state.is_failed() else ""
        name = TEXTS(f"state.{state.type.value}").in_language(default_language())
        print(f"{datetime.now():%Y-%m-%d %H:%M:%S}  {flow_run.name}  {name}{reason}", flush=True)


def _without_traceback(record: logging.LogRecord) -> bool:
    """In a run's log, bad data is a message. Only a defect in Povo keeps its traceback."""
    if record.exc_info and isinstance(error := record.exc_info[1], EXPECTED):
        record.msg = str(explained(error, FAULTS_IN_MESSAGE))
        record.args, record.exc_info = (), None
    return True


logging.getLogger("prefect.task_runs").addFilter(_without_traceback)
# Prefect would log two lines about each call of that hook.
logging.getLogger("prefect.flow_runs").addFilter(lambda line: "'announce'" not in str(line.msg))

_to_the_ui = APILogHandler()
_to_the_ui.addFilter(lambda _: FlowRunContext.get() is not None)
logging.getLogger("povo").addHandler(_to_the_ui)
logging.getLogger("povo").setLevel(logging.INFO)
