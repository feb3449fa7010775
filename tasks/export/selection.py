"""Choose a run's rows, name their places, and add them up by region."""

from collections.abc import Sequence

import polars as pl

from povo.demography.geography import AREA_NAMES, CODE, UFS, short_code, state_of
from povo.schemas.problems import UsageError
from povo.schemas.states import REGIONS
from povo.schemas.tables import outputs
from povo.schemas.tables.run import RUN_TABLES
from povo.schemas.tables.table import Table
from povo.schemas.tables.territory import PLACES
from povo.tasks.export import TEXTS
from povo.tasks.publish.state_filter import of_states
from povo.tasks.publish.stored_run import StoredRun
from povo.tasks.toolkit.lists import some

_PEOPLE = ("population", "urban", "rural")
_ADDITIVE = (outputs.MUNICIPALITIES, outputs.MUNICIPALITY_AGE_SEX, outputs.DISTRICTS)


def selected(
    run: StoredRun, name: str, by: str | None, years: Sequence[int], states: Sequence[str]
) -> pl.DataFrame:
    table = _table(name)
    rows = run.read(table)
    if rows.is_empty() and table is outputs.MUNICIPALITY_AGE_SEX:
        raise UsageError(TEXTS("no_ages"))
    if years and "year" not in rows:
        raise UsageError(TEXTS("timeless", table=table.name))
    if years:
        if absent := set(years) - set(rows["year"].unique()):
            raise UsageError(TEXTS("no_year", table=table.name, years=some(sorted(absent))))
        rows = rows.filter(pl.col("year").is_in(years))
    if states:
        rows = of_states({outputs.STATES: run.read(outputs.STATES), table: rows}, list(states))[
            table
        ]
    if by is None or (by == "state" and table.key_names[0] == "state_code"):
        return _named(rows, run)
    if table not in _ADDITIVE:
        raise UsageError(
            TEXTS("not_additive", table=table.name, tables=", ".join(t.name for t in _ADDITIVE))
        )
    return _summed(rows, run, by)


def _table(name: str) -> Table:
    tables = {table.name: table for table in RUN_TABLES}
    if (found := tables.get(name.lower().replace("-", "_").removesuffix(".parquet"))) is None:
        raise UsageError(TEXTS("no_table", table=name, tables=", ".join(tables)))
    return found


def _named(rows: pl.DataFrame, run: StoredRun) -> pl.DataFrame:
    """With each place's name, state and six-digit code beside its own."""
    first = list(rows.columns[:1])
    if CODE in rows:
        if "municipality_name" not in rows:
            names = run.read(outputs.MUNICIPALITIES)[CODE, "municipality_name"].unique()
            rows = rows.join(names, CODE, "left", validate="m:1", maintain_order="left")
        rows = rows.with_columns(
            pl.coalesce("^state_code$", state_of()).alias("state_code"),
            datasus_code=short_code(pl.col(CODE)),
        )
        first += ["district_name", CODE, "datasus_code", "municipality_name", "state_code"]
    if "state_code" in rows:
        rows = rows.with_columns(
            uf=pl.col("state_code").replace_strict(UFS, return_dtype=pl.String)
        )
        first.append("uf")
    if first[0] in ("state_code", "region_code") and CODE not in rows:
        level = first[0].removesuffix("_code")
        known = REGIONS if level == "region" else AREA_NAMES
        rows = rows.with_columns(
            pl.col(first[0]).replace_strict(known, return_dtype=pl.String).alias(f"{level}_name")
        )
        first.append(f"{level}_name")
    first = [name for name in dict.fromkeys(first) if name in rows]
    return rows.select(*first, pl.exclude(first))


def _summed(rows: pl.DataFrame, run: StoredRun, by: str) -> pl.DataFrame:
    """A sum with an unknown part is unknown. Bands do not add up, and are left out."""
    level = by.replace("-", "_")
    code, name = f"{level}_code", f"{level}_name"
    if level == "state":
        rows = rows.with_columns(state_of())
    else:
        places = run.read(PLACES)
        if not places[code].count():
            raise UsageError(TEXTS("no_level", level=by))
        rows = rows.join(places[CODE, code], CODE, validate="m:1")
        if level == "metropolitan_area":
            rows = rows.drop_nulls(code)
    keys = [code, *(key for key in ("year", "sex", "age") if key in rows)]
    people = [pl.col(column) for column in _PEOPLE if column in rows]
    sums = rows.group_by(keys).agg(pl.when(~part.has_nulls()).then(part.sum()) for part in people)
    if level == "state":
        return _named(sums.sort(keys), run)
    names = places.group_by(code).agg(pl.col(name).max())
    return (
        sums.join(names, code, "left", validate="m:1")
        .select(code, name, pl.exclude(code, name))
        .sort(keys, nulls_last=True)
    )
