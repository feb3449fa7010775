"""The names that stand for a run: `latest`, and `editions/<year>`."""

import filecmp
import os
import shutil
from pathlib import Path

from povo.schemas.problems import DataError
from povo.tasks.publish import TEXTS
from povo.tasks.publish.stored_run import original_of
from povo.tasks.toolkit.folders import flush


def point(name: Path, run: Path) -> None:
    """Make `name` a relative link to `run`, in one step. Where there are no links, a copy of it.

    A copy takes two renames, between which the name is missing but never half there.
    """
    name.parent.mkdir(exist_ok=True)
    new, old = (name.with_name(f".{name.name}.{part}") for part in ("new", "old"))
    for leftover in (new, old):
        _remove(leftover)
    try:
        new.symlink_to(os.path.relpath(run, name.parent), target_is_directory=True)
    except (OSError, NotImplementedError):
        # Not `copytree`, which also sets permissions: FAT and some network drives have none.
        new.mkdir()
        for path in run.iterdir():
            if path.is_file():
                flush(shutil.copyfile(path, new / path.name))
    try:
        if name.exists() and not name.is_symlink() and not _is_plain_copy(name):
            # It holds something that no run does.
            name.rename(name.with_name(f"{name.name}-before-{run.name}"))
        try:
            new.replace(name)
        except OSError:
            name.replace(old)
            new.replace(name)
    except PermissionError:
        raise DataError(TEXTS.fault("stored.in_use", run=run).at(name)) from None
    flush(name.parent)
    _remove(old)


def _is_plain_copy(folder: Path) -> bool:
    original = original_of(folder)
    if original is None or original == folder.resolve():
        return False
    names = [path.name for path in folder.iterdir()]
    return filecmp.cmpfiles(folder, original, names, shallow=False)[0] == names


def _remove(path: Path) -> None:
    if path.is_symlink():
        path.unlink()
    else:
        shutil.rmtree(path, ignore_errors=True)
