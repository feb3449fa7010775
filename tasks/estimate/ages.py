"""Share each municipality out by sex and age."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.graduation import Floats
from povo.demography.maps.territory import locations, main_origins
from povo.demography.parts.ages import FIVE_YEAR_GROUPS, SINGLE_AGES
from povo.demography.parts.ages.cohort_ratios import Cohorts
from povo.demography.parts.ages.projection import project_ages
from povo.demography.parts.ages.tables import as_table, census_people, state_cells
from povo.demography.states.crossings import ages_fitted
from povo.schemas.edition import Edition
from povo.schemas.settings.run import RunSettings
from povo.schemas.states import STATE_CODES
from povo.schemas.tables.outputs import MUNICIPALITY_AGE_SEX
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.municipalities import Estimates
from povo.tasks.estimate.states.totals import States
from povo.tasks.estimate.urban_rural import Split
from povo.tasks.toolkit.lists import some_places, ufs
from povo.tasks.toolkit.step import step

_BIRTHS = ("births", "births_registered")


@dataclass(frozen=True)
class Ages:
    # The rows of `municipality_age_sex`, and those of `state_age_sex`, which they add up to.
    municipalities: pl.DataFrame
    states: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step.ages"))
def share_out_ages(
    edition: Edition, estimates: Estimates, states: States, split: Split, settings: RunSettings
) -> Ages:
    published = ages_fitted(states.age_sex, split.totals)
    if settings.ages == "none" or edition.municipal_ages.is_empty():
        asked = settings.ages in ("five-year", "single")
        return Ages(MUNICIPALITY_AGE_SEX.empty(), published, (TEXTS("ages.none"),) * asked)
    people = split.populations
    if settings.state:
        people = people.filter(
            pl.col("state_code").is_in([STATE_CODES[uf] for uf in settings.state])
        )
    groups = SINGLE_AGES if settings.ages == "single" else FIVE_YEAR_GROUPS
    by_state = ages_fitted(states.ages_by_state, split.totals)
    rows, notices = estimate_ages(edition, estimates, people, by_state, states.years, groups=groups)
    return Ages(rows, published, tuple(notices))


def estimate_ages(
    edition: Edition,
    estimates: Estimates,
    people: pl.DataFrame,
    by_state: pl.DataFrame,
    years: Sequence[int],
    *,
    groups: np.ndarray = FIVE_YEAR_GROUPS,
    hold: bool = False,
) -> tuple[pl.DataFrame, list[Text]]:
    """The ages of `people` (each municipality in each year), raked to those `by_state`."""
    sources = _Sources(edition, estimates)
    jobs, states_with = [], defaultdict(list)
    for (state,), rows in people.sort(CODE).partition_by("state_code", as_dict=True).items():
        codes = rows[CODE].unique().sort().to_numpy()
        totals = {
            year: part["population"].to_numpy()
            for (year,), part in rows.partition_by("year", as_dict=True).items()
        }
        cells = state_cells(by_state.filter(state_code=state))
        if (cohorts := sources.cohorts(state, codes, totals, cells)) is None:
            states_with["no_census"].append(state)
            continue
        if hold or not cohorts.span:
            cohorts = replace(cohorts, span=0)
            states_with["held"].append(state)
        if not cells.keys() >= set(years):
            states_with["no_projection"].append(state)
        jobs.append((codes, partial(project_ages, cohorts, totals, cells, years, groups)))
    with ThreadPoolExecutor(max_workers=2) as pool:
        made = list(pool.map(lambda job: (job[0], job[1]()), jobs))
    notices = [TEXTS(f"ages.{kind}", states=ufs(states)) for kind, states in states_with.items()]
    if sources.uncounted:
        places = some_places(sources.uncounted, edition.names)
        notices.append(TEXTS("ages.uncounted", count=len(sources.uncounted), places=places))
    return as_table(made, years, groups) if made else MUNICIPALITY_AGE_SEX.empty(), notices


class _Sources:
    """The edition's censuses by age, births and locations, as each state's `Cohorts`."""

    def __init__(self, edition: Edition, estimates: Estimates) -> None:
        self._ages = edition.municipal_ages.with_columns(state_of()).partition_by(
            "state_code", as_dict=True
        )
        self._origins = main_origins(edition.boundary_changes, edition.census_counts)
        self._counts = {
            year: estimates.trends.select(CODE, value=f"{census}_count")
            for census, year in estimates.period._asdict().items()
        }
        self._location = locations(edition.meshes)
        name = next((name for name in _BIRTHS if name in edition.indicators["indicator"]), None)
        self._births = edition.indicators.filter(pl.col("indicator").eq_missing(name))
        # The places that take their state's structure, for want of their own or an origin's.
        self.uncounted: list[int] = []

    def cohorts(
        self,
        state: int,
        codes: np.ndarray,
        totals: Mapping[int, np.ndarray],
        cells: Mapping[int, np.ndarray],
    ) -> Cohorts | None:
        if (rows := self._ages.get((state,))) is None:
            return None
        counted = {
            year: census_people(part, codes, cells.get(year))
            for (year,), part in rows.partition_by("year", as_dict=True).items()
        }
        if not (years := sorted(year for year, people in counted.items() if np.nansum(people))):
            return None
        earlier, later = counted[years[0]], counted[years[-1]]
        for place, origin, _ in self._origins.iter_rows():
            if place in codes and origin in codes and np.isnan(later[codes == place]).all():
                for people in (earlier, later):
                    people[codes == place] = people[codes == origin]
        self.uncounted += codes[np.isnan(later[:, 0, 0])].tolist()
        earlier = np.where(np.isnan(later), np.nan, earlier)
        later = np.where(np.isnan(later), np.nansum(later, axis=0), later)
        births = self._births.filter(state_of() == state, pl.col("year") >= years[-1] - 5)
        return Cohorts(
            year=years[-1],
            span=(years[-1] - years[0]) * bool(np.nansum(earlier)),
            earlier=self._on_the_map(earlier, years[0], codes, totals),
            later=self._on_the_map(later, years[-1], codes, totals),
            location=_of(codes, self._location, "x", "y"),
            births={
                year: _of(codes, part, "value").ravel()
                for (year,), part in births.partition_by("year", as_dict=True).items()
            },
        )

    def _on_the_map(
        self, people: Floats, year: int, codes: np.ndarray, totals: Mapping[int, np.ndarray]
    ) -> Floats:
        """A census by age gives each place's structure, and its restated count the number."""
        own = people.sum(axis=(1, 2))
        size = _of(codes, self._counts[year], "value").ravel() if year in self._counts else own
        size = np.where(np.isnan(size), totals.get(year, own), size)
        return people * (size / own)[:, None, None]


def _of(codes: np.ndarray, rows: pl.DataFrame, *columns: str) -> Floats:
    found = pl.DataFrame({CODE: codes}).join(
        rows, CODE, "left", validate="1:1", maintain_order="left"
    )
    return found.select(columns).to_numpy().astype(float)
