"""Brazil's annual population estimates: `estimate` makes a run, and `open_run` opens one."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from povo.flows.notebook import estimate, open_run

__all__ = ["estimate", "open_run"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that the `povo` command starts quickly."""
    if name in __all__:
        return getattr(import_module("povo.flows.notebook"), name)
    raise AttributeError(name)


def __dir__() -> list[str]:
    return __all__
