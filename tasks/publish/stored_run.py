"""A published run, read from its folder alone."""

import json
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from povo.schemas.manifest import FORMAT_VERSION, MANIFEST_FILE, Manifest
from povo.schemas.problems import DataError, UsageError
from povo.schemas.table import Table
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


def open_run(name: str, out: Path) -> StoredRun:
    """The run that `name` means: `latest` or a run's id in `out`, or else a run's folder."""
    for folder in (out / name, out / "runs" / name, Path(name), Path(name) / "latest"):
        if (folder / MANIFEST_FILE).is_file():
            # Resolved once, so that a run which ends meanwhile cannot change `latest` under us.
            return StoredRun(folder.resolve(), _manifest(folder / MANIFEST_FILE))
    newest = sorted(path.parent.name for path in out.glob(f"runs/*/{MANIFEST_FILE}"))
    if not newest:
        raise UsageError(TEXTS("stored.no_runs", name=name, out=out))
    listed = ", ".join(reversed(newest[-_RUNS_LISTED:]))
    raise UsageError(TEXTS("stored.unknown", name=name, out=out, newest=listed))


def _manifest(path: Path) -> Manifest:
    try:
        content = json.loads(path.read_bytes())
        if isinstance(content, dict) and content.get("format_version", 0) > FORMAT_VERSION:
            raise DataError(TEXTS.fault("stored.newer").at(path))
        return Manifest.model_validate(content)
    except (ValueError, TypeError) as error:
        raise DataError(TEXTS.fault("stored.bad_manifest").at(path)) from error
