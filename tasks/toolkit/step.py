"""The Prefect task that every step of a flow is."""

import functools
import logging
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any, ParamSpec, TypeVar

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.utilities.annotations import opaque
from pydantic import BaseModel

from povo.schemas.language import Text

P = ParamSpec("P")
R = TypeVar("R")

logger = logging.getLogger(__name__)


class Step(Task[P, R]):
    """A task that depends on the steps that returned its arguments, and on no others.

    Prefect would also search inside each argument, and draw an edge in the run's graph for any
    object that two steps happen to share, such as a year.
    """

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        whole: Any = [opaque(a) if is_dataclass(a) or isinstance(a, BaseModel) else a for a in args]
        return super().__call__(*whole, **kwargs)


def step(name: Text) -> Callable[[Callable[P, R]], Task[P, R]]:
    """Make a function a task that says its name as it starts. The warehouse is the only cache."""

    def decorate(function: Callable[P, R]) -> Task[P, R]:
        @functools.wraps(function)
        def announced(*args: P.args, **kwargs: P.kwargs) -> R:
            logger.info("- %s", name)
            return function(*args, **kwargs)

        return Step(
            announced,
            name=name.en,
            task_run_name=lambda: str(name),
            cache_policy=NO_CACHE,
            persist_result=False,
        )

    return decorate
