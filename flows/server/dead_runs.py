"""Close the runs that were under way when their server went down."""

from datetime import datetime

from prefect import get_client
from prefect.client.schemas.filters import (
    FlowRunFilter,
    FlowRunFilterId,
    FlowRunFilterState,
    FlowRunFilterStateType,
)
from prefect.client.schemas.objects import StateType
from prefect.states import Crashed

from povo.flows import TEXTS

_UNDER_WAY = [StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]


def mark_dead_runs(server_started: datetime) -> list[str]:
    """Mark them and their steps as crashed, and return their names.

    Only for Povo's own server: on another, a run may be alive on a different machine.
    """
    message = str(TEXTS("server.died_with_it"))
    under_way = FlowRunFilterState(type=FlowRunFilterStateType(any_=_UNDER_WAY))
    with get_client(sync_client=True) as client:
        runs = client.read_flow_runs(flow_run_filter=FlowRunFilter(state=under_way))
        dead = [run for run in runs if run.state and run.state.timestamp < server_started]
        for run in dead:
            of_run = FlowRunFilter(id=FlowRunFilterId(any_=[run.id]))
            for task in client.read_task_runs(flow_run_filter=of_run):
                if task.state_type in _UNDER_WAY:
                    client.set_task_run_state(task.id, Crashed(message=message), force=True)
            client.set_flow_run_state(run.id, Crashed(message=message), force=True)
    return [run.name for run in dead]
