"""Read one edition out of the warehouse, with one row for each key."""

from collections.abc import Mapping

import polars as pl
from duckdb import DuckDBPyConnection

from povo.demography.geography import CODE
from povo.demography.municipal.methods import METHODS
from povo.schemas.edition import Edition
from povo.schemas.settings.run import RunSettings, year_span
from povo.schemas.settings.sidecar import Sidecar
from povo.schemas.tables import inputs, projection
from povo.schemas.tables.table import Table
from povo.schemas.tables.territory import MUNICIPAL_REGISTER
from povo.schemas.tables.unused import INTERCENSAL_COUNTS
from povo.schemas.text.language import Text
from povo.sql import loader
from povo.tasks.toolkit.lists import file_names, some, some_places
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse import TEXTS
from povo.tasks.warehouse.derived import with_derived_changes
from povo.tasks.warehouse.ingest import Inputs
from povo.tasks.warehouse.sources import INPUT_TABLES

# An edition late enough for all that is on file.
SEES_EVERYTHING = 9999
# Here a file that loses still supplies what the winner leaves empty, such as the urban split.
_FILLED_IN = (inputs.DWELLINGS, projection.PROJECTION_INDICATORS)
_SPLIT_FILLED_IN = (inputs.CENSUS_COUNTS, inputs.DISTRICT_COUNTS)
# The register and the TSE's codes only identify places. Ages and Contagens are read apart.
_APART = (MUNICIPAL_REGISTER, inputs.TSE_CODES, inputs.MUNICIPAL_AGES, INTERCENSAL_COUNTS)
_VIEWS = {table.name: table for table in INPUT_TABLES if table not in _APART} | {
    "first_releases": inputs.OFFICIAL_ESTIMATES,
    "own_release": inputs.OFFICIAL_ESTIMATES,
    "later_changes": inputs.BOUNDARY_CHANGES,
}
_POPULATIONS = (inputs.CENSUS_COUNTS, inputs.OFFICIAL_ESTIMATES)


@step(TEXTS("step.edition"))
def load_edition(ingested: Inputs, year: int, settings: RunSettings | None = None) -> Edition:
    """With `settings`, the large tables that such a run does not use are left empty."""
    connection = ingested.warehouse.connection
    connection.execute("SET VARIABLE edition = ?", [year])
    connection.execute(loader.script("views/edition"))
    files = _rows(connection, "listed_files")
    notices = [Text(*row) for row in _rows(connection, "current_notices").rows()]
    notices += ingested.notices
    sidecars = [(*sidecar, "sidecar") for sidecar in ingested.sidecars.items()]
    sidecars += [(*file, TEXTS("other_revision").en) for file in ingested.unread.items()]
    files = files.vstack(pl.DataFrame(sidecars, files.schema, orient="row")).sort("file")
    unknown = files.filter(pl.col("description").is_null())["file"]
    if not unknown.is_empty():
        notices.append(TEXTS("unknown_files", files=", ".join(unknown)))
    names = _rows(connection, "edition_names")
    origins = connection.table("current_sources").select("file_order", "file", "released").pl()
    by_indicators = settings is None or METHODS[settings.method].reads_indicators
    with_ages = by_indicators or (settings is not None and settings.ages != "none")
    ages = _rows(connection, "edition_municipal_ages", wanted=with_ages)
    wanted = {"indicators": by_indicators or ages.height > 0, "dwellings": settings is None}
    frames = {}
    for name, table in _VIEWS.items():
        rows = _ranked(connection, f"edition_{name}", table, wanted.get(name, True))
        frames[name], rivals = _resolved(rows, table, origins)
        notices += _disagreements(table, rivals, names)
    ibges = _rows(connection, "edition_ibges_figures")
    for name in ("census_counts", "official_estimates", "own_release"):
        frames[name] = _with_ibges(frames[name], _VIEWS[name], ibges).with_columns(
            accepted=is_accepted(ingested.said, pl.col(CODE))
        )
    edition = Edition(
        year=year,
        folder=ingested.folder,
        is_sample=ingested.is_sample,
        sources=files,
        names=names,
        municipal_ages=ages,
        older_municipal_ages=_rows(
            connection, "edition_older_municipal_ages", _looks_back(settings, ages)
        ),
        other_counts=_rows(connection, "edition_other_counts", wanted=settings is not None),
        has_indicators=bool(connection.execute("FROM edition_indicators LIMIT 1").fetchall()),
        revision=connection.table("edition_revision").fetchall()[0][0],
        notices=tuple(notices),
        sidecars=ingested.said,
        age_sums=_rows(connection, "edition_age_sums", wanted=with_ages),
        superseded=_rows(connection, "edition_superseded"),
        newest_year=connection.table("issues").max("year").fetchall()[0][0] or 0,
        **frames,
    )
    return with_derived_changes(edition)


