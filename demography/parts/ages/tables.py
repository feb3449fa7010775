"""From tables of ages to a state's arrays, and back."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
import polars as pl

from povo.demography.geography import CODE
from povo.demography.graduation import Floats, whole_people
from povo.demography.parts.ages import OPEN_AGE, SEXES, SINGLE_AGES
from povo.demography.parts.ages.projection import in_single_ages

# A table that stops before this age is of children or of workers, and not of everyone.
_LOWEST_OPEN_AGE = 50


def state_cells(age_sex: pl.DataFrame) -> dict[int, np.ndarray]:
    """One state's whole people in each year, in single ages that add up to its own groups."""
    cells: dict[int, np.ndarray] = {}
    alike = age_sex.with_columns(groups=pl.col("age").sum().over("year"))
    for rows in alike.partition_by("groups"):
        years, positions = np.unique(rows["year"].to_numpy(), return_inverse=True)
        people = whole_people(in_single_ages(*_array(rows, positions, len(years))))
        cells |= zip(years.tolist(), people, strict=True)
    return cells


def census_people(rows: pl.DataFrame, codes: np.ndarray, shape: Floats | None) -> Floats:
    """One census's people in the places of `codes`; NaN for one that it lacks, or has in part.

    Each `file` may have its own groups, which are split as the state's `shape` is.
    """
    people = np.full((len(codes), len(SEXES), len(SINGLE_AGES)), np.nan)
    for part in rows.filter(pl.col(CODE).is_in(codes)).partition_by("file"):
        ages, counts = _array(part, np.searchsorted(codes, part[CODE]), len(codes))
        if ages[0] == 0 and ages[-1] >= _LOWEST_OPEN_AGE:
            is_whole = counts.sum(axis=2).all(axis=1)
            people[is_whole] = in_single_ages(ages, counts, shape)[is_whole]
    return people


def as_table(
    states: Sequence[tuple[np.ndarray, np.ndarray]], years: Sequence[int], groups: np.ndarray
) -> pl.DataFrame:
    """Each state's codes, and its people by place, year, sex and age, as rows in that order."""
    # Every place has the same years, sexes and ages, so the states share one copy of them.
    most = max(len(codes) for codes, _ in states)
    axes = {CODE: range(most), "year": years, "sex": SEXES, "age": groups}
    grid = reduce(
        lambda left, right: left.join(right, how="cross", maintain_order="left_right"),
        (pl.DataFrame({name: values}) for name, values in axes.items()),
    ).rechunk()
    return pl.concat(
        (
            grid.head(people.size).with_columns(
                pl.Series(CODE, codes.repeat(people[0].size)), population=people.ravel()
            )
            for codes, people in states
        ),
        rechunk=False,
    )


def _array(rows: pl.DataFrame, places: np.ndarray, height: int) -> tuple[np.ndarray, Floats]:
    """The groups' first ages, and the people in them. A row that is missing holds nobody."""
    ages, positions = np.unique(rows["age"].clip(None, OPEN_AGE).to_numpy(), return_inverse=True)
    cells = (places * len(SEXES) + (rows["sex"] == SEXES[1]).to_numpy()) * len(ages) + positions
    people = np.bincount(cells, rows["population"].to_numpy(), height * len(SEXES) * len(ages))
    return ages, people.astype(float).reshape(height, len(SEXES), len(ages))
