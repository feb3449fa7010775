"""Find and read a file's sidecar."""

from pathlib import Path

from pydantic import ValidationError

from povo.schemas.problems import DataError
from povo.schemas.settings.sidecar import SIDECAR_SUFFIX, Sidecar
from povo.schemas.text.language import joined
from povo.tasks.readers import TEXTS
from povo.tasks.toolkit.toml_file import read_toml, value_fault


def sidecar_path(path: Path) -> Path:
    return path.with_name(path.name + SIDECAR_SUFFIX)


def is_sidecar(path: Path) -> bool:
    """One whose file is gone is no sidecar, and is reported like any file that is not known."""
    described = path.name.removesuffix(SIDECAR_SUFFIX)
    return described != path.name and (path.parent / described).is_file()


def read_sidecar(path: Path) -> Sidecar:
    """What the sidecar of the file at `path` says, which is nothing if it has none."""
    if not (beside := sidecar_path(path)).is_file():
        return Sidecar()
    try:
        return Sidecar.model_validate(read_toml(beside, TEXTS("sidecar.kind")))
    except ValidationError as error:
        fix = TEXTS("sidecar.keys", keys=", ".join(Sidecar.model_fields))
        raise DataError(
            value_fault(found, fix, joined([beside.name, *map(str, found["loc"])], ", "))
            for found in error.errors()
        ) from None