def is_accepted(sidecars: Mapping[str, Sidecar], code: pl.Expr) -> pl.Expr:
    """Whether the sidecar of a row's `file` has that code among those `accepted`."""
    said = (
        (pl.col("file") == name) & code.is_in(sidecar.accepted).fill_null(False)
        for name, sidecar in sidecars.items()
        if sidecar.accepted
    )
    return pl.any_horizontal(pl.lit(False), *said)


def _looks_back(settings: RunSettings | None, ages: pl.DataFrame) -> bool:
    """Whether the run publishes ages in a year before the last census of them."""
    if settings is None or settings.years is None or settings.ages == "none":
        return False
    return (ages["year"] > year_span(settings.years)[0]).any()


def _rows(connection: DuckDBPyConnection, view: str, wanted: bool = True) -> pl.DataFrame:
    return connection.sql("FROM query_table(?) WHERE ?", params=[view, wanted]).pl()


def _ranked(connection: DuckDBPyConnection, view: str, table: Table, wanted: bool) -> pl.DataFrame:
    """By key, the winner first. In one statement, since each call on a relation plans it again."""
    query = """SELECT COLUMNS($columns), row, own, file_order FROM query_table($view) WHERE $wanted
        ORDER BY COLUMNS($key), precedence DESC"""
    given = {"columns": list(table.dtypes), "key": table.key_names, "view": view, "wanted": wanted}
    return (
        connection.sql(query, params=given).pl().select(*table.dtypes, "row", "own", "file_order")
    )


def _resolved(
    rows: pl.DataFrame, table: Table, origins: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The winning row for each key, and all the rows of the keys that several files give."""
    key = table.key_names
    # File names are joined here, where the rows of a file share one copy of its name.
    rows = rows.join(
        origins, on="file_order", how="left", validate="m:1", maintain_order="left"
    ).drop("file_order")
    repeats = pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift()) for name in key)
    is_contested = rows.select(repeats | repeats.shift(-1, fill_value=False)).to_series()
    if not is_contested.any():
        return rows, rows.clear()
    rivals = rows.filter(is_contested)
    return pl.concat([rows.filter(~is_contested), _winners(table, rivals)]).sort(key), rivals


def _with_ibges(rows: pl.DataFrame, table: Table, ibges: pl.DataFrame) -> pl.DataFrame:
    ibges = ibges.filter(counted=table is inputs.CENSUS_COUNTS).select(
        *table.key_names, "ibge_population", "ibge_file", "stands_in"
    )
    rows = rows.join(ibges, table.key_names, "left", validate="1:1", maintain_order="left")
    return rows.with_columns(pl.col("stands_in").fill_null(False))


def _winners(table: Table, rivals: pl.DataFrame) -> pl.DataFrame:
    key = table.key_names

    def best(value: pl.Expr) -> pl.Expr:
        return value.first(ignore_nulls=True).over(key)

    if table in _FILLED_IN:
        rivals = rivals.with_columns(best(pl.col(column.name)) for column in table.values)
    if table in _SPLIT_FILLED_IN:
        share = best((pl.col("urban") / pl.col("population")).fill_nan(None))
        urban = (share * pl.col("population")).round().cast(pl.Int64)
        rivals = rivals.with_columns(
            best(pl.col("^.*_name$")), urban=urban, rural=pl.col("population") - urban
        )
    return rivals.unique(key, keep="first")


def _disagreements(table: Table, rivals: pl.DataFrame, names: pl.DataFrame) -> list[Text]:
    """One notice for each file that overrules others on a figure. Spellings do not count."""
    key = table.key_names
    figures = [column.name for column in table.values if column.dtype.is_numeric()]
    if rivals.is_empty() or not figures:
        return []
    differs = pl.any_horizontal(pl.col(name) != pl.col(name).first().over(key) for name in figures)
    overruled = rivals.with_columns(
        winner=pl.col("file").first().over(key), winner_is_own=pl.col("own").first().over(key)
    ).filter(differs)
    notices = []
    for rows in overruled.sort("winner", *key).partition_by("winner"):
        keys = rows.select(key).unique(maintain_order=True)
        where = some_places(keys[CODE], names) if CODE in key else some(keys.iter_rows())
        # IBGE reissues its files, and the review speaks of the user's populations against IBGE's.
        is_own, others_are_own = rows["winner_is_own"].any(), rows["own"].any()
        is_routine = not is_own or (table in _POPULATIONS and not others_are_own)
        notices.append(
            TEXTS(
                "reviewed_disagreement" if is_routine else "files_disagree",
                winner=rows["winner"][0],
                others=file_names(rows),
                count=keys.height,
                table=table.name,
                where=where,
            )
        )
    return notices
