"""What IBGE has changed since the weekly watch last published an estimate.

The comparison is with the last estimate, not the last download. So a change stays pending
while its estimate fails, and one that `povo download` fetched first is not missed.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from povo.tasks.download import TEXTS
from povo.tasks.download.store import read_record
from povo.tasks.toolkit.artifacts import show_list
from povo.tasks.toolkit.step import step

STATE_FILE = ".watch.json"
_RELEASE = re.compile(r"/official/(\d{4})/")
_HASHES = TypeAdapter(dict[str, str])


@dataclass(frozen=True)
class Changes:
    # The SHA-256 of every downloaded file, by name.
    hashes: dict[str, str]
    # Those that no estimate of the watch has seen yet.
    files: list[str]
    # The years of the releases among them. None at the first look, when every file is new.
    releases: set[int]


@step(TEXTS("step.compare"))
def find_changes(data: Path, out: Path) -> Changes:
    hashes = {name: record.sha256 for name, record in read_record(data).items()}
    try:
        estimated = _HASHES.validate_json((out / STATE_FILE).read_bytes())
    except (FileNotFoundError, ValidationError):
        estimated = {}
    files = [name for name, sha256 in hashes.items() if estimated.get(name) != sha256]
    show_list("changes", TEXTS("artifact.changes"), files or [TEXTS("artifact.no_changes")])
    releases = {int(found[1]) for name in files if (found := _RELEASE.search(name))}
    return Changes(hashes, files, releases if estimated else set())


@step(TEXTS("step.remember"))
def remember(changes: Changes, out: Path) -> None:
    """A write cut short reads as no memory at all, which only costs one more estimate."""
    (out / STATE_FILE).write_bytes(_HASHES.dump_json(changes.hashes, indent=2))
