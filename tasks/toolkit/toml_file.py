"""Read a TOML file that a user wrote."""

import tomllib
from pathlib import Path
from typing import Any

from povo.schemas.problems import DataError, Fault, UsageError


def read_toml(path: Path, kind: str) -> dict[str, Any]:
    """The file's keys, or an error that calls it a `kind` file."""
    if not path.is_file():
        raise UsageError(f"There is no {kind} file at {path}.")
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        fix = "Correct it, and save it as UTF-8 text."
        raise DataError(Fault(f"this is not TOML: {error}.", fix, path.name)) from error
