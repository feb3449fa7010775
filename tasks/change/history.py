"""Change the files of a data folder, keeping what was there so that the change can be undone."""

import filecmp
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import BaseModel, ValidationError

from povo.schemas.problems import UsageError
from povo.schemas.settings.sidecar import SIDECAR_SUFFIX
from povo.tasks.change import TEXTS
from povo.tasks.toolkit.folders import write_whole

# Hidden, so that no run reads it. An edit's record and the files that it took out share a stamp.
HISTORY = ".withdrawn"
_RECORD = ".edit"

Fate = Literal["added", "replaced", "withdrawn"]
# The new content of each name in the data folder, or None for a file to withdraw.
Files = Mapping[str, Path | None]


class Edit(BaseModel):
    at: datetime
    fates: dict[str, Fate]

    @property
    def stamp(self) -> str:
        return f"{self.at:%Y%m%dT%H%M%S%fZ}"

    def kept(self, data: Path, name: str) -> Path:
        """Where a file's earlier content is."""
        number = list(self.fates).index(name)
        return inside(data, f"{HISTORY}/{self.stamp}_{number}_{PurePosixPath(name).name}")

    def reversal(self, data: Path) -> Files:
        return {n: None if f == "added" else self.kept(data, n) for n, f in self.fates.items()}


def inside(data: Path, name: str) -> Path:
    """The path of `name`, unless a linked folder would lead a write out of the data folder."""
    path = data / name
    if not path.parent.resolve().is_relative_to(data.resolve()):
        raise UsageError(TEXTS("outside", name=name))
    return path


def fates(data: Path, files: Files) -> dict[str, Fate]:
    """What `files` would do to each name. A name that they leave as it is has no entry."""
    found: dict[str, Fate] = {}
    for name, new in files.items():
        old = inside(data, name)
        if not old.is_file():
            found |= {name: "added"} if new else {}
        elif new is None:
            found[name] = "withdrawn"
        elif not filecmp.cmp(old, new, shallow=False):
            found[name] = "replaced"
    return found


def apply(data: Path, files: Files) -> Edit:
    """The caller keeps runs away. The old files are safe before any is touched."""
    edit = Edit(at=datetime.now(UTC), fates=fates(data, files))
    record = inside(data, f"{HISTORY}/{edit.stamp}{_RECORD}")
    for name, fate in edit.fates.items():
        if fate != "added":
            write_whole(edit.kept(data, name), (data / name).read_bytes())
    write_whole(record, edit.model_dump_json(indent=2).encode())

    def order(name: str) -> bool:
        """A sidecar comes before its file and leaves after it, so no file is ever misread."""
        return name.endswith(SIDECAR_SUFFIX) == (files[name] is None)

    for name in sorted(edit.fates, key=order):
        if new := files[name]:
            write_whole(data / name, new.read_bytes())
        else:
            (data / name).unlink()
    return edit


def edits(data: Path) -> list[Edit]:
    """The newest first."""
    found = []
    for record in sorted((data / HISTORY).glob(f"*{_RECORD}"), reverse=True):
        with suppress(ValidationError):
            found.append(Edit.model_validate_json(record.read_bytes()))
    return found


def undoable(history: list[Edit]) -> list[Edit]:
    """Those whose files no later edit has touched."""
    touched: set[str] = set()
    found = []
    for edit in history:
        files = {name.removesuffix(SIDECAR_SUFFIX) for name in edit.fates}
        found += [edit] if touched.isdisjoint(files) else []
        touched |= files
    return found
