"""What a state's censuses by age and its births say, on the edition's map."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from povo.demography.geography import state_of
from povo.demography.graduation import Floats
from povo.demography.parts.ages import GROUP_WIDTH
from povo.demography.parts.ages.tables import census_people, of_places


@dataclass(frozen=True, kw_only=True)
class Cohorts:
    """A state's last census by age, of `year`, and the one `span` years before. With one, 0."""

    year: int
    span: int
    # People. A place that the earlier census lacks is NaN there.
    earlier: Floats
    later: Floats
    # A row for each place, of what makes places alike; NaN where it is not known.
    location: Floats
    # Each place's births, by year; NaN where they are not known.
    births: Mapping[int, Floats]
    # The places that take their state's structure, for want of their own or an origin's.
    uncounted: tuple[int, ...] = ()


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
        counted = self._censuses(state, codes, cells)
        if not counted:
            return None
        first, last = min(counted), max(counted)
        earlier, later = self._with_new_places(codes, counted[first], counted[last])
        is_uncounted = np.isnan(later)
        earlier = np.where(is_uncounted, np.nan, earlier)
        later = np.where(is_uncounted, np.nansum(later, axis=0), later)
        births = self.births.filter(state_of() == state, pl.col("year") >= last - GROUP_WIDTH)
        return Cohorts(
            year=last,
            span=last - first if np.nansum(earlier) else 0,
            earlier=self._on_the_map(earlier, first, codes, totals),
            later=self._on_the_map(later, last, codes, totals),
            location=of_places(codes, self.locations, "x", "y"),
            births={
                year: of_places(codes, rows, "value").ravel()
                for (year,), rows in births.partition_by("year", as_dict=True).items()
            },
            uncounted=tuple(codes[is_uncounted[:, 0, 0]].tolist()),
        )

    def _censuses(
        self, state: int, codes: np.ndarray, cells: Mapping[int, np.ndarray]
    ) -> dict[int, Floats]:
        by_year = self.ages.filter(state_of() == state).partition_by("year", as_dict=True)
        counted = {
            year: census_people(rows, codes, cells.get(year)) for (year,), rows in by_year.items()
        }
        return {year: people for year, people in counted.items() if np.nansum(people)}

    def _with_new_places(
        self, codes: np.ndarray, earlier: Floats, later: Floats
    ) -> tuple[Floats, Floats]:
        """A place that is newer than the later census has its main origin's ages in both."""
        earlier, later = earlier.copy(), later.copy()
        for place, origin in self.origins.select("to_code", "from_code").iter_rows():
            if place in codes and origin in codes and np.isnan(later[codes == place]).all():
                for people in (earlier, later):
                    people[codes == place] = people[codes == origin]
        return earlier, later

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
