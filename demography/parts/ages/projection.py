"""A state's municipalities by sex and age, year after year."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from povo.demography.geography import CODE
from povo.demography.graduation import Floats, group, whole_people
from povo.demography.parts.ages.added import LocalAges
from povo.demography.parts.ages.between import between_censuses
from povo.demography.parts.ages.births import with_children_divided
from povo.demography.parts.ages.cohort_ratios import Onwards
from povo.demography.parts.ages.cohorts import Cohorts
from povo.demography.parts.ages.margins import rake, whole_tables
from povo.demography.parts.ages.structure import shares
from povo.demography.parts.ages.tables import as_cells, as_rows
from povo.demography.states.cohort.assumptions import interpolate
from povo.demography.states.vital_rates import EVENTS, VitalRates


@dataclass(frozen=True, kw_only=True)
class StateAges:
    """One state's censuses, and the margins that its places' ages must meet in each year."""

    codes: np.ndarray
    cohorts: Cohorts
    # Each place's people, and the state's by sex and single age.
    totals: Mapping[int, np.ndarray]
    cells: Mapping[int, np.ndarray]
    # What a scenario then assumes of some of them. The cohorts go on as they would without it.
    local: LocalAges | None = None

    def unrounded(self, years: Sequence[int]) -> Iterator[Floats]:
        """The places' people by sex and single age in each of `years`, which are in order.

        Beyond `span` years from the last census, each step sets out from where the last ended.
        """
        cohorts, onwards = self.cohorts, Onwards(self.cohorts)
        base, since = cohorts.later, cohorts.year
        for year in years:
            if not cohorts.span or year == cohorts.year:
                seed = shares(cohorts.later)
            elif year < cohorts.year:
                seed = between_censuses(cohorts.censuses, year)
            else:
                while year > (end := since + cohorts.span):
                    base = self._raked(onwards.structure(base, since, end, self._places(end)), end)
                    since = end
                seed = onwards.structure(base, since, year, self._places(year))
            people = self._raked(with_children_divided(seed, cohorts, year, self.state(year)), year)
            yield self.local.applied(people, self.state(year), year) if self.local else people

    def state(self, year: int) -> np.ndarray:
        """The state's whole people. A year with no `cells` takes the structure of the censuses."""
        if year in self.cells:
            return self.cells[year]
        counted = sorted(self.cohorts.censuses.items())
        structures = [np.nansum(people, axis=0) / np.nansum(people) for _, people in counted]
        known_years = np.array([census for census, _ in counted])
        (structure,) = interpolate(known_years, np.stack(structures), np.array([year]))
        return as_cells(whole_people(as_rows(structure) * self._places(year).sum()))

    def _places(self, year: int) -> np.ndarray:
        # The censuses by age may be older than the first year that has totals.
        return self.totals[max(year, min(self.totals))]

    def _raked(self, seed: Floats, year: int) -> Floats:
        table = rake(seed.reshape(len(seed), -1), self._places(year), self.state(year).ravel())
        return table.reshape(seed.shape)


def project_ages(
    ages: StateAges, years: Sequence[int], groups: np.ndarray, rates: Mapping[int, VitalRates]
) -> tuple[np.ndarray, list[pl.DataFrame]]:
    """Whole people by place, year, sex and age group, which add up to both margins.

    Also the births and deaths that the state's `rates` would give each place, in their years.
    """
    wanted = sorted({*years, *rates})
    places, expected = [], []
    for year, people in zip(wanted, ages.unrounded(wanted), strict=True):
        if year in years:
            places.append(as_rows(group(people, groups)))
        if year in rates:
            events = pl.DataFrame(rates[year].events(people), EVENTS, orient="row")
            expected.append(
                events.with_columns(pl.Series(CODE, ages.codes), year=pl.lit(year, pl.Int64))
            )
    states = [as_rows(group(ages.state(year), groups)) for year in years]
    # Every state's array is held until all are done, so they are kept narrow.
    whole = whole_tables(np.stack(places), np.stack(states)).astype(np.int32)
    return as_cells(whole).swapaxes(0, 1), expected
