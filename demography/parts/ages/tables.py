"""From tables of ages to a state's arrays, and back."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from povo.demography.geography import CODE
from povo.demography.graduation import Floats, graduate, spread, whole_people
from povo.demography.parts.ages import NOBODY, OPEN_AGE
from povo.demography.sexes import FEMALE, MALE, SEXES

# A table that stops before this age is of children or of workers, and not of everyone.
_LOWEST_OPEN_AGE = 50
# Where nothing tells the shape of an open group, its numbers fall by a twelfth a year, and those
# at the open age and over are this many times those of that age alone. Round figures, not fitted.
_YEARS_TO_FALL = 12
_OPEN_GROUP_WIDTH = 7
# Tables are sorted by name, so "female" has their first rows.
_SORTED = [FEMALE, MALE]


def state_cells(age_sex: pl.DataFrame, open_age: int = OPEN_AGE) -> dict[int, np.ndarray]:
    """One state's whole people in each year, in single ages that add up to its own groups."""
    cells: dict[int, np.ndarray] = {}
    # The years that have the same groups are divided together.
    alike = age_sex.with_columns(groups=pl.col("age").sum().over("year"))
    for rows in alike.partition_by("groups"):
        years, positions = np.unique(rows["year"].to_numpy(), return_inverse=True)
        ages, people = _array(rows, positions, len(years), open_age)
        singles = spread(ages, people, _smooth_shape(ages, people, open_age) + NOBODY)
        cells |= zip(years.tolist(), whole_people(singles), strict=True)
    return cells


def census_people(
    rows: pl.DataFrame, codes: np.ndarray, shape: Floats | None, open_age: int
) -> Floats:
    """One census's people in the places of `codes`; NaN for one that it lacks, or has in part.

    Each `file` may have its own groups, which are split as the state's `shape` is, or smoothly.
    """
    people = np.full((len(codes), len(SEXES), open_age + 1), np.nan)
    for part in rows.filter(pl.col(CODE).is_in(codes)).partition_by("file"):
        ages, counts = _array(part, np.searchsorted(codes, part[CODE]), len(codes), open_age)
        if ages[0] == 0 and ages[-1] >= _LOWEST_OPEN_AGE:
            has_both_sexes = counts.sum(axis=2).all(axis=1)
            weights = _smooth_shape(ages, counts, open_age) if shape is None else shape
            people[has_both_sexes] = spread(ages, counts, weights + NOBODY)[has_both_sexes]
    return people


def of_places(codes: np.ndarray, rows: pl.DataFrame, *columns: str) -> Floats:
    """The `columns` of `rows`, as (place, column); NaN for a place that has no row."""
    places = pl.DataFrame({CODE: codes})
    found = places.join(rows, CODE, "left", validate="1:1", maintain_order="left")
    return found.select(columns).to_numpy().astype(float)


def as_rows(people: np.ndarray) -> np.ndarray:
    """The axes of sex and age as one, in the order of a table's rows. Ties are rounded in it."""
    return people[..., _SORTED, :].reshape(*people.shape[:-2], -1)


def as_cells(rows: np.ndarray) -> np.ndarray:
    """The reverse of `as_rows`."""
    return rows.reshape(*rows.shape[:-1], len(SEXES), -1)[..., np.argsort(_SORTED), :]


def as_table(
    states: Sequence[tuple[np.ndarray, np.ndarray]], years: Sequence[int], groups: np.ndarray
) -> pl.DataFrame:
    """Each state's codes, and its people by place, year, sex and age, as sorted rows."""
    # Every place has the same years, sexes and ages, so the states share one copy of them.
    grid = pl.DataFrame({CODE: range(max(len(codes) for codes, _ in states))})
    for name, values in {"year": years, "sex": sorted(SEXES), "age": groups}.items():
        grid = grid.join(pl.DataFrame({name: values}), how="cross", maintain_order="left_right")
    grid = grid.rechunk()
    tables = [
        grid.head(people.size).with_columns(
            pl.Series(CODE, codes.repeat(people[0].size)),
            population=as_rows(people).astype(np.int64).ravel(),
        )
        for codes, people in states
    ]
    return pl.concat(tables, rechunk=False)


def _array(
    rows: pl.DataFrame, places: np.ndarray, height: int, open_age: int
) -> tuple[np.ndarray, Floats]:
    """The groups' first ages, and the people in them. A row that is missing holds nobody."""
    ages, groups = np.unique(rows["age"].clip(None, open_age).to_numpy(), return_inverse=True)
    sexes = np.where((rows["sex"] == SEXES[MALE]).to_numpy(), MALE, FEMALE)
    people = np.zeros((height, len(SEXES), len(ages)))
    np.add.at(people, (places, sexes, groups), rows["population"].cast(pl.Float64).to_numpy())
    return ages, people


def _smooth_shape(ages: np.ndarray, people: Floats, open_age: int) -> Floats:
    """Weights by sex and single age that divide the groups, which start at `ages`, smoothly."""
    closed = graduate(ages, people.sum(axis=0)[:, :-1])
    oldest = np.exp(-np.arange(open_age + 1 - ages[-1]) / _YEARS_TO_FALL)
    oldest[-1] *= _OPEN_GROUP_WIDTH
    return np.hstack([closed, np.tile(oldest, (len(SEXES), 1))])
