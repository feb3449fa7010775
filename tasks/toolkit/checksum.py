"""The hash by which Povo knows a file's content."""

import hashlib
from pathlib import Path


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(text: str) -> str:
    """A short name for a text, to tell whether it has changed."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]
