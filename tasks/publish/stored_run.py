"""A published run, read from its folder alone."""

import json
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from povo.schemas.manifest import FORMAT_VERSION, MANIFEST_FILE, Manifest
from povo.schemas.problems import DataError, Fault, UsageError
from povo.schemas.table import Table

_RUNS_LISTED = 3
_RESTORE = "Restore the run from a backup, or make it again."


@dataclass(frozen=True)
class StoredRun:
    folder: Path
    manifest: Manifest

    def read(self, table: Table) -> pl.DataFrame:
        path = self.folder / f"{table.name}.parquet"
        if not path.is_file():
            raise DataError(Fault("the run lacks this table.", _RESTORE, str(path)))
        try:
            return pl.read_parquet(path.read_bytes(), columns=table.dtypes.names())
        except pl.exceptions.PolarsError as error:
            raise DataError(Fault("the table is damaged.", _RESTORE, str(path))) from error


def open_run(name: str, out: Path) -> StoredRun:
    """The run that `name` means: `latest` or a run's id in `out`, or else a run's folder."""
    for folder in (out / name, out / "runs" / name, Path(name), Path(name) / "latest"):
        if (folder / MANIFEST_FILE).is_file():
            # Resolved once, so that a run which ends meanwhile cannot change `latest` under us.
            return StoredRun(folder.resolve(), _manifest(folder / MANIFEST_FILE))
    newest = sorted(path.parent.name for path in out.glob(f"runs/*/{MANIFEST_FILE}"))
    if not newest:
        raise UsageError(
            f"“{name}” is not a run's folder, and {out} holds no run. "
            "Make one with `povo run`, or give the right --out."
        )
    listed = ", ".join(reversed(newest[-_RUNS_LISTED:]))
    raise UsageError(f"“{name}” is not a run's folder, nor a run in {out}. The newest: {listed}.")


def _manifest(path: Path) -> Manifest:
    try:
        content = json.loads(path.read_bytes())
        if isinstance(content, dict) and content.get("format_version", 0) > FORMAT_VERSION:
            raise DataError(Fault("a newer Povo made this run.", "Upgrade Povo.", str(path)))
        return Manifest.model_validate(content)
    except (ValueError, TypeError) as error:
        cause = "this is not the manifest of an annual run, or it is damaged."
        raise DataError(Fault(cause, _RESTORE, str(path))) from error
