"""A change to the data folder that waits in a hidden folder until it is checked and confirmed."""

import re
import secrets
import shutil
import time
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import BaseModel, ValidationError

from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.sample import SAMPLE_MARKER
from povo.schemas.settings.sidecar import SIDECAR_SUFFIX, Sidecar
from povo.schemas.tables.outputs import RUN_LABELS
from povo.tasks.change import TEXTS
from povo.tasks.change.history import Edit, Files, inside
from povo.tasks.change.sidecar_form import as_toml
from povo.tasks.readers.files import data_files
from povo.tasks.readers.sidecars import read_sidecar, sidecar_path
from povo.tasks.toolkit.folders import write_whole
from povo.tasks.warehouse.data_folder import input_files
from povo.tasks.warehouse.database import WAREHOUSE_FILE

_DRAFTS, _PLAN = ".drafts", "plan"
_KEPT_SECONDS = 24 * 3600
# Room is left for a sidecar's ending and the stamp of a withdrawn file.
_LONGEST_NAME_BYTES = 200
# Either would make a run pass over its folder, and the last would call real figures made up.
_RESERVED = (WAREHOUSE_FILE, f"{RUN_LABELS.name}.parquet", SAMPLE_MARKER.lower())

Purpose = Literal["upload", "describe", "withdraw", "undo"]


class Plan(BaseModel):
    purpose: Purpose
    # The file that it is about.
    subject: str
    # Every name that it may change. One with no copy in the draft is withdrawn.
    names: list[str] = []


@dataclass(frozen=True)
class Draft:
    """It holds each of its files together with its sidecar, since readers find one by the other."""

    data: Path
    token: str
    plan: Plan

    @property
    def home(self) -> Path:
        return inside(self.data, f"{_DRAFTS}/{self.token}")

    @property
    def folder(self) -> Path:
        """Its files, laid out as in the data folder."""
        return self.home / "files"

    @property
    def files(self) -> Files:
        paths = {name: self.folder / name for name in self.plan.names}
        return {name: path if path.is_file() else None for name, path in paths.items()}

    def put(self, name: str, content: bytes | None) -> None:
        """Give a file, or with None withdraw it. Its partner comes along as it is."""
        file = name.removesuffix(SIDECAR_SUFFIX)
        for part in (file, file + SIDECAR_SUFFIX):
            if part not in self.plan.names:
                self.plan.names.append(part)
                if part != name and inside(self.data, part).is_file():
                    write_whole(self.folder / part, (self.data / part).read_bytes())
        if content is None:
            (self.folder / name).unlink(missing_ok=True)
        else:
            write_whole(self.folder / name, content)
        write_whole(self.home / _PLAN, self.plan.model_dump_json().encode())

    def sidecar(self, name: str) -> Sidecar:
        """What a file's sidecar would say. One that cannot be read says nothing."""
        with suppress(DataError):
            return read_sidecar((self.folder if name in self.plan.names else self.data) / name)
        return Sidecar()

    def describe(self, name: str, sidecar: Sidecar) -> None:
        self.put(name + SIDECAR_SUFFIX, as_toml(sidecar).encode() or None)

    def discard(self) -> None:
        shutil.rmtree(self.home, ignore_errors=True)


def files_of(data: Path) -> dict[str, Path]:
    """The input files, of a folder that may be empty."""
    return input_files(data) if data_files(data) else {}


def upload(data: Path, given_name: str, content: bytes, replaces: str = "") -> Draft:
    """It takes the place of the file that it `replaces`, or else of one that has its name."""
    name, present = _usable(given_name), files_of(data)
    namesakes = [file for file in present if PurePosixPath(file).name == name]
    if replaces:
        _require_present(data, replaces)
    elif len(namesakes) == 1:
        (replaces,) = namesakes
    name = PurePosixPath(replaces).with_name(name).as_posix() if replaces else name
    if inside(data, name).is_dir():
        raise UsageError(TEXTS("name.folder", name=name))

    draft = _new(data, "upload", name)
    # How the old file was laid out may still hold. What was said of its figures does not.
    layout = draft.sidecar(replaces or name).model_copy(
        update={"wins": False, "year": None, "accepted": []}
    )
    if replaces and replaces != name:
        _take_out(draft, replaces)
    draft.put(name, content)
    draft.describe(name, layout)
    if name not in [path.relative_to(draft.folder).as_posix() for path in data_files(draft.folder)]:
        draft.discard()
        raise UsageError(TEXTS("name.hidden", name=name))
    return draft


def description(data: Path, name: str) -> Draft:
    """A draft in which to change the sidecar of a file that is in the folder."""
    _require_present(data, name)
    draft = _new(data, "describe", name)
    draft.put(name, (data / name).read_bytes())
    return draft


def withdrawal(data: Path, name: str) -> Draft:
    _require_present(data, name)
    draft = _new(data, "withdraw", name)
    _take_out(draft, name)
    return draft


def reversal(data: Path, edit: Edit) -> Draft:
    files = edit.reversal(data)
    restored = [name for name, kept in files.items() if kept] or list(files)
    draft = _new(data, "undo", restored[0].removesuffix(SIDECAR_SUFFIX))
    for name, kept in files.items():
        draft.put(name, kept.read_bytes() if kept else None)
    return draft


def open_draft(data: Path, token: str) -> Draft:
    with suppress(FileNotFoundError, ValidationError):
        if re.fullmatch("[0-9a-f]+", token):
            plan = Plan.model_validate_json((data / _DRAFTS / token / _PLAN).read_bytes())
            return Draft(data, token, plan)
    raise UsageError(TEXTS("no_draft"))


def _new(data: Path, purpose: Purpose, subject: str) -> Draft:
    draft = Draft(data, secrets.token_hex(8), Plan(purpose=purpose, subject=subject))
    for abandoned in draft.home.parent.glob("*"):
        if time.time() - abandoned.stat().st_mtime > _KEPT_SECONDS:
            shutil.rmtree(abandoned, ignore_errors=True)
    return draft


def _take_out(draft: Draft, name: str) -> None:
    draft.put(name, None)
    if sidecar_path(draft.data / name).is_file():
        draft.put(name + SIDECAR_SUFFIX, None)


def _require_present(data: Path, name: str) -> None:
    """A form names only input files. Without its marker, the sample would pass for real."""
    if name not in files_of(data) or PurePosixPath(name).name == SAMPLE_MARKER:
        raise UsageError(TEXTS("name.absent", name=name))
    inside(data, name)


def _usable(given: str) -> str:
    """The name as a plain file's: never a path, a drive, or one that Povo gives a meaning."""
    name = unicodedata.normalize("NFC", given).strip()
    if not name:
        raise UsageError(TEXTS("name.none"))
    is_printable = all(unicodedata.category(letter)[0] != "C" for letter in name)
    if not is_printable or {*"/\\:"} & {*name} or len(name.encode()) > _LONGEST_NAME_BYTES:
        raise UsageError(TEXTS("name.unusable", name=ascii(name) if not is_printable else name))
    if name.startswith(".") or name.endswith(".") or name.lower() in _RESERVED:
        raise UsageError(TEXTS("name.hidden", name=name))
    if name.lower().endswith(SIDECAR_SUFFIX):
        raise UsageError(TEXTS("name.sidecar", name=name))
    return name
