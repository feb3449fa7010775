"""The deployments that `povo serve` registers. `prefect.yaml` has the same ones for a work pool."""

from pathlib import Path
from typing import Any

from prefect import Flow, get_client
from prefect.client.schemas.actions import DeploymentScheduleCreate
from prefect.client.schemas.responses import DeploymentResponse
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
from povo.flows.publish import publish_edition
from povo.flows.rates import estimate_rates
from povo.flows.study import planning_study
from povo.flows.watch import watch_ibge
from povo.schemas.settings.form import translate_form
from povo.schemas.text.language import Language, Wording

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
    "publish": (publish_edition, None),
}

# Where a form's schema keeps what `povo serve` filled in, to tell that from an operator's choice.
_FILLED_IN = "x-filled-in"

# The UI draws a field of two types as two tabs. It looks a reference up by its very letters,
# while the server decodes it first. So the UI draws a plain box, and the API takes numbers too.
_TYPED = "#/definitions/Typed%20number"
_TYPED_DEFINITIONS = {
    "Typed%20number": {"type": "string"},
    "Typed number": {"type": ["string", "number"]},
}


def deployments(data: Path | None, out: Path, language: Language) -> list[RunnerDeployment]:
    """One for each flow, with the operator's folders and language filled into its form.

    The schedules and the parameters that an operator has saved on the server stay as they are.
    """
    given = {"data": data, "out": out, "language": language}
    return [_deployment(name, *deployed, given, language) for name, deployed in DEPLOYED.items()]


def _deployment(
    name: str,
    flow: Flow[Any, Any],
    schedule: Schedule | None,
    given: dict[str, Any],
    language: Language,
) -> RunnerDeployment:
    schema = flow.parameters.model_copy(deep=True)
    (form,) = schema.definitions.values()
    fields = form["properties"]
    filled = form[_FILLED_IN] = {n: str(v) for n, v in given.items() if v and n in fields}
    stored = _stored(f"{flow.name}/{name}")
    settings = filled | _saved_settings(stored)

    translate_form(fields, language)
    for key, field in fields.items():
        if isinstance(field.get("type"), list):
            _as_text_box(field, language)
            if key in settings:
                settings[key] = _as_typed(settings[key], language)
    schema.definitions |= _TYPED_DEFINITIONS

    deployment = RunnerDeployment.from_flow(
        flow,
        name=name,
        schedules=_saved_schedules(stored) or ([schedule] if schedule else []),
        parameters={"settings": settings},
        # By module, not by file: it works from any folder, and Prefect copies no code about.
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    deployment._parameter_openapi_schema = schema
    return deployment


def _stored(name: str) -> DeploymentResponse | None:
    with get_client(sync_client=True) as client:
        try:
            return client.read_deployment_by_name(name)
        except ObjectNotFound:
            return None


def _saved_schedules(stored: DeploymentResponse | None) -> list[Any]:
    fields = set(DeploymentScheduleCreate.model_fields)
    schedules = stored.schedules if stored else []
    return [DeploymentScheduleCreate(**found.model_dump(include=fields)) for found in schedules]


def _saved_settings(stored: DeploymentResponse | None) -> dict[str, Any]:
    """All but what an earlier start filled in, which follows this start's options."""
    if stored is None or not isinstance(saved := stored.parameters.get("settings"), dict):
        return {}
    forms = (stored.parameter_openapi_schema or {}).get("definitions", {}).values()
    # A form that does not say is an earlier Povo's, which filled in these three.
    unrecorded = {name: saved.get(name) for name in ("data", "out", "language")}
    filled = next((form[_FILLED_IN] for form in forms if _FILLED_IN in form), unrecorded)
    return {name: value for name, value in saved.items() if value != filled.get(name)}


def _as_text_box(field: dict[str, Any], language: Language) -> None:
    del field["type"]
    field["$ref"] = _TYPED
    if "default" in field:
        field["default"] = _as_typed(field["default"], language)


def _as_typed(value: object, language: Language) -> object:
    """A box for text would hold a number without showing it."""
    is_number = isinstance(value, int | float)
    return Wording(language).format_field(value, ",.15g") if is_number else value
