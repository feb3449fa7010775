"""How the figures of two runs differ."""

import polars as pl

from povo.demography.calendar import headline_year
from povo.demography.geography import CODE, place_label
from povo.schemas import outputs
from povo.schemas.components import STATE_AGE_SEX, STATE_COMPONENTS
from povo.schemas.fpm import FPM
from povo.schemas.language import Wording
from povo.schemas.states import STATES
from povo.schemas.table import Table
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
    FPM,
)
_LARGEST = 10


def changed_figures(before: StoredRun, after: StoredRun, say: Wording) -> list[str]:
    """A line for each table that differs, and then the largest changes in one year."""
    pairs = {table: _paired(before, after, table) for table in _COMPARED}
    lines = [line for table, rows in pairs.items() for line in _table_lines(table, rows, say)]
    places = pairs[outputs.MUNICIPALITIES]
    shared = places.drop_nulls(["population", "population_after"])
    if shared.is_empty():
        return [*lines, say("figures.nothing_shared")]
    changed_years = shared.filter(_differs("population"))["year"].unique().sort()
    # A scenario may depart only after its edition's year.
    edition = after.manifest.settings["edition"]
    year = edition if edition in changed_years else changed_years.last()
    year = year or headline_year(shared["year"].unique(), edition)
    states = {code: state.name for code, state in STATES.items()}
    named = {
        "brazil": pairs[outputs.BRAZIL].with_columns(label=pl.lit(say("figures.country"))),
        "states": pairs[outputs.STATES].with_columns(
            label=pl.col("state_code").replace_strict(states)
        ),
        "municipalities": _labelled(places.filter(year=year)),
    }
    for level, rows in named.items():
        lines += _largest(rows.filter(year=year), say(f"figures.{level}", year=year), say)
    for key, side in (("added", "population"), ("removed", "population_after")):
        if (lone := named["municipalities"].filter(pl.col(side).is_null())["label"]).len():
            lines.append(say(f"figures.{key}", count=lone.len(), places=some(lone)))
    if (brackets := _labelled(pairs[FPM].filter(_differs("coefficient")))["label"]).len():
        lines.append(say("figures.brackets", count=brackets.len(), places=some(brackets)))
    return lines


def _paired(before: StoredRun, after: StoredRun, table: Table) -> pl.DataFrame:
    """Both runs' rows by key. The later run's columns end in `_after`."""
    old, new = (run.read(table).with_columns(present=True) for run in (before, after))
    return old.join(
        new, table.key_names, "full", suffix="_after", coalesce=True, validate="1:1"
    ).sort(table.key_names)


def _differs(column: str) -> pl.Expr:
    """In rows that both runs have."""
    in_both = (pl.col("present") & pl.col("present_after")).fill_null(False)
    return in_both & pl.col(column).ne_missing(pl.col(f"{column}_after"))


def _table_lines(table: Table, rows: pl.DataFrame, say: Wording) -> list[str]:
    differing = rows.select(_differs(column.name).alias(column.name) for column in table.values)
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


def _labelled(rows: pl.DataFrame) -> pl.DataFrame:
    names = rows.select(CODE, pl.coalesce("municipality_name_after", "municipality_name"))
    labels = [place_label(*place) for place in names.iter_rows()]
    return rows.with_columns(label=pl.Series(labels, dtype=pl.String))


def _largest(rows: pl.DataFrame, heading: str, say: Wording) -> list[str]:
    """The areas whose population changed by the largest part, in aligned columns."""
    old, new = pl.col("population"), pl.col("population_after")
    changes = (
        rows.filter(_differs("population"))
        .select("label", old, new, change=new - old, part=pl.when(old > 0).then(new / old - 1))
        .sort(-pl.col("part").abs(), "label")
    )
    cells = [
        (label, say.number(a), say.number(b), say.number(n, signed=True), say.percent(p, 2, True))
        for label, a, b, n, p in changes.head(_LARGEST).iter_rows()
    ]
    if not cells:
        return []
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    layout = "  {{:{}}}  {{:>{}}} → {{:>{}}}  {{:>{}}}  {{:>{}}}".format(*widths)
    lines = [heading, *(layout.format(*row) for row in cells)]
    more = changes.height - len(cells)
    return [*lines, say("figures.more", count=more)] if more else lines
