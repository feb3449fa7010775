"""The downloaded files in a data folder, and the record of where each came from."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import Literal

import httpx
from filelock import FileLock
from pydantic import TypeAdapter, ValidationError

from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.download import RECORD_FILE, DownloadRecord
from povo.schemas.settings.sample import SAMPLE_MARKER
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Text
from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import Source
from povo.tasks.download.server import FetchError
from povo.tasks.readers.files import data_files, read_file
from povo.tasks.readers.reading import table_name
from povo.tasks.toolkit.checksum import file_hash

Status = Literal["new", "updated", "unchanged"]

# Hidden, so that no run reads the files that IBGE has replaced.
VERSIONS = ".versions"
# The replies of the tables that are not whole yet.
PIECES = ".pieces"
DOWNLOAD_LOCK = ".download.lock"
_RECORD = TypeAdapter(dict[str, DownloadRecord])


class WrongTableError(FetchError):
    """What arrived cannot be read as the table that was wanted."""


class Store:
    """A data folder that this process alone downloads into. Names are relative to it."""

    def __init__(self, data: Path, staging: Path) -> None:
        self._data = data
        self._staging = staging
        self._records = read_record(data)
        self._pieces = data / PIECES

    def downloaded(self, source: Source, year: int | None) -> list[str]:
        """The source's files of that year, or of any, that were downloaded and are as they came."""
        place = source.local(year or "*")
        names = (
            n for n in self._records if fnmatchcase(n, f"{place}/*" if source.names else place)
        )
        return [n for n in names if source.expects(PurePosixPath(n).name) and self.intact(n)]

    def not_downloaded(self) -> dict[str, Path]:
        """The folder's other files, by name."""
        paths = {path.relative_to(self._data).as_posix(): path for path in data_files(self._data)}
        return {name: path for name, path in paths.items() if not self.intact(name)}

    def path(self, name: str) -> Path:
        return self._data / name

    def was_downloaded(self, name: str) -> bool:
        return name in self._records

    def piece(self, key: str) -> bytes | None:
        path = self._pieces / key
        return path.read_bytes() if path.exists() else None

    def forget_pieces(self, prefix: str) -> None:
        for path in self._pieces.glob(f"{prefix}*"):
            path.unlink()

    def keep_piece(self, key: str, content: bytes) -> None:
        self._pieces.mkdir(exist_ok=True)
        self._drafted(key, content).replace(self._pieces / key)

    def conditions(self, name: str, url: str) -> dict[str, str]:
        """Headers that ask for `url` only if it differs from the copy held."""
        held = self.intact(name)
        if held is None or held.url != url:
            return {}
        headers = {"If-None-Match": held.etag, "If-Modified-Since": held.last_modified}
        return {header: value for header, value in headers.items() if value and value.isascii()}

    def keep(
        self, name: str, content: bytes, table: Table, url: str, headers: httpx.Headers
    ) -> Status:
        """Put `content` in place in one step, provided that it reads as `table`."""
        target, held = self._data / name, self.intact(name)
        # Under its own name, since readers take facts from it.
        draft = self._drafted(target.name, content)
        sha256 = file_hash(draft)
        origin = {
            "url": url,
            "etag": headers.get("ETag"),
            "last_modified": headers.get("Last-Modified"),
        }
        if held and held.sha256 == sha256:
            self._remember(name, held.model_copy(update=origin))
            return "unchanged"
        rows = _rows_of(table, draft)
        if held and rows < held.rows:
            raise FetchError(
                TEXTS(
                    "failure.fewer_rows", name=target.name, rows=rows, held=held.rows, path=target
                )
            )
        status: Status = "updated" if target.exists() else "new"
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists():
            self._keep_version(name)
        draft.replace(target)
        now = datetime.now(UTC).replace(microsecond=0)
        self._remember(name, DownloadRecord(downloaded_at=now, sha256=sha256, rows=rows, **origin))
        return status

    def _keep_version(self, name: str) -> None:
        """Copy the file that is about to be replaced to a folder named for its time and hash."""
        path = self._data / name
        saved = datetime.fromtimestamp(path.stat().st_mtime, UTC)
        version = self._data / VERSIONS / f"{saved:%Y%m%dT%H%M%SZ}-{file_hash(path)[:8]}" / name
        version.parent.mkdir(parents=True, exist_ok=True)
        self._drafted(".version", path.read_bytes()).replace(version)

    def intact(self, name: str) -> DownloadRecord | None:
        """The file's record, unless the file has since been deleted or altered."""
        record, path = self._records.get(name), self._data / name
        return record if record and path.is_file() and file_hash(path) == record.sha256 else None

    def _remember(self, name: str, record: DownloadRecord) -> None:
        self._records[name] = record
        content = _RECORD.dump_json(dict(sorted(self._records.items())), indent=2)
        self._drafted(RECORD_FILE, content).replace(self._data / RECORD_FILE)

    def _drafted(self, name: str, content: bytes) -> Path:
        draft = self._staging / name
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        return draft


def status_text(status: str) -> Text:
    return TEXTS(f"status.{status}")


@contextmanager
def open_store(data: Path) -> Iterator[Store]:
    """Wait for any other download into `data`. Drafts are hidden, so a run never reads them."""
    if (data / SAMPLE_MARKER).exists():
        raise UsageError(TEXTS("sample", data=data))
    staging = data / ".partial"
    data.mkdir(parents=True, exist_ok=True)
    with FileLock(data / DOWNLOAD_LOCK):
        staging.mkdir(exist_ok=True)
        try:
            yield Store(data, staging)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def read_record(data: Path) -> dict[str, DownloadRecord]:
    """Each file's record. Without a usable record, every file is simply fetched again."""
    try:
        return _RECORD.validate_json((data / RECORD_FILE).read_bytes())
    except (FileNotFoundError, ValidationError):
        return {}


def _rows_of(table: Table, path: Path) -> int:
    wanted = {"name": path.name, "table": table_name(table)}
    try:
        readings = read_file(path, path.name)
    except DataError as error:
        cause = error.faults[0].cause
        raise WrongTableError(TEXTS("failure.unreadable", cause=cause, **wanted)) from error
    rows = sum(reading.rows.height for reading in readings if reading.table is table)
    if not rows:
        raise WrongTableError(TEXTS("failure.other_table", **wanted))
    return rows
