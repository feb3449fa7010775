"""What a table's rows must satisfy, cell by cell and together, and what deserves a warning."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import polars as pl

from povo.demography.calendar import is_municipal_election
from povo.demography.geography import CODE, UFS, state_of
from povo.schemas.problems import Fault
from povo.schemas.states import STATE_CODES, STATES
from povo.schemas.tables import inputs, projection
from povo.schemas.tables.unused import UNUSED_TABLES
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS, places
from povo.tasks.readers.reading import Reading
from povo.tasks.toolkit.lists import some, ufs
from povo.tasks.toolkit.validate import row_faults, table_faults

_BY_AGE = (projection.AGE_SEX_POPULATIONS, projection.MORTALITY, projection.FERTILITY)
_ELECTORAL = "vot|eleit|elect|turnout|comparec|aptos"
_NATIONWIDE = (
    inputs.CENSUS_COUNTS,
    inputs.OFFICIAL_ESTIMATES,
    projection.PROJECTED_TOTALS,
    *_BY_AGE,
)


def reading_faults(reading: Reading, whole: bool = True) -> list[Fault]:
    """Every fault of a reading. Gaps are looked for only if it is `whole`, with all its rows."""
    rows = reading.rows
    faults = table_faults(*places.as_given(reading), reading.file, reading.sheet)
    found = _age_gaps(rows) if whole and not faults and reading.table in _BY_AGE else []
    if {"population", "urban", "rural"} <= set(rows.columns):
        found += _uneven_splits(rows)
    if reading.table is inputs.BOUNDARY_CHANGES:
        found += _unsized_changes(rows) + places.same_ends(reading)
    return faults + [replace(fault, file=reading.file, sheet=reading.sheet) for fault in found]


def disagreements(readings: Iterable[Reading]) -> list[Fault]:
    """Keys to which the parts of one file give different figures: no rule ranks those parts."""
    rivals = defaultdict(list)
    for reading in readings:
        if reading.table not in UNUSED_TABLES:
            rivals[reading.table, reading.own].append(reading)
    return [fault for parts in rivals.values() if len(parts) > 1 for fault in _differences(parts)]


def _differences(parts: list[Reading]) -> list[Fault]:
    table = parts[0].table
    key = table.key_names
    rows = pl.concat(
        (places.as_given(part)[1].with_columns(part=i) for i, part in enumerate(parts)),
        how="diagonal_relaxed",
    )
    figures = [pl.col(column.name) for column in table.values if column.dtype is not pl.String]
    differs = pl.any_horizontal(
        False, *(f != f.first(ignore_nulls=True).over(key) for f in figures)
    )
    named = pl.concat_str(key, separator=", ", ignore_nulls=True)
    rows = rows.filter(differs).select("part", "row", value=named)
    differing = TEXTS.fault("rows.parts_differ")
    return [
        fault
        for (i,), found in rows.group_by("part", maintain_order=True)
        for fault in row_faults(found, differing.at(parts[i].file, parts[i].sheet))
    ]


def other_years(readings: Iterable[Reading], year: int | None) -> list[Fault]:
    """A sidecar's `year` is never dropped in silence."""
    dated = [reading for reading in readings if year and "year" in reading.rows]
    if not dated or any(year in reading.rows["year"] for reading in dated):
        return []
    return [TEXTS.fault("sidecar.other_year", year=year).at(dated[0].file)]


def missing_state_notices(reading: Reading) -> list[Text]:
    rows = reading.rows
    if reading.table is inputs.INDICATORS:
        return list(_indicator_notices(rows))
    if reading.table not in _NATIONWIDE:
        return []
    missing = _missing(
        (rows["state_code"] if "state_code" in rows else state_of(rows[CODE])).unique()
    )
    return [TEXTS("rows.missing_states", states=ufs(missing))] if missing else []


def _indicator_notices(rows: pl.DataFrame) -> Iterator[Text]:
    years = defaultdict(list)
    present = rows.group_by("indicator", "year").agg(state_of().unique())
    for name, year, states in present.sort("indicator", "year").iter_rows():
        missing = _missing(states)
        if re.search(_ELECTORAL, name) and is_municipal_election(year):
            missing.discard(STATE_CODES["DF"])
        if missing:
            years[name, ufs(missing)].append(year)
    for (name, states), found in years.items():
        yield TEXTS("rows.indicator_states", name=name, states=states, years=some(found))


def _missing(states: Iterable[int]) -> set[int]:
    """A table of most states was meant to have them all; one of a few is a deliberate cut."""
    missing = STATES.keys() - set(states)
    return missing if len(missing) < len(STATES) / 2 else set()


def _uneven_splits(rows: pl.DataFrame) -> list[Fault]:
    """Urban and rural people add up to the total, and one never comes without the other."""
    urban, rural, total = pl.col("urban"), pl.col("rural"), pl.col("population")
    uneven = rows.filter((urban + rural != total) | (urban.is_null() != rural.is_null()))
    shown = (part.cast(pl.String).fill_null("?") for part in (urban, rural, total))
    sums = uneven.select("row", value=pl.format("{} + {} ≠ {}", *shown))
    return row_faults(sums, TEXTS.fault("rows.uneven_split"))


def _unsized_changes(rows: pl.DataFrame) -> list[Fault]:
    """A boundary change says in one way how many people moved."""
    people, share = pl.col("population").is_not_null(), pl.col("share").is_not_null()
    unsized = (people == share) | (people & pl.col("census_year").is_null())
    return row_faults(rows.filter(unsized).select("row"), TEXTS.fault("rows.unsized_change"))


def _age_gaps(rows: pl.DataFrame) -> list[Fault]:
    """Ages that a series skips: wider than its other steps, or present in its fellow series."""
    shared = [name for name in ("state_code", "year", "sex") if name in rows]
    series = [*shared, *(name for name in ("revision", "age_width") if name in rows)]
    found = rows.group_by(series).agg(pl.col("age").sort(), pl.col("row").min())
    schedules = found["age"].unique().to_list()
    gaps = [
        found.filter(pl.col("age") == pl.lit(ages)).with_columns(missing=missing[0])
        for ages in schedules
        if (missing := _skipped(ages) or _lacking(ages, schedules))
    ]
    if not gaps:
        return []
    label = pl.concat_str(pl.col("state_code").replace_strict(UFS), *shared[1:], separator=" ")
    rows = pl.concat(gaps).sort("row").select("row", "missing", series=label)
    return row_faults(rows, TEXTS.fault("rows.age_gap"), partial(TEXTS, "rows.no_age"))


def _skipped(ages: list[int]) -> list[int]:
    """The ages absent from a run of single years, or of five- or ten-year groups (0, 1, 5, ...)."""
    steps = [later - age for age, later in pairwise(ages) if age >= 5]
    if not steps:
        return []
    step = min(steps)
    first = ages[0] if step == 1 else ages[-1] - (ages[-1] - ages[0]) // step * step
    return [age for age in range(first, ages[-1], step) if age not in ages]


def _lacking(ages: list[int], schedules: list[list[int]]) -> list[int]:
    """The one age by which another series of the table is longer than this one."""
    return [
        age
        for other in schedules
        if len(other) == len(ages) + 1 and set(ages) < set(other)
        for age in set(other) - set(ages)
    ]
