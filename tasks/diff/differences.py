"""Set two runs side by side: how each was made, and then what came out."""

from collections.abc import Mapping
from typing import Any

from povo.schemas.manifest import Manifest
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import UNKNOWN, Language, Wording
from povo.tasks.diff import TEXTS
from povo.tasks.diff.figures import changed_figures, yearly_figures
from povo.tasks.publish.stored_run import StoredRun

_HASH_SHOWN = 12


def differences(before: StoredRun, after: StoredRun, language: Language) -> list[str]:
    """The lines to print."""
    say, old, new = TEXTS.wording(language), before.manifest, after.manifest
    is_yearly = old.settings["edition"] != new.settings["edition"]
    sections = {
        **({"yearly": yearly_figures(before, after, say)} if is_yearly else {}),
        "inputs": _changed_inputs(old, new, say),
        "settings": _changed_values(_settings(old), _settings(new), say),
        "basis": _changed_values(old.basis.model_dump(), new.basis.model_dump(), say),
        "warnings": _changed_warnings(old, new, say),
        **({} if is_yearly else {"figures": changed_figures(before, after, say)}),
    }
    lines = [say("before", run=_title(old, say)), say("after", run=_title(new, say)), ""]
    for name, changes in sections.items():
        heading = say(f"heading.{name}")
        lines += [f"{heading}:" if changes else say("same", heading=heading)]
        lines += [f"  {change}" for change in changes]
    return lines


def _title(manifest: Manifest, say: Wording) -> str:
    labels = [say("edition", edition=manifest.settings["edition"])]
    labels += [say("sample")] if manifest.sample else []
    labels += [say("scenario", name=manifest.scenario)] if manifest.scenario else []
    return f"{manifest.run_id} ({', '.join(labels)})"


def _changed_inputs(before: Manifest, after: Manifest, say: Wording) -> list[str]:
    """Files are known by their content, so one that was only renamed is not taken for new."""
    old, new = ({file.name: file.sha256 for file in run.inputs} for run in (before, after))
    gone = [name for name in old if name not in new]
    lines = []
    for name, content in new.items():
        if name in old:
            if content != old[name]:
                hashes = {"old": old[name][:_HASH_SHOWN], "new": content[:_HASH_SHOWN]}
                lines.append(say("input.changed", name=name, **hashes))
        elif former := next((other for other in gone if old[other] == content), None):
            gone.remove(former)
            lines.append(say("input.renamed", old=former, new=name))
        else:
            lines.append(say("input.added", name=name))
    return lines + [say("input.removed", name=name) for name in gone]


def _settings(manifest: Manifest) -> dict[str, Any]:
    """By their options' names. Where a run was written has no bearing on it."""
    # A run made before the open age could be chosen has the default one.
    settings = {"open_age": RunSettings.model_fields["open_age"].default} | manifest.settings
    options = {f"--{name.replace('_', '-')}": value for name, value in settings.items()}
    return {"povo": manifest.version, **options, "--out": None}


def _changed_values(old: Mapping[str, Any], new: Mapping[str, Any], say: Wording) -> list[str]:
    def shown(value: object) -> str:
        items = value if isinstance(value, list) else [value]
        return say.listing([item for item in items if item is not None]) or UNKNOWN

    return [
        f"{name}: {shown(old.get(name))} → {shown(new.get(name))}"
        for name in {**old, **new}
        if old.get(name) != new.get(name)
    ]


def _changed_warnings(before: Manifest, after: Manifest, say: Wording) -> list[str]:
    old, new = before.warnings_in(say.language), after.warnings_in(say.language)
    return [
        *(say("warning.gone", text=text) for text in old if text not in new),
        *(say("warning.new", text=text) for text in new if text not in old),
    ]
