"""Which places' ages are in doubt: by their sum, or by one group that stands out."""

import math

import numpy as np
import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.graduation import Floats
from povo.demography.parts.ages import GROUP_WIDTH, OPEN_AGE
from povo.demography.review.doubts import FEW, NEVER, Limits, doubted, factor, nearest
from povo.demography.sexes import FEMALE, MALE, SEXES

# Ages add up to their census exactly, unless a source is incomplete. Then a sum is ordinary if
# this share of that census's places are as far off, up to `_MOST_ORDINARY`.
_AS_FAR_OFF, _MOST_ORDINARY = 0.05, 1.05
# The worst on file, in an incomplete copy of 2000, is 1.4 times short.
_BELIEVABLE_SUM = 1.5
# In the censuses of 2000 to 2022 a group stood out by 2.2 times at most, in a town with prisons.
_GROUP = Limits(2.3, NEVER)
# A place's code and a year are kept as one number, with four digits for the year.
_YEARS = 10_000


def doubted_sums(sums: pl.DataFrame, counts: pl.DataFrame) -> pl.DataFrame:
    """`sums` has each place's `population` by age. It may be IBGE's count, or the user's."""
    key = [CODE, "year", "boundary_year"]
    counted = counts.select(*key, "ibge_population", counted="population")
    value = pl.col("value")
    rows = (
        sums.rename({"population": "value"})
        .join(counted, key, validate="1:1")
        .with_columns(expected=nearest(value, pl.col("counted"), pl.col("ibge_population")))
    )
    usual = factor(value, pl.col("expected")).quantile(1 - _AS_FAR_OFF, "lower").over("year")
    limits = Limits(usual.clip(upper_bound=_MOST_ORDINARY), _BELIEVABLE_SUM)
    return doubted(rows, limits).with_columns(basis=pl.lit("age_sum"))


def doubted_groups(ages: pl.DataFrame) -> pl.DataFrame:
    """The five-year groups that stand out, as a swap or a digit leaves one.

    A group's ratio to its state's is expected to lie between those of the groups on either side.
    """
    places, people = _by_group(ages)
    is_whole = ~np.isnan(people).any(axis=(1, 2))
    places, people = places.filter(np.asarray(is_whole)), people[is_whole]
    census = places.select(pl.struct(state_of(), "year").rank("dense") - 1).to_series().to_numpy()
    states = np.zeros((len(np.unique(census)), *people.shape[1:]))
    np.add.at(states, census, people)
    alike = _shares(states)[census] * people.sum(axis=(1, 2), keepdims=True) + FEW

    ratio = (people + FEW) / alike
    # The first and the last group have one neighbour, which stands for both.
    padded = np.pad(ratio, ((0, 0), (0, 0), (1, 1)), mode="reflect")
    younger, older = padded[..., :-2], padded[..., 2:]
    usual = ratio.clip(np.minimum(younger, older), np.maximum(younger, older))
    place, sex, group = np.nonzero(ratio != usual)
    rows = places[place].with_columns(
        sex=pl.Series(SEXES).gather(sex),
        age=group * GROUP_WIDTH,
        value=people[place, sex, group],
        expected=(usual * alike - FEW).clip(0)[place, sex, group],
    )
    return doubted(rows, _GROUP).with_columns(basis=pl.lit("age_group"))


def _by_group(ages: pl.DataFrame) -> tuple[pl.DataFrame, Floats]:
    """Each place and year, and its people as (place, sex, group). A group with no row is NaN."""
    key = pl.col(CODE) * _YEARS + pl.col("year")
    # A place's rows mostly lie together, so its key is looked up once for each run of them.
    runs = ages.select(key.rle().struct.unnest())
    distinct = runs["value"].unique().sort()
    shape = (len(distinct), len(SEXES), OPEN_AGE // GROUP_WIDTH + 1)
    place = np.searchsorted(distinct.to_numpy(), runs["value"].to_numpy()).repeat(
        runs["len"].to_numpy()
    )
    sex = np.where((ages["sex"] == SEXES[MALE]).to_numpy(), MALE, FEMALE)
    group = ages["age"].clip(upper_bound=OPEN_AGE).to_numpy() // GROUP_WIDTH
    cell = np.ravel_multi_index((place, sex, group), shape)
    people = np.bincount(cell, ages["population"].to_numpy(), math.prod(shape)).astype(float)
    people[np.bincount(cell, minlength=len(people)) == 0] = np.nan
    places = pl.DataFrame({CODE: distinct // _YEARS, "year": distinct % _YEARS})
    return places, people.reshape(shape)


def _shares(people: Floats) -> Floats:
    return people / people.sum(axis=(1, 2), keepdims=True).clip(1)
