"""The decorator that makes a function a Povo flow."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from prefect import Flow
from prefect.context import FlowRunContext
from prefect.runtime import flow_run
from prefect.states import Failed

from povo.demography.calendar import edition_due
from povo.flows.harness.confinement import Settings, confined
from povo.flows.harness.failures import EXPECTED, explained
from povo.flows.harness.run_log import FAULTS_IN_MESSAGE, announce
from povo.schemas.problems import DataError
from povo.schemas.settings.run import FlowSettings, default_language
from povo.schemas.text.language import Language, Text, speaking
from povo.tasks.toolkit.artifacts import show_faults

R = TypeVar("R")


class _Flow(Flow[[Settings], R]):
    def validate_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Prefect refuses a form's values before the flow starts, quoting the models' reasons."""
        with speaking(_language_in(parameters.get("settings"))):
            return super().validate_parameters(parameters)


def povo_flow(
    name: str, run_name: Text
) -> Callable[[Callable[[Settings], R]], Flow[[Settings], R]]:
    """Make a function of one `settings` argument a flow. `run_name` may use `{settings.x}`."""

    def name_run() -> str:
        context = FlowRunContext.get()
        assert context and context.parameters
        settings = context.parameters["settings"]
        with speaking(settings.language):
            return str(run_name).format(settings=_dated(settings))

    def decorate(function: Callable[[Settings], R]) -> Flow[[Settings], R]:
        @functools.wraps(function)
        def run(settings: Settings) -> Any:
            with speaking(settings.language):
                context = FlowRunContext.get()
                if context is None:
                    return function(_dated(settings))
                try:
                    served = context.flow_run is not None and context.flow_run.deployment_id
                    return function(_dated(confined(settings) if served else settings))
                except EXPECTED as error:
                    if isinstance(error, DataError):
                        show_faults(error.faults)
                    # Prefect raises `data` again in whoever called the flow.
                    return Failed(message=str(explained(error, FAULTS_IN_MESSAGE)), data=error)

        return _Flow(
            run,
            name=name,
            flow_run_name=name_run,
            persist_result=False,
            on_running=[announce],
            on_completion=[announce],
            on_failure=[announce],
        )

    return decorate


def _dated(settings: Settings) -> Settings:
    if "edition" not in type(settings).model_fields or dict(settings)["edition"] is not None:
        return settings
    return settings.model_copy(update={"edition": edition_due(flow_run.scheduled_start_time)})


def _language_in(settings: object) -> Language:
    """The language of settings that are not validated yet: a model, or a form's values."""
    given = dict(settings).get("language") if isinstance(settings, dict | FlowSettings) else None
    return given if given in ("en", "pt") else default_language()
