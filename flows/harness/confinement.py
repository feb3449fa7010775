"""Keep the paths that reach a deployment, from its form or the API, inside the operator's folders.

`povo serve` names those folders in the environment; a worker's operator sets the same variables.
"""

import os
from pathlib import Path
from typing import Any, TypeVar

from povo.flows import TEXTS
from povo.schemas.problems import UsageError
from povo.schemas.settings.run import FlowSettings
from povo.schemas.settings.serve import (
    DATA_VARIABLE,
    OUT_VARIABLE,
)
from povo.schemas.text.reasons import system_reason

Settings = TypeVar("Settings", bound=FlowSettings)


def confined(settings: Settings) -> Settings:
    """`settings` with every path absolute and inside its folder, or a `UsageError`.

    A folder left at its default is the configured one. A relative path starts from the output
    folder for `out`, and from the data folder for anything else.
    """
    if not os.environ.get(OUT_VARIABLE):
        raise UsageError(TEXTS("path.no_out", out=OUT_VARIABLE, data=DATA_VARIABLE))
    out = Path(os.environ[OUT_VARIABLE]).resolve()
    named_data = os.environ.get(DATA_VARIABLE)
    data = Path(named_data or "data").resolve()

    update: dict[str, Any] = {}
    for name, value in settings:
        is_default = value == type(settings).model_fields[name].default
        if name == "out":
            update[name] = out if is_default else _inside(value, out)
        elif name == "data" and is_default:
            # Only an operator who named no data folder can be given the sample.
            update[name] = data if named_data else value
        else:
            update[name] = _confined_value(value, data)
    return settings.model_copy(update=update)


def _confined_value(value: object, data: Path) -> object:
    if isinstance(value, Path):
        return _inside(value, data)
    if isinstance(value, str) and value.strip().lower().endswith(".toml"):
        return str(_inside(Path(value.strip()), data))  # A study takes a place or a file.
    if isinstance(value, list):
        return [_confined_value(item, data) for item in value]
    return value


def _inside(path: Path, folder: Path) -> Path:
    try:
        resolved = (folder / path).resolve()
    except (ValueError, RuntimeError, OSError) as error:
        raise UsageError(
            TEXTS("path.unusable", path=str(path), reason=system_reason(error))
        ) from error
    if not resolved.is_relative_to(folder):
        raise UsageError(TEXTS("path.outside", path=path, folder=folder))
    return resolved
