"""Choose a run's rows, and name or add up their places."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.schemas.problems import UsageError
from povo.schemas.states import STATE_CODES
from povo.schemas.tables import outputs
from povo.schemas.tables.components import MUNICIPALITY_COMPONENTS
from povo.schemas.tables.fpm import FPM_OFFICIAL
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.run import RUN_TABLES
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Text
from povo.tasks.export import TEXTS, sums
from povo.tasks.export.ages import refuse_too_coarse
from povo.tasks.export.names import named
from povo.tasks.publish.state_filter import of_states
from povo.tasks.publish.stored_run import StoredRun
from povo.tasks.toolkit.lists import some

_ADDITIVE = (
    outputs.MUNICIPALITIES,
    outputs.MUNICIPALITY_AGE_SEX,
    MUNICIPALITY_COMPONENTS,
    outputs.DISTRICTS,
    OFFICIAL,
)
_WITH_AGES = [table for table in RUN_TABLES if "age" in table.key_names]


@dataclass(frozen=True, kw_only=True)
class Request:
    table: Table
    years: Sequence[int]
    states: Sequence[str]
    by: str | None
    groups: Path | None
    # The first age of each band; empty for the ages as they are stored.
    ages: Sequence[int]

    def __post_init__(self) -> None:
        table = self.table
        if self.by and self.groups:
            raise UsageError(TEXTS("by_and_groups"))
        if self.years and "year" not in table.dtypes:
            raise UsageError(TEXTS("timeless", table=table.name))
        if self.ages and table not in _WITH_AGES:
            raise UsageError(TEXTS("ages.ageless", table=table.name, tables=_names(_WITH_AGES)))
        if self.adds_places and table not in _ADDITIVE:
            option = "--by" if self.by else "--groups"
            raise UsageError(
                TEXTS("not_additive", option=option, table=table.name, tables=_names(_ADDITIVE))
            )

    @property
    def adds_places(self) -> bool:
        is_by_state_already = self.by == "state" and self.table.key_names[0] == "state_code"
        return bool(self.by or self.groups) and not is_by_state_already


@dataclass(frozen=True)
class Selection:
    rows: pl.DataFrame
    notices: tuple[Text, ...] = ()


def table_named(name: str) -> Table:
    tables = {table.name: table for table in RUN_TABLES}
    if (found := tables.get(name.lower().replace("-", "_").removesuffix(".parquet"))) is None:
        raise UsageError(TEXTS("no_table", table=name, tables=", ".join(tables)))
    return found


def selected(run: StoredRun, request: Request) -> Selection:
    rows, notices = _filtered(run, request), _why_empty(run, request.table)
    if request.ages:
        refuse_too_coarse(request.ages, rows, request.table)
        rows = sums.in_age_bands(rows, request.ages)

    if request.groups:
        members, of_groups = _members(request.groups, run, request.states)
        rows, notices = sums.by_group(rows, members), notices + of_groups
    elif request.by and request.adds_places:
        rows = sums.by_level(rows, run, request.by)
    else:
        rows = named(rows, run)
    rows = sums.with_age_groups(rows, request.ages) if request.ages else rows
    return Selection(rows, tuple(notices))


def _filtered(run: StoredRun, request: Request) -> pl.DataFrame:
    table, years = request.table, request.years
    rows = run.read(table)
    if years and table.name not in run.manifest.tables:
        raise UsageError(TEXTS("older_run", run=run.manifest.run_id, table=table.name))
    if rows.is_empty() and (request.ages or table is outputs.MUNICIPALITY_AGE_SEX):
        raise UsageError(TEXTS("no_ages"))
    if table is OFFICIAL and request.adds_places:
        rows = sums.with_gaps(rows, run)
    if years:
        if absent := set(years) - set(rows["year"].unique()):
            key = "no_official_year" if table is OFFICIAL else "no_year"
            raise UsageError(TEXTS(key, table=table.name, years=some(sorted(absent))))
        rows = rows.filter(pl.col("year").is_in(years))
    tables = {outputs.STATES: run.read(outputs.STATES), table: rows}
    return of_states(tables, list(request.states))[table]


def _why_empty(run: StoredRun, table: Table) -> list[Text]:
    manifest = run.manifest
    if table.name not in manifest.tables:
        return [TEXTS("older_run", run=manifest.run_id, table=table.name)]
    if table in (FPM_OFFICIAL, outputs.COMPARISON) and manifest.comparison is None:
        return [TEXTS("no_release", run=manifest.run_id, year=manifest.settings["edition"])]
    if table is MUNICIPALITY_COMPONENTS and not manifest.tables[table.name]:
        return [TEXTS("no_components", run=manifest.run_id)]
    return []


def _members(path: Path, run: StoredRun, states: Sequence[str]) -> tuple[pl.DataFrame, list[Text]]:
    """The groups' municipalities, and what there is to say of the file and of `states`."""
    # The readers are slow to import, and no other export needs them.
    from povo.tasks.export.groups import read_groups

    groups = read_groups(path, run)
    members, notices = groups.members, list(groups.notices)
    if not states:
        return members, notices
    is_chosen = state_of(pl.col(CODE)).is_in([STATE_CODES[uf] for uf in states])
    if members.filter(is_chosen).is_empty():
        raise UsageError(TEXTS("groups.none_in_states"))
    if cut := sorted(set(members.filter(is_chosen.any().over("group"), ~is_chosen)["group"])):
        notices.append(TEXTS("groups.cut", groups=some(cut)))
    return members, notices


def _names(tables: Sequence[Table]) -> str:
    return ", ".join(table.name for table in tables)
