"""How the figures of two runs differ."""

import polars as pl

from povo.demography.calendar import headline_year
from povo.demography.geography import AREA_NAMES, CODE, place_label
from povo.schemas.tables import outputs
from povo.schemas.tables.components import STATE_AGE_SEX, STATE_COMPONENTS
from povo.schemas.tables.fpm import FPM
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Wording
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
    pairs = {table: _paired(before.read(table), after.read(table), table) for table in _COMPARED}
    lines = [line for table, rows in pairs.items() for line in _table_lines(table, rows, say)]
    shared = pairs[outputs.MUNICIPALITIES].drop_nulls(["population", "population_after"])
    if shared.is_empty():
        return [*lines, say("figures.nothing_shared")]
    changed_years = shared.filter(_differs("population"))["year"].unique().sort()
    # A scenario may depart only after its edition's year.
    edition = after.manifest.settings["edition"]
    year = edition if edition in changed_years else changed_years.last()
    year = year or headline_year(shared["year"].unique(), edition)
    of_year = {table: rows.filter(year=year) for table, rows in pairs.items()}
    moved = pairs[FPM].filter(_differs("coefficient"))
    return lines + _changes(of_year, year, say) + _brackets(moved, "brackets", say)


def yearly_figures(before: StoredRun, after: StoredRun, say: Wording) -> list[str]:
    """What each of two editions published for its own year."""
    first, last = (
        headline_year(run.read(outputs.BRAZIL)["year"], run.manifest.settings["edition"])
        for run in (before, after)
    )
    pairs = {
        table: _paired(
            before.read(table).filter(year=first).with_columns(year=pl.lit(last, pl.Int64)),
            after.read(table).filter(year=last),
            table,
        )
        for table in (outputs.BRAZIL, outputs.STATES, outputs.MUNICIPALITIES, FPM)
    }
    lines = _changes(pairs, f"{first} → {last}", say)
    moved = pairs[FPM].filter(_differs("coefficient"))
    # The money followed IBGE's release, which the earlier run need not have matched.
    released = after.read(FPM).filter(previous_source="release", year=first + 1)
    if released.is_empty():
        return lines + _brackets(moved, "brackets", say)
    official = released.filter(pl.col("coefficient") != pl.col("previous_coefficient")).select(
        CODE,
        "municipality_name",
        pl.col("population", "coefficient").name.suffix("_after"),
        population="previous_population",
        coefficient="previous_coefficient",
    )
    lines += _brackets(official, "official_brackets", say)
    return lines + _brackets(moved.join(official, CODE, "anti"), "other_brackets", say)


def _changes(pairs: dict[Table, pl.DataFrame], year: object, say: Wording) -> list[str]:
    named = {
        "brazil": pairs[outputs.BRAZIL].with_columns(label=pl.lit(say("figures.country"))),
        "states": pairs[outputs.STATES].with_columns(
            label=pl.col("state_code").replace_strict(AREA_NAMES)
        ),
        "municipalities": _labelled(pairs[outputs.MUNICIPALITIES]),
    }
    lines = []
    for level, rows in named.items():
        lines += _largest(rows, say(f"figures.{level}", year=year), say)
    for key, side in (("added", "population"), ("removed", "population_after")):
        if (lone := named["municipalities"].filter(pl.col(side).is_null())["label"]).len():
            lines.append(say(f"figures.{key}", count=lone.len(), places=some(lone)))
    return lines


def _brackets(rows: pl.DataFrame, heading: str, say: Wording) -> list[str]:
    """Every one of `rows`, those that fall first."""
    rows = _labelled(rows).sort(pl.col("coefficient_after") > pl.col("coefficient"), CODE)
    figures = rows["label", "population", "population_after", "coefficient", "coefficient_after"]
    cells = [
        (label, say.number(a), say.number(b), f"{say.number(old, 1)} →", say.number(new, 1))
        for label, a, b, old, new in figures.rows()
    ]
    return [say(f"figures.{heading}", count=len(cells)), *_aligned(cells)] if cells else []


def _aligned(cells: list[tuple[str, str, str, str, str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    layout = "  {{:{}}}  {{:>{}}} → {{:>{}}}  {{:>{}}}  {{:>{}}}"
    return [layout.format(*widths).format(*row) for row in cells]


def _paired(before: pl.DataFrame, after: pl.DataFrame, table: Table) -> pl.DataFrame:
    """Both runs' rows by key. The later run's columns end in `_after`."""
    old, new = (rows.with_columns(present=True) for rows in (before, after))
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
    names = rows.select(CODE, pl.coalesce("^municipality_name_after$", "municipality_name"))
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
    lines = [heading, *_aligned(cells)]
    more = changes.height - len(cells)
    return [*lines, say("figures.more", count=more)] if more else lines
