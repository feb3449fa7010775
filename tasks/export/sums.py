"""Add a table's people up: by a kind of area, by a user's groups, or into bands of age."""

from collections.abc import Sequence
from itertools import pairwise

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.schemas.problems import UsageError
from povo.schemas.tables.territory import PLACES
from povo.tasks.export import TEXTS
from povo.tasks.export.names import named
from povo.tasks.publish.stored_run import StoredRun

# Bands do not add up, and are left out.
_PEOPLE = ("population", "urban", "rural", "births", "deaths", "net_migration")
_BESIDE_THE_AREA = ("year", "kind", "sex", "age")


def by_level(rows: pl.DataFrame, run: StoredRun, by: str) -> pl.DataFrame:
    level = by.replace("-", "_")
    code, name = f"{level}_code", f"{level}_name"
    if level == "state":
        return named(_summed(rows.with_columns(state_of()), code), run)
    places = run.read(PLACES)
    if not places[code].count():
        raise UsageError(TEXTS("no_level", level=by))
    rows = rows.join(places[CODE, code], CODE, "left", validate="m:1")
    if level == "metropolitan_area":
        rows = rows.drop_nulls(code)
    names = places.group_by(code).agg(pl.col(name).max())
    sums = _summed(rows, code).join(names, code, "left", validate="m:1", maintain_order="left")
    return sums.select(code, name, pl.exclude(code, name))


def by_group(rows: pl.DataFrame, members: pl.DataFrame) -> pl.DataFrame:
    """A municipality counts whole in each of its groups."""
    return _summed(rows.join(members, CODE), "group")


def in_age_bands(rows: pl.DataFrame, first_ages: Sequence[int]) -> pl.DataFrame:
    """`rows` with each band's first age as its `age`. Every one of those starts a stored group."""
    stored = rows["age"].unique()
    band_of = {age: max(first for first in first_ages if first <= age) for age in stored}
    rows = rows.with_columns(pl.col("age").replace_strict(band_of, return_dtype=pl.Int64))
    return rows.group_by(pl.exclude("population"), maintain_order=True).sum()


def with_age_groups(rows: pl.DataFrame, first_ages: Sequence[int]) -> pl.DataFrame:
    """With each band in words. A spreadsheet would take `1-4`, with a hyphen, for a date."""
    labels = {
        first: str(first) if after == first + 1 else f"{first}–{after - 1}"
        for first, after in pairwise(first_ages)
    }
    labels[first_ages[-1]] = f"{first_ages[-1]}+"
    label = pl.col("age").replace_strict(labels, return_dtype=pl.String).alias("age_group")
    return rows.select(pl.exclude("population"), label, "population")


def with_gaps(official: pl.DataFrame, run: StoredRun) -> pl.DataFrame:
    """With a null for each year that lacks a place, from its first on, so that no sum comes short.

    Before its first figure a place did not exist, and its people were in its parent's.
    """
    years = official.select("year", "kind").unique("year", keep="first")
    current = official.join(run.read(PLACES), CODE, "semi")
    firsts = current.group_by(CODE).agg(first_year=pl.col("year").min())
    due = firsts.join(years, how="cross").filter(pl.col("year") > pl.col("first_year"))
    gaps = due.join(official, [CODE, "year"], "anti").select(CODE, "year", "kind")
    return pl.concat([official, gaps], how="diagonal")


def _summed(rows: pl.DataFrame, area: str) -> pl.DataFrame:
    """A sum with an unknown part is unknown."""
    keys = [area, *(key for key in _BESIDE_THE_AREA if key in rows)]
    people = [pl.col(column) for column in _PEOPLE if column in rows]
    sums = rows.group_by(keys).agg(pl.when(~part.has_nulls()).then(part.sum()) for part in people)
    return sums.sort(keys, nulls_last=True)
