"""A step of a flow: a Prefect task inside one, and a plain call anywhere else."""

import functools
import logging
import os
import sys
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any, Generic, ParamSpec, TypeVar, cast, overload

from pydantic import BaseModel

from povo.schemas.text.language import Text

P = ParamSpec("P")
R = TypeVar("R")

logger = logging.getLogger(__name__)


def in_flow() -> bool:
    """Whether a flow run is under way. Asking never imports Prefect, which takes seconds."""
    context = sys.modules.get("prefect.context")
    return bool(context and context.FlowRunContext.get())


def is_deployed() -> bool:
    """Whether a schedule or the UI started this run, or the one that it is part of."""
    return bool(os.environ.get("PREFECT__FLOW_RUN_ID"))


class Step(Generic[P, R]):
    """Says its name as it starts. `fn` is the bare function, for use inside another step."""

    def __init__(self, name: Text, function: Callable[P, R]) -> None:
        self.name, self.fn = name, function
        functools.update_wrapper(self, function)

    @overload
    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R: ...
    @overload
    def __call__(self, *args: Any, wait_for: list[Any]) -> R: ...
    def __call__(self, *args: Any, wait_for: Any = None, **kwargs: Any) -> R:
        if not in_flow():
            return self.fn(*args, **kwargs)
        return self._task(*map(_whole, args), wait_for=wait_for, **_each_whole(kwargs))

    def submit(self, *args: Any, **kwargs: Any) -> Any:
        return self._task.submit(*map(_whole, args), **_each_whole(kwargs))

    @functools.cached_property
    def _task(self) -> Any:
        """The warehouse is the only cache."""
        from prefect import Task
        from prefect.cache_policies import NO_CACHE

        @functools.wraps(self.fn)
        def announced(*args: P.args, **kwargs: P.kwargs) -> R:
            logger.info("- %s", self.name)
            return self.fn(*args, **kwargs)

        return Task(
            announced,
            name=self.name.en,
            task_run_name=lambda: str(self.name),
            cache_policy=NO_CACHE,
            persist_result=False,
        )


def step(name: Text) -> Callable[[Callable[P, R]], Step[P, R]]:
    return lambda function: Step(name, function)


def side_by_side(*calls: functools.partial[Any]) -> list[Any]:
    """The results of steps that do not need each other. A flow's task runner runs them at once.

    All have ended before a failure is raised, so that none is left writing.
    """
    if not in_flow():
        return [call() for call in calls]
    futures = [
        cast(Step[..., Any], call.func).submit(*call.args, **call.keywords) for call in calls
    ]
    for future in futures:
        future.wait()
    return [future.result() for future in futures]


def _each_whole(keywords: dict[str, Any]) -> dict[str, Any]:
    return {name: _whole(argument) for name, argument in keywords.items()}


def _whole(argument: Any) -> Any:
    """Prefect would search inside each argument, and draw an edge in the run's graph for any
    object that two steps happen to share, such as a year."""
    from prefect.utilities.annotations import opaque

    is_record = is_dataclass(argument) or isinstance(argument, BaseModel)
    return opaque(argument) if is_record else argument
