"""A published run, read from its folder alone."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from povo.schemas.manifest import FORMAT_VERSION, MANIFEST_FILE, Manifest
from povo.schemas.problems import DataError, UsageError
from povo.schemas.tables.table import Table
from povo.tasks.publish import TEXTS

_RUNS_LISTED = 3


@dataclass(frozen=True)
class StoredRun:
    folder: Path
    manifest: Manifest

    def read(self, table: Table) -> pl.DataFrame:
        """A table or an optional column that is newer than the run is empty."""
        path = self.folder / f"{table.name}.parquet"
        if table.name not in self.manifest.tables:
            return table.empty()
        if not path.is_file():
            raise DataError(TEXTS.fault("stored.no_table").at(path))
        try:
            rows = pl.read_parquet(path.read_bytes())
            newer = {c.name: c.dtype for c in table.values if c.nullable and c.name not in rows}
            nulls = (pl.lit(None, dtype).alias(name) for name, dtype in newer.items())
            return rows.with_columns(nulls).select(table.dtypes.names())
        except pl.exceptions.PolarsError as error:
            raise DataError(TEXTS.fault("stored.damaged_table").at(path)) from error


def open_run(name: str, out: Path, anywhere: bool = True) -> StoredRun:
    """The run that `name` means in `out`: `latest`, an edition or an id. Or else a folder."""
    inside = (out / name, out / "editions" / name, out / "runs" / name)
    for folder in (*inside, *(Path(name), Path(name) / "latest") * anywhere):
        if (folder / MANIFEST_FILE).is_file():
            # Resolved once, so that a run which ends meanwhile cannot change `latest` under us.
            folder = original_of(folder) or folder
            return StoredRun(folder, _manifest(folder / MANIFEST_FILE))
    newest = sorted(path.parent.name for path in out.glob(f"runs/*/{MANIFEST_FILE}"))
    if not newest:
        raise UsageError(TEXTS("stored.no_runs", name=name, out=out))
    listed = ", ".join(reversed(newest[-_RUNS_LISTED:]))
    raise UsageError(TEXTS("stored.unknown", name=name, out=out, newest=listed))


def stored_runs(out: Path) -> list[StoredRun]:
    """The runs in `out` that can be opened, the newest first."""
    runs = []
    for path in out.resolve().glob(f"runs/*/{MANIFEST_FILE}"):
        with suppress(DataError, OSError):
            runs.append(StoredRun(path.parent, _manifest(path)))
    return sorted(runs, key=lambda run: run.manifest.created, reverse=True)


def original_of(folder: Path) -> Path | None:
    """The folder in `runs` of which this is a link or a copy, or else itself. None if no run."""
    folder = folder.resolve()
    try:
        run_id = _manifest(folder / MANIFEST_FILE).run_id
    except (DataError, OSError):
        return None
    out = folder.parents[1] if folder.parent.name == "editions" else folder.parent
    original = out / "runs" / run_id
    return original if (original / MANIFEST_FILE).is_file() else folder


def _manifest(path: Path) -> Manifest:
    try:
        content = json.loads(path.read_bytes())
        if isinstance(content, dict) and content.get("format_version", 0) > FORMAT_VERSION:
            raise DataError(TEXTS.fault("stored.newer").at(path))
        return Manifest.model_validate(content)
    except (ValueError, TypeError) as error:
        raise DataError(TEXTS.fault("stored.bad_manifest").at(path)) from error
