"""How a model of settings looks as a run form in the Prefect UI."""

from typing import Any

from pydantic import ConfigDict


def _as_form(schema: dict[str, Any]) -> None:
    """What must be given comes first, and what `povo serve` fills in comes last."""
    fields, required = schema["properties"], schema.get("required", ())
    order = sorted(
        fields, key=lambda name: (name not in required, name in ("language", "data", "out"))
    )
    for position, name in enumerate(order):
        fields[name]["position"] = position
        _optional_as_empty_box(fields[name])


def _optional_as_empty_box(field: dict[str, Any]) -> None:
    """The UI draws `int | None` as two tabs named "int" and "None"; an empty box says the same."""
    match field.get("anyOf"):
        case [{"type": "boolean"} as chosen, {"type": "null"} as unset]:
            # A switch has no empty position, so it keeps its tabs.
            chosen["title"], unset["title"] = "Choose", "Default"
        case [given, {"type": "null"}]:
            del field["anyOf"]
            field.pop("default", None)
            field.update(given | field)


FORM = ConfigDict(extra="forbid", json_schema_extra=_as_form)
