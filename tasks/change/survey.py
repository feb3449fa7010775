"""What the files that a warehouse counts give, which overrides which, and how two states differ."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import polars as pl
from duckdb import DuckDBPyConnection

from povo.demography.geography import CODE, place_label
from povo.schemas.tables.inputs import CENSUS_COUNTS, OFFICIAL_ESTIMATES
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Text, joined
from povo.tasks.change import TEXTS
from povo.tasks.readers.reading import table_name
from povo.tasks.warehouse.sources import INPUT_TABLES

_EXAMPLES = 10
# In these views, what IBGE has replaced ranks below the rest.
_RANKED = {CENSUS_COUNTS: "ranked_census_counts", OFFICIAL_ESTIMATES: "ranked_releases"}


@dataclass
class Role:
    """What Povo makes of a file."""

    tables: list[Table] = field(default_factory=list)
    # What it is taken for, the files that it beats, and those that beat it.
    gives: list[Text] = field(default_factory=list)
    overrides: list[Text] = field(default_factory=list)
    overridden: list[Text] = field(default_factory=list)


@dataclass(frozen=True)
class Difference:
    """How the rows that count of one input table would change."""

    summary: Text
    # The largest changes, in proportion: what the row is of, its figure before, and after.
    examples: list[tuple[str, float | None, float | None]]


@dataclass(frozen=True)
class Survey:
    """Of the files that were read without a fault."""

    roles: dict[str, Role] = field(default_factory=dict)
    # Each input table's rows that count: their keys and their figures.
    winners: dict[Table, pl.DataFrame] = field(default_factory=dict)
    # Each municipality's name and code, as a page shows it.
    places: dict[int, str] = field(default_factory=dict)
    # The boundary changes, the newest first.
    changes: pl.DataFrame = field(default_factory=pl.DataFrame)


def survey(connection: DuckDBPyConnection) -> Survey:
    roles: dict[str, Role] = defaultdict(Role)
    winners = {}
    for table in INPUT_TABLES:
        rows = _rows(connection, table, "on_file($name)", table.name)
        for (file,), given in rows.group_by("file"):
            roles[file].tables.append(table)
            roles[file].gives.append(_taken_for(table, given))
        if table in _RANKED:
            rows = _rows(connection, table, "query_table($name)", _RANKED[table])
        for winner, loser, count in _overrides(table, rows):
            facts = {"count": count, "table": table_name(table)}
            roles[winner].overrides.append(TEXTS("role.overrides", file=loser, **facts))
            roles[loser].overridden.append(TEXTS("role.overridden", file=winner, **facts))
        key = table.key_names
        winners[table] = rows.select(*key, *_figures(table)).unique(key, keep="first")

    counted = dict(connection.table("current_sources").select("sha256", "file").fetchall())
    for file, sha256, description in connection.view("listed_files").fetchall():
        if counted[sha256] != file:
            roles[file].gives.append(TEXTS("role.copy", file=counted[sha256]))
        elif file not in roles:
            roles[file].gives.append(TEXTS("role.unused" if description else "role.unknown"))

    spellings = connection.view("known_municipalities").pl().drop_nulls().rows()
    places = {code: f"{place_label(code, name)} ({code})" for code, name in spellings}
    changes = connection.table("best_boundary_changes").pl()
    changes = changes.sort(
        "effective_date", "to_code", "from_code", descending=[True, False, False]
    )
    return Survey(dict(roles), winners, places, changes)


def differences(before: Survey, after: Survey, files: Iterable[str]) -> list[Difference]:
    """In each input table that `files` give, or gave."""
    roles = [side.roles[file] for file in files for side in (after, before) if file in side.roles]
    found = []
    for table in dict.fromkeys(table for role in roles for table in role.tables):
        new = after.winners[table]
        old = before.winners.get(table, new.clear())
        found.append(_difference(table, old, new, before.places | after.places))
    return found


def _difference(
    table: Table, before: pl.DataFrame, after: pl.DataFrame, names: dict[int, str]
) -> Difference:
    key, figures = table.key_names, _figures(table)
    both = before.join(after, key, nulls_equal=True, suffix="_after")
    differs = (pl.col(name).ne_missing(pl.col(f"{name}_after")) for name in figures)
    changed = both.filter(pl.any_horizontal(False, *differs))
    summary = TEXTS(
        "difference",
        table=table_name(table),
        added=after.height - both.height,
        changed=changed.height,
        removed=before.height - both.height,
    )
    if changed.is_empty():
        return Difference(summary, [])
    figure = next(n for n in figures if changed[n].ne_missing(changed[f"{n}_after"]).any())
    old, new = pl.col(figure), pl.col(f"{figure}_after")
    largest = changed.filter(old.ne_missing(new)).sort(
        -((new - old) / old).abs(), *key, nulls_last=True
    )
    examples = []
    for row in largest.head(_EXAMPLES).iter_rows(named=True):
        parts = (names.get(row[n], row[n]) if n == CODE else row[n] for n in key)
        label = ", ".join(str(part) for part in parts if part is not None)
        examples.append((label, row[figure], row[f"{figure}_after"]))
    return Difference(summary, examples)


def _figures(table: Table) -> list[str]:
    return [column.name for column in table.values if column.dtype.is_numeric()]


def _rows(connection: DuckDBPyConnection, table: Table, source: str, name: str) -> pl.DataFrame:
    """Every file's keys and figures, the strongest file first."""
    query = f"SELECT COLUMNS($columns), own, precedence, file_order FROM {source}"
    given = {"columns": [*table.key_names, *_figures(table)], "name": name}
    files = connection.table("current_sources").select("file_order", "file").pl()
    rows = connection.sql(query, params=given).pl().join(files, "file_order")
    return rows.sort("precedence", descending=True)


def _taken_for(table: Table, rows: pl.DataFrame) -> Text:
    kind = "role.own" if rows["own"].any() else "role.published"
    parts: list[object] = [TEXTS(kind, table=table_name(table))]
    if "indicator" in rows:
        parts += rows["indicator"].unique().sort().to_list()
    if "year" in rows and (years := rows["year"].drop_nulls().unique().sort().to_list()):
        parts.append(years[0] if len(years) == 1 else f"{years[0]}–{years[-1]}")
    return joined([*parts, TEXTS("role.rows", count=rows.height)], ", ")


def _overrides(table: Table, rows: pl.DataFrame) -> list[tuple[str, str, int]]:
    """Each winner, a file that it beats, and on how many rows they differ."""
    key, figures = table.key_names, _figures(table)
    if not figures or rows["file_order"].n_unique() < 2:
        return []
    rivals = rows.filter(pl.len().over(key) > 1)
    differs = pl.any_horizontal(pl.col(name) != pl.col(name).first().over(key) for name in figures)
    beaten = rivals.with_columns(winner=pl.col("file").first().over(key)).filter(differs)
    return beaten.group_by("winner", "file").len().sort("winner", "file").rows()
