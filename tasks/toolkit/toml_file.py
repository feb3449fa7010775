"""Read a TOML file that a user wrote."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic_core import ErrorDetails

from povo.schemas.problems import DataError, Fault, UsageError
from povo.schemas.text.language import Text, joined
from povo.schemas.text.reasons import validation_reason
from povo.tasks.toolkit import TEXTS

# A key of so many dotted parts takes the parser minutes, and gigabytes.
_ENDLESS_KEY = re.compile(r"(?:\.[^.,=\n]+){100}")


def read_toml(path: Path, kind: Text) -> dict[str, Any]:
    """The file's keys, or an error that calls it a `kind` file."""
    if not path.is_file():
        raise UsageError(TEXTS("toml.no_file", kind=kind, path=path))
    too_deep = DataError(TEXTS.fault("toml.too_deep").at(path.name))
    try:
        text = path.read_text(encoding="utf-8-sig")
        if _ENDLESS_KEY.search(text):
            raise too_deep
        return tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except UnicodeDecodeError as error:
        row = error.object[: error.start].count(b"\n") + 1
        raise DataError(TEXTS.fault("toml.encoding").at(path.name, row=row)) from error
    except tomllib.TOMLDecodeError as error:
        # Its message ends with the place, in brackets.
        reason, _, place = str(error).rpartition(" (")
        line = re.search(r"\d+", place)
        fault = TEXTS.fault("toml.invalid", error=reason)
        raise DataError(fault.at(path.name, row=int(line[0]) if line else None)) from error


def value_fault(details: ErrorDetails, fix: Text, place: Text) -> Fault:
    """What Pydantic found wrong at one key of the file."""
    found = details["input"]
    value = None if isinstance(found, dict | list) else str(found)[:80]
    return Fault(joined([validation_reason(details), "."], ""), fix, file=place, value=value)
