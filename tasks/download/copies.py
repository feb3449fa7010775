"""Copies of a source's file that someone saved by hand or uploaded, anywhere in the data folder."""

from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cache, cached_property
from pathlib import Path, PurePosixPath

import polars as pl

from povo.demography.geography import CODE, municipality_of, state_of
from povo.schemas.problems import DataError
from povo.schemas.states import STATES
from povo.tasks.download.catalogue import Source
from povo.tasks.download.store import Store
from povo.tasks.readers.files import read_file
from povo.tasks.readers.reading import Reading


class Copies:
    """Each file is read at most once, and only when it is asked about."""

    def __init__(self, store: Store) -> None:
        self._store, self._readings = store, cache(_readings)

    @cached_property
    def _files(self) -> dict[str, Path]:
        return self._store.not_downloaded()

    def named(self, source: Source, year: int | None) -> list[str]:
        """The readable files that bear the publisher's name for it, or Povo's."""
        stem = PurePosixPath(source.local(year or "*")).stem
        # A browser adds to the name of a file that it saves twice.
        patterns = [f"{pattern.rstrip('*')}*".lower() for pattern in source.names or [stem]]
        return [
            name
            for name, path in self._files.items()
            if any(fnmatchcase(path.name.lower(), pattern) for pattern in patterns)
            and any(
                not year or str(year) in name or _rows(reading, source, year).height
                for reading in self._readings(path)
                if reading.table is source.holds
            )
        ]

    def exist(self, source: Source, year: int | None) -> bool:
        """Whether the folder has the file, or under any name its table for the whole country.

        With no `year`, that of any year will do.
        """
        if self._store.downloaded(source, year) or self.named(source, year):
            return True
        return any(
            _is_national(_rows(reading, source, year))
            for path in self._files.values()
            for reading in self._readings(path)
            if reading.table is source.holds
        )

    def municipalities(self, source: Source) -> set[int]:
        """The codes in the source's files, downloaded or saved by hand."""
        names = [*self._store.downloaded(source, None), *self.named(source, None)]
        return {
            code
            for name in names
            for reading in self._readings(self._store.path(name))
            if reading.table is source.holds
            for code in reading.rows[CODE].drop_nulls()
        }


def _readings(path: Path) -> list[Reading]:
    with suppress(DataError):
        return read_file(path, path.name)
    return []


def _rows(reading: Reading, source: Source, year: int | None) -> pl.DataFrame:
    """Those that the source's file of that year would give."""
    rows = reading.rows
    for column, values in source.marks.items():
        given = pl.col(column)
        rows = rows.filter(given.is_in(values) if values else given.is_not_null())
    dated_by = next((name for name in ("revision", "year") if name in rows), None)
    if dated_by and year:
        return rows.filter(pl.col(dated_by) == year)
    return rows.filter(pl.col(dated_by) >= source.since) if dated_by and source.since else rows


def _is_national(rows: pl.DataFrame) -> bool:
    """A few corrected rows are no copy of a publication."""
    if "district_code" in rows:
        rows = rows.with_columns(municipality_of(pl.col("district_code")).alias(CODE))
    states = rows["state_code"] if "state_code" in rows else rows.select(state_of(CODE)).to_series()
    return set(STATES) <= set(states.unique())
