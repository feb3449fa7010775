"""Take turns on an output folder, and make results appear in it whole or not at all."""

import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from povo.tasks.toolkit import TEXTS

LOCK_FILE = ".lock"


@contextmanager
def holding(out: Path) -> Iterator[None]:
    """Wait until no other run uses `out`. The system frees the lock of a run that dies."""
    out.mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / LOCK_FILE)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        logging.getLogger(__name__).info(TEXTS("waiting", out=out))
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


@contextmanager
def publishing(out: Path, target: Path) -> Iterator[Path]:
    """Yield an empty folder that becomes `target` if the block ends well.

    The caller holds `out` (`holding`), so whatever lies in the staging
    folder was left by a run that died.
    """
    staging = out / ".staging"
    shutil.rmtree(staging, ignore_errors=True)
    draft = staging / "draft"
    draft.mkdir(parents=True)
    # An earlier version waits here while the new one moves in, and returns if that never happened.
    earlier = target.with_name(f".{target.name}.earlier")
    if earlier.exists() and not target.exists():
        earlier.rename(target)
    try:
        yield draft
        for path in (*draft.rglob("*"), draft):
            flush(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.rmtree(earlier, ignore_errors=True)
        if target.exists():
            target.rename(earlier)
        draft.rename(target)
        flush(target.parent)
        shutil.rmtree(earlier, ignore_errors=True)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def write_whole(path: Path, content: bytes) -> None:
    """The file has its old content or the new, whenever this stops. A link is replaced."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    try:
        draft.unlink(missing_ok=True)
        draft.write_bytes(content)
        flush(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    flush(path.parent)


def flush(path: Path) -> None:
    """Wait until a file, or a folder's list of names, is on the disk.

    Windows syncs only what is open for writing, and like some network drives, no folder.
    """
    if path.is_file():
        with path.open("rb+") as file:
            os.fsync(file.fileno())
        return
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
