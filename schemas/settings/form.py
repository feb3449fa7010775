"""How a model of settings looks as a run form in the Prefect UI."""

from typing import Any

from pydantic import ConfigDict

from povo.schemas import TEXTS
from povo.schemas.text.language import Language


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


def labelled(key: str) -> dict[str, Any]:
    """A field's title and description: the two lines of its text in `[field]`."""
    title, description = TEXTS(f"field.{key}").en.split("\n")
    return {"title": title, "description": description}


def translate_form(fields: dict[str, Any], language: Language) -> None:
    """Put the `labelled` fields of a JSON schema into `language`."""
    texts = {text.en: text.in_language(language) for text in TEXTS.section("field").values()}
    for field in fields.values():
        field["title"], field["description"] = texts[
            f"{field['title']}\n{field['description']}"
        ].split("\n")
