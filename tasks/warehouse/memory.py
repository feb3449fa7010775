"""Let the warehouse remember work, for as long as its inputs and its code stay the same."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from povo.tasks.toolkit.checksum import digest


def code_digest(files: Iterable[Path]) -> str:
    return digest("".join(path.read_text(encoding="utf-8") for path in sorted(files)))


def once(
    connection: DuckDBPyConnection, name: str, depends_on: object, work: Callable[[], Any]
) -> Any:
    """What `work` gave, as JSON keeps it, when it last succeeded on the same `depends_on`."""
    key = [name, digest(repr(depends_on))]
    found = connection.execute(
        "SELECT outcome FROM remembered WHERE name = ? AND digest = ?", key
    ).fetchall()
    if found:
        return json.loads(found[0][0])
    outcome = work()
    connection.execute("DELETE FROM remembered WHERE name = ?", [name])
    connection.execute("INSERT INTO remembered VALUES (?, ?, ?)", [*key, json.dumps(outcome)])
    return outcome
