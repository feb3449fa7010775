"""Bring the data folder into the warehouse: each file whose content it does not hold yet."""

import inspect
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from duckdb import DuckDBPyConnection

from povo.demography import calendar, geography
from povo.schemas import states
from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.sample import SAMPLE_MARKER
from povo.schemas.settings.sidecar import Sidecar
from povo.schemas.tables import table
from povo.schemas.text.language import Text
from povo.tasks.readers.files import PLAIN_TABLES, read_file
from povo.tasks.readers.folder import Folder, finished, needs_folder
from povo.tasks.readers.reading import Reading
from povo.tasks.readers.sidecars import is_sidecar, read_sidecar
from povo.tasks.toolkit import lists, validate
from povo.tasks.toolkit.checksum import digest, file_hash
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse import TEXTS, sources
from povo.tasks.warehouse.data_folder import (
    default_folder,
    folder_or_sample,
    input_files,
    named_revisions,
)
from povo.tasks.warehouse.database import Warehouse
from povo.tasks.warehouse.memory import code_digest
from povo.tasks.warehouse.sources import Source


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """A warehouse that holds the data folder, and the faults of the files that it refused."""

    warehouse: Warehouse
    # None for the built-in sample.
    folder: Path | None
    is_sample: bool
    faults: tuple[Fault, ...]
    # The hash of each sidecar, by its name.
    sidecars: dict[str, str]
    # The same for the projections that the edition cannot use, and that were not read.
    unread: dict[str, str]
    # What each file's sidecar says, by the file's name.
    said: dict[str, Sidecar]
    # What the files that need no others say, if some did need them.
    known: Folder | None
    notices: tuple[Text, ...] = ()


@step(TEXTS("step.ingest"))
def ingest(
    warehouse: Warehouse,
    data: Path | None,
    more: Mapping[str, Path | None] = {},
    edition: int | None = None,
) -> Inputs:
    """Load what is new in `data`, and `more` files as if they lay there under those names.

    A name given None is left out. With None, `data` is ./data, or else the built-in sample.
    """
    data = data or default_folder()
    with folder_or_sample(data) as folder:
        paths = {name: path for name, path in (input_files(folder) | dict(more)).items() if path}
        markers = [name for name, path in paths.items() if path.name == SAMPLE_MARKER]
        sidecars = {name: file_hash(path) for name, path in paths.items() if is_sidecar(path)}
        files = {name: path for name, path in paths.items() if name not in (*markers, *sidecars)}
        named = named_revisions(files)
        revision = sources.revision_used(warehouse.connection, named.values(), edition)
        others = [name for name in named if revision and named[name] != revision]
        load = _load_files(
            warehouse.connection, {n: p for n, p in files.items() if n not in others}
        )
        if revision and others and not sources.has_revision(warehouse.connection, revision):
            load, others = _load_files(warehouse.connection, files), []
        unread = {name: file_hash(files[name]) for name in others}
    return Inputs(
        warehouse=warehouse,
        folder=data and data.resolve(),
        is_sample=bool(markers),
        faults=tuple(load.faults),
        known=load.known,
        sidecars=sidecars,
        unread=unread,
        said=load.sidecars,
    )


def _load_files(connection: DuckDBPyConnection, paths: dict[str, Path]) -> "_Load":
    """Make `paths` (by name) the files that count, but for those refused."""
    load = _Load(connection, paths)
    connection.begin()
    load.resolve(load.read_new())
    load.count_all_but(set())
    connection.commit()
    return load


class _Load:
    def __init__(self, connection: DuckDBPyConnection, paths: dict[str, Path]) -> None:
        self.connection, self.paths = connection, paths
        self.hashes = {name: file_hash(path) for name, path in paths.items()}
        self.stored = sources.stored_sources(connection)
        self.faults: list[Fault] = []
        self.refused: set[str] = set()
        self.known: Folder | None = None
        self.sidecars: dict[str, Sidecar] = {}
        for name, path in paths.items():
            with self._refusing(self.hashes[name]):
                self.sidecars[name] = read_sidecar(path)

    def read_new(self) -> dict[Source, list[Reading]]:
        """Store each new content. Return those that need the other files to be understood.

        Such a file that is stored already comes with no readings.
        """
        # Of two copies of a file, one that has a sidecar is read.
        names = sorted(self.sidecars, key=lambda name: self.sidecars[name] == Sidecar())
        present = [
            Source(sha256, name, _read_by(self.sidecars[name]))
            for sha256, name in {self.hashes[name]: name for name in names[::-1]}.items()
        ]
        new = sorted((s for s in present if not self._is_stored(s)), key=lambda s: s.file)
        waiting: dict[Source, list[Reading]] = {
            s: [] for s in present if s not in new and self.stored[s.sha256].resolved_against
        }
        with ThreadPoolExecutor(max_workers=2) as pool:
            reads = {source: pool.submit(self._read, source) for source in new}
            for source in new:
                with self._refusing(source.sha256):
                    readings = reads.pop(source).result()
                    if any(map(needs_folder, readings)):
                        waiting[source] = readings
                    else:
                        self._store(source, readings)
        return waiting

    def resolve(self, waiting: dict[Source, list[Reading]]) -> None:
        """Store those files, resolved against the places that all the others know."""
        if not waiting:
            return
        self.count_all_but({source.sha256 for source in waiting})
        self.known = folder = sources.current_folder(self.connection)
        against = digest("".join(rows.write_csv() for rows in vars(folder).values()))
        for source, readings in waiting.items():
            if readings or self.stored[source.sha256].resolved_against != against:
                with self._refusing(source.sha256):
                    resolved = finished(readings or self._read(source), folder)
                    self._store(replace(source, resolved_against=against), resolved)

    def count_all_but(self, left_out: set[str]) -> None:
        left_out = left_out | self.refused
        kept = {name: sha for name, sha in self.hashes.items() if sha not in left_out}
        winners = {name for name, sidecar in self.sidecars.items() if sidecar.wins}
        sources.set_current_files(self.connection, kept, winners)

    def _is_stored(self, source: Source) -> bool:
        known = self.stored.get(source.sha256)
        return (
            known is not None
            and known.readers == source.readers
            and known.read_as in (None, source.file)
        )

    def _read(self, source: Source) -> list[Reading]:
        name = source.file
        return read_file(self.paths[name], name, sidecar=self.sidecars[name], sha256=source.sha256)

    def _store(self, source: Source, readings: list[Reading]) -> None:
        # A reading is tied to the file's name if it took a fact from it, or found nothing.
        named = not readings or any(reading.used_file_name for reading in readings)
        source = replace(source, read_as=source.file if named else None)
        sources.store(self.connection, source, readings)

    @contextmanager
    def _refusing(self, sha256: str) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            self.faults += error.faults
            self.refused.add(sha256)


def _read_by(sidecar: Sidecar) -> str:
    """Which figures a sidecar accepts is the review's concern, and changes no reading."""
    return digest(_readers_digest() + sidecar.model_dump_json(exclude={"accepted"}))


@cache
def _readers_digest() -> str:
    """Changes with whatever decides a reading, so that a correction reads old files again.

    Of the tables only the inputs count, as they are declared: their modules declare outputs too.
    """
    readers = Path(__file__).parents[1] / "readers"
    modules = (calendar, geography, states, table, validate, lists)
    files = [
        *readers.rglob("*.py"),
        readers / "texts.toml",
        *Path(inspect.getfile(Text)).parent.glob("*.py"),
        *(Path(inspect.getfile(module)) for module in modules),
    ]
    return digest(code_digest(files) + repr([*PLAIN_TABLES, *sources.INPUT_TABLES]))
