"""What a state's censuses by age and its births say, on the edition's map."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.graduation import Floats
from povo.demography.parts.ages import OPEN_AGE
from povo.demography.parts.ages.structure import place_shares
from povo.demography.parts.ages.tables import census_people, of_places


@dataclass(frozen=True, kw_only=True)
class Cohorts:
    """A state's censuses by age. The last is of `year`, and `span` years after the one before."""

    # People, by year. A place that one of the earlier censuses lacks is NaN there.
    censuses: Mapping[int, Floats]
    # A row for each place, of what makes places alike; NaN where it is not known.
    location: Floats
    # Each place's births, by year; NaN where they are not known.
    births: Mapping[int, Floats]
    # The places that take their state's structure, for want of their own or an origin's.
    uncounted: tuple[int, ...] = ()

    @property
    def year(self) -> int:
        return max(self.censuses)

    @property
    def span(self) -> int:
        """It is 0 where there is only one census."""
        return self.year - min(sorted(self.censuses)[-2:])

    @property
    def earlier(self) -> Floats:
        return self.censuses[self.year - self.span]

    @property
    def later(self) -> Floats:
        return self.censuses[self.year]

    @cached_property
    def sizes(self) -> Floats:
        """Each place's share of the state's people at the last census."""
        return place_shares(self.later).ravel()

    def held(self) -> "Cohorts":
        """With the last census alone, whose structure is then held."""
        return replace(self, censuses={self.year: self.later})


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """The country's tables, from which each state's `Cohorts` are taken."""

    # municipality_code, year, sex, age, population, file
    ages: pl.DataFrame
    # municipality_code, year, population: the base censuses, restated on the edition's map.
    counts: pl.DataFrame
    # to_code, from_code: each new municipality's main origin, oldest first.
    origins: pl.DataFrame
    # municipality_code, x, y
    locations: pl.DataFrame
    # municipality_code, year, value
    births: pl.DataFrame

    def cohorts(
        self,
        state: int,
        codes: np.ndarray,
        totals: Mapping[int, np.ndarray],
        cells: Mapping[int, np.ndarray],
    ) -> Cohorts | None:
        """Those of the places in `codes`, or None if no census has their ages.

        `totals` are the places' people in each year, and `cells` the state's by sex and age.
        """
        counted = self.censuses(state, codes, cells)
        if not counted:
            return None
        last = max(counted)
        is_uncounted = np.isnan(counted[last])
        known = {year: np.where(is_uncounted, np.nan, people) for year, people in counted.items()}
        known[last] = np.where(is_uncounted, np.nansum(counted[last], axis=0), counted[last])
        years = self._births_by_year.columns[1:]
        births = of_places(codes, self._births_by_year, *years).T if years else ()
        return Cohorts(
            censuses={
                year: self._on_the_map(people, year, codes, totals)
                for year, people in known.items()
                if np.nansum(people)
            },
            location=of_places(codes, self.locations, "x", "y"),
            births={
                int(year): born
                for year, born in zip(years, births, strict=True)
                if not np.isnan(born).all()
            },
            uncounted=tuple(codes[is_uncounted[:, 0, 0]].tolist()),
        )

    def censuses(
        self,
        state: int,
        codes: np.ndarray,
        cells: Mapping[int, np.ndarray],
        open_age: int = OPEN_AGE,
    ) -> dict[int, Floats]:
        """The people as counted. A place that is newer than the last has its main origin's."""
        by_year = self.ages.filter(state_of() == state).partition_by("year", as_dict=True)
        read = {
            year: census_people(rows, codes, cells.get(year), open_age)
            for (year,), rows in by_year.items()
        }
        if not (counted := {year: people for year, people in read.items() if np.nansum(people)}):
            return {}
        last = counted[max(counted)]
        for place, origin in self.origins.select("to_code", "from_code").iter_rows():
            if place in codes and origin in codes and np.isnan(last[codes == place]).all():
                for people in counted.values():
                    people[codes == place] = people[codes == origin]
        return counted

    @cached_property
    def _births_by_year(self) -> pl.DataFrame:
        """A row for each place: its code, and then a column for each year."""
        return self.births.pivot("year", index=CODE, values="value")

    def _on_the_map(
        self, people: Floats, year: int, codes: np.ndarray, totals: Mapping[int, np.ndarray]
    ) -> Floats:
        """A census by age gives each place's structure, and its restated count the number."""
        own = people.sum(axis=(1, 2))
        counts = self.counts.filter(year=year)
        if counts.is_empty():
            return people
        restated = of_places(codes, counts, "population").ravel()
        size = np.where(np.isnan(restated), totals.get(year, own), restated)
        return people * (size / own)[:, None, None]
