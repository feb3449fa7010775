"""Keep the paths that reach a deployment, from its form or the API, inside the operator's folders.

`povo serve` names those folders in the environment; a worker's operator sets the same variables.
"""

import os
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from povo.schemas.problems import UsageError

Settings = TypeVar("Settings", bound=BaseModel)

DATA_VARIABLE = "POVO_DATA"
OUT_VARIABLE = "POVO_OUT"


def confined(settings: Settings) -> Settings:
    """`settings` with every path absolute and inside its folder, or a `UsageError`.

    A folder left at its default is the configured one. A relative path starts from the output
    folder for `out`, and from the data folder for anything else.
    """
    if not os.environ.get(OUT_VARIABLE):
        raise UsageError(
            f"This worker has no output folder. Start it with {OUT_VARIABLE} and "
            f"{DATA_VARIABLE} set to the absolute paths of its output and data folders."
        )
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
        raise UsageError(f"{str(path)!r} is not a usable path: {error}.") from error
    if not resolved.is_relative_to(folder):
        raise UsageError(f"“{path}” is outside {folder}. Use a path inside that folder.")
    return resolved
