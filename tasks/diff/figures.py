"""How the figures of two runs differ."""

import polars as pl

from povo.demography.calendar import headline_year
from povo.demography.geography import AREA_NAMES
from povo.schemas.tables import outputs
from povo.schemas.tables.components import STATE_AGE_SEX, STATE_COMPONENTS
from povo.schemas.tables.fpm import FPM, FPM_OFFICIAL
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Wording
from povo.tasks.diff.money import changed_money, yearly_money
from povo.tasks.diff.pairs import aligned, differs, labelled, paired
from povo.tasks.publish.stored_run import StoredRun
from povo.tasks.toolkit.lists import some

_COMPARED = (
    outputs.BRAZIL,
    outputs.REGIONS,
    outputs.STATES,
    STATE_AGE_SEX,
    STATE_COMPONENTS,
    outputs.MUNICIPALITIES,
    outputs.DISTRICTS,
    OFFICIAL,
    FPM,
    FPM_OFFICIAL,
)
_LARGEST = 10


def changed_figures(before: StoredRun, after: StoredRun, say: Wording) -> list[str]:
    """A line for each table that differs, and then the largest changes in one year."""
    pairs = {table: paired(before.read(table), after.read(table), table) for table in _COMPARED}
    lines = [line for table, rows in pairs.items() for line in _table_lines(table, rows, say)]
    shared = pairs[outputs.MUNICIPALITIES].drop_nulls(["population", "population_after"])
    if shared.is_empty():
        return [*lines, say("figures.nothing_shared")]
    changed_years = shared.filter(differs("population"))["year"].unique().sort()
    # A scenario may depart only after its edition's year.
    edition = after.manifest.settings["edition"]
    year = edition if edition in changed_years else changed_years.last()
    year = year or headline_year(shared["year"].unique(), edition)
    of_year = {table: rows.filter(year=year) for table, rows in pairs.items()}
    return lines + _changes(of_year, year, say) + changed_money(before, after, say)


def yearly_figures(before: StoredRun, after: StoredRun, say: Wording) -> list[str]:
    """What each of two editions published for its own year."""
    first, last = (
        headline_year(run.read(outputs.BRAZIL)["year"], run.manifest.settings["edition"])
        for run in (before, after)
    )
    pairs = {
        table: paired(
            before.read(table).filter(year=first).with_columns(year=pl.lit(last, pl.Int64)),
            after.read(table).filter(year=last),
            table,
        )
        for table in (outputs.BRAZIL, outputs.STATES, outputs.MUNICIPALITIES)
    }
    return _changes(pairs, f"{first} → {last}", say) + yearly_money(before, after, say)


def _changes(pairs: dict[Table, pl.DataFrame], year: object, say: Wording) -> list[str]:
    named = {
        "brazil": pairs[outputs.BRAZIL].with_columns(label=pl.lit(say("figures.country"))),
        "states": pairs[outputs.STATES].with_columns(
            label=pl.col("state_code").replace_strict(AREA_NAMES)
        ),
        "municipalities": labelled(pairs[outputs.MUNICIPALITIES]),
    }
    lines = []
    for level, rows in named.items():
        lines += _largest(rows, say(f"figures.{level}", year=year), say)
    for key, side in (("added", "population"), ("removed", "population_after")):
        if (lone := named["municipalities"].filter(pl.col(side).is_null())["label"]).len():
            lines.append(say(f"figures.{key}", count=lone.len(), places=some(lone)))
    return lines


def _table_lines(table: Table, rows: pl.DataFrame, say: Wording) -> list[str]:
    differing = rows.select(differs(column.name).alias(column.name) for column in table.values)
    columns = [column.name for column in differing if column.any()]
    counts = {
        "changed": differing.select(pl.any_horizontal(pl.all()).sum()).item(),
        "added": rows["present"].null_count(),
        "removed": rows["present_after"].null_count(),
    }
    parts = [
        say(f"rows.{kind}", count=count, columns=", ".join(columns))
        for kind, count in counts.items()
        if count
    ]
    return [say("rows.table", table=table.name, changes="; ".join(parts))] if parts else []


def _largest(rows: pl.DataFrame, heading: str, say: Wording) -> list[str]:
    """The areas whose population changed by the largest part, in aligned columns."""
    old, new = pl.col("population"), pl.col("population_after")
    changes = (
        rows.filter(differs("population"))
        .select("label", old, new, change=new - old, part=pl.when(old > 0).then(new / old - 1))
        .sort(-pl.col("part").abs(), "label")
    )
    cells = [
        (
            label,
            f"{say.number(a)} →",
            say.number(b),
            say.number(n, signed=True),
            say.percent(p, 2, True),
        )
        for label, a, b, n, p in changes.head(_LARGEST).iter_rows()
    ]
    if not cells:
        return []
    lines = [heading, *aligned(cells)]
    more = changes.height - len(cells)
    return [*lines, say("figures.more", count=more)] if more else lines
