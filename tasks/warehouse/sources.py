"""The warehouse's record of what it has read: each source once, known by its hash."""

from collections.abc import Collection, Iterable
from dataclasses import KW_ONLY, astuple, dataclass
from datetime import UTC, datetime

import polars as pl
from duckdb import ConstantExpression, DuckDBPyConnection

from povo.demography.geography import CODE
from povo.schemas.tables.inputs import MUNICIPAL_TABLES, TSE_CODES
from povo.schemas.tables.projection import PROJECTION_TABLES
from povo.schemas.tables.territory import TERRITORY_TABLES
from povo.schemas.tables.unused import INTERCENSAL_COUNTS
from povo.sql import loader
from povo.tasks.readers.folder import Folder
from povo.tasks.readers.places import mentions
from povo.tasks.readers.reading import Reading

INPUT_TABLES = (
    *MUNICIPAL_TABLES,
    *TERRITORY_TABLES,
    TSE_CODES,
    *PROJECTION_TABLES,
    INTERCENSAL_COUNTS,
)


@dataclass(frozen=True)
class Source:
    """A file's content, and all else that its reading depended on."""

    sha256: str
    file: str
    readers: str
    _: KW_ONLY
    read_as: str | None = None
    resolved_against: str | None = None


def stored_sources(connection: DuckDBPyConnection) -> dict[str, Source]:
    rows = connection.table("sources").select(
        "sha256", "first_file", "readers", "read_as", "resolved_against"
    )
    return {
        sha256: Source(sha256, file, readers, read_as=read_as, resolved_against=against)
        for sha256, file, readers, read_as, against in rows.fetchall()
    }


def store(connection: DuckDBPyConnection, source: Source, readings: list[Reading]) -> None:
    """Save a source's rows in place of any earlier reading of it."""
    if source.sha256 in stored_sources(connection):
        _forget(connection, source.sha256)
    for reading in readings:
        if reading.table is INTERCENSAL_COUNTS:
            # No estimate rests on them, so a place that no map has stops no run.
            rows = reading.rows.drop_nulls(CODE).select("row", *reading.table.dtypes)
            _insert(connection, reading.table.name, source.sha256, reading, rows)
        elif reading.table in INPUT_TABLES:
            origin = (source.sha256, reading)
            _insert(
                connection,
                reading.table.name,
                *origin,
                reading.rows.select("row", *reading.table.dtypes),
            )
            places = mentions(reading).insert_column(
                1, pl.lit(reading.table.name).alias("input_table")
            )
            _insert(connection, "source_places", *origin, places)
    for notice in dict.fromkeys(notice for reading in readings for notice in reading.notices):
        connection.table("source_notices").insert([source.sha256, *astuple(notice)])
    description = "; ".join(dict.fromkeys(reading.description.en for reading in readings)) or None
    now = datetime.now(UTC).replace(tzinfo=None)
    depends_on = [source.readers, source.read_as, source.resolved_against]
    connection.table("sources").insert([source.sha256, source.file, now, description, *depends_on])


def set_current_files(
    connection: DuckDBPyConnection, hashes: dict[str, str], winners: Collection[str]
) -> None:
    """Say which files the data folder holds now. No other source counts."""
    connection.execute("DELETE FROM files")
    connection.execute(
        "INSERT INTO files SELECT unnest(?::VARCHAR[]), unnest(?::VARCHAR[]), unnest(?::BOOL[])",
        [list(hashes), list(hashes.values()), [name in winners for name in hashes]],
    )
    connection.execute(loader.script("views/sources"))


def revision_used(
    connection: DuckDBPyConnection, revisions: Iterable[int], edition: int | None
) -> int | None:
    """Which of these revisions that edition would use, if any."""
    query = "SELECT revision_used(?::BIGINT[], ?::BIGINT)"
    return connection.execute(query, [list(revisions), edition]).fetchall()[0][0]


def has_revision(connection: DuckDBPyConnection, revision: int) -> bool:
    """Whether the current files have that revision's populations."""
    found = connection.execute("FROM known_revisions WHERE revision = ? LIMIT 1", [revision])
    return bool(found.fetchall())


def current_folder(connection: DuckDBPyConnection) -> Folder:
    """What the current files say of codes, spellings, sizes and censuses."""
    views = ("known_municipalities", "known_tse_codes", "known_sizes")
    censuses = connection.sql("SELECT DISTINCT year FROM best_census_counts ORDER BY year").pl()
    names, tse_codes, sizes = (connection.view(name).pl() for name in views)
    return Folder(names, tse_codes, sizes, censuses)


def _insert(
    connection: DuckDBPyConnection, table: str, sha256: str, reading: Reading, rows: pl.DataFrame
) -> None:
    """`rows`, which start with `row`, after the columns that say where they came from."""
    source, sheet, own = map(ConstantExpression, (sha256, reading.sheet, reading.own))
    relation = connection.from_arrow(rows.to_arrow())
    relation.select(source, sheet, "row", own, *rows.columns[1:]).insert_into(table)


def _forget(connection: DuckDBPyConnection, sha256: str) -> None:
    # A table's name cannot be a parameter; these are the schemas' own.
    for name in (
        "sources",
        "source_notices",
        "source_places",
        *(table.name for table in INPUT_TABLES),
    ):
        connection.execute(f"DELETE FROM {name} WHERE sha256 = ?", [sha256])
