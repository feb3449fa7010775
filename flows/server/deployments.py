"""The deployments that `povo serve` registers. `prefect.yaml` has the same ones for a work pool."""

import inspect
from pathlib import Path
from typing import Any

from prefect import Flow, get_client
from prefect.client.schemas.actions import DeploymentScheduleCreate
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.schedules import Cron, Schedule
from prefect.types.entrypoint import EntrypointType

from povo.demography.calendar import TIME_ZONE
from povo.flows.annual import annual_estimate
from povo.flows.backtest import backtest_census
from povo.flows.boundary_change import change_boundary
from povo.flows.diff import diff_runs
from povo.flows.download import download_data
from povo.flows.explain import explain_figure
from povo.flows.rates import estimate_rates
from povo.flows.study import planning_study
from povo.flows.watch import watch_ibge
from povo.schemas.settings.form import translate_form
from povo.schemas.text.language import Language

# The estimates are due by 31 August: 1 August leaves a month to check them and to run again.
YEARLY = Cron("0 6 1 8 *", timezone=TIME_ZONE, slug="yearly")
WEEKLY = Cron("0 5 * * 1", timezone=TIME_ZONE, slug="weekly")

DEPLOYED: dict[str, tuple[Flow[Any, Any], Schedule | None]] = {
    "annual": (annual_estimate, YEARLY),
    "watch": (watch_ibge, WEEKLY),
    "download": (download_data, None),
    "backtest": (backtest_census, None),
    "study": (planning_study, None),
    "rates": (estimate_rates, None),
    "boundary-change": (change_boundary, None),
    "explain": (explain_figure, None),
    "diff": (diff_runs, None),
}


def deployments(data: Path | None, out: Path, language: Language) -> list[RunnerDeployment]:
    """One for each flow, with the operator's folders and language filled into its form."""
    made = [
        RunnerDeployment.from_flow(
            flow,
            name=name,
            schedules=_schedules(f"{flow.name}/{name}", schedule),
            parameters={"settings": _filled_in(flow, data=data, out=out, language=language)},
            # By module, not by file: it works from any folder, and Prefect copies no code about.
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        for name, (flow, schedule) in DEPLOYED.items()
    ]
    for deployment in made:
        schema = deployment._parameter_openapi_schema = (
            deployment._parameter_openapi_schema.model_copy(deep=True)
        )
        (settings,) = schema.definitions.values()
        translate_form(settings["properties"], language)
    return made


def _schedules(deployment: str, default: Schedule | None) -> list[Any]:
    """Schedules that the server already has stay as they are: an operator may have changed them."""
    with get_client(sync_client=True) as client:
        try:
            existing = client.read_deployment_by_name(deployment).schedules
        except ObjectNotFound:
            existing = []
    fields = set(DeploymentScheduleCreate.model_fields)
    kept = [DeploymentScheduleCreate(**found.model_dump(include=fields)) for found in existing]
    return kept or ([default] if default else [])


def _filled_in(flow: Flow[Any, Any], **values: object) -> dict[str, str]:
    model = inspect.signature(flow.fn, eval_str=True).parameters["settings"].annotation
    return {
        name: str(value) for name, value in values.items() if value and name in model.model_fields
    }
