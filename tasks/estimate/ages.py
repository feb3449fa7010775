"""Share each municipality out by sex and age."""

from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import polars as pl

from povo.demography.geography import CODE
from povo.demography.maps.territory import locations, main_origins
from povo.demography.parts.ages import FIVE_YEAR_GROUPS, OPEN_AGE
from povo.demography.parts.ages.cohorts import Evidence
from povo.demography.parts.ages.projection import project_ages
from povo.demography.parts.ages.tables import as_table, state_cells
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
        was_asked = settings.ages in ("five-year", "single")
        lacking = (TEXTS("ages.none"),) if was_asked else ()
        return Ages(MUNICIPALITY_AGE_SEX.empty(), published, lacking)
    people = split.populations
    if settings.state:
        people = people.filter(
            pl.col("state_code").is_in([STATE_CODES[uf] for uf in settings.state])
        )
    groups = np.arange(OPEN_AGE + 1) if settings.ages == "single" else FIVE_YEAR_GROUPS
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
    evidence = _evidence(edition, estimates)
    states_with = defaultdict(list)
    uncounted: list[int] = []
    jobs = []
    for (state,), rows in people.sort(CODE).partition_by("state_code", as_dict=True).items():
        codes = rows[CODE].unique().sort().to_numpy()
        totals = {
            year: part["population"].to_numpy()
            for (year,), part in rows.partition_by("year", as_dict=True).items()
        }
        cells = state_cells(by_state.filter(state_code=state))
        if (cohorts := evidence.cohorts(state, codes, totals, cells)) is None:
            states_with["no_census"].append(state)
            continue
        uncounted += cohorts.uncounted
        if hold or not cohorts.span:
            cohorts = replace(cohorts, span=0)
            states_with["held"].append(state)
        if not cells.keys() >= set(years):
            states_with["no_projection"].append(state)
        jobs.append((codes, partial(project_ages, cohorts, totals, cells, years, groups)))
    with ThreadPoolExecutor(max_workers=2) as pool:
        running = [(codes, pool.submit(job)) for codes, job in jobs]
    made = [(codes, job.result()) for codes, job in running]
    notices = [TEXTS(f"ages.{kind}", states=ufs(states)) for kind, states in states_with.items()]
    if uncounted:
        places = some_places(uncounted, edition.names)
        notices.append(TEXTS("ages.uncounted", count=len(uncounted), places=places))
    return as_table(made, years, groups) if made else MUNICIPALITY_AGE_SEX.empty(), notices


def _evidence(edition: Edition, estimates: Estimates) -> Evidence:
    counts = [
        estimates.trends.select(CODE, year=year, population=f"{census}_count")
        for census, year in estimates.period._asdict().items()
    ]
    series = next((name for name in _BIRTHS if name in edition.indicators["indicator"]), None)
    return Evidence(
        ages=edition.municipal_ages,
        counts=pl.concat(counts),
        origins=main_origins(edition.boundary_changes, edition.census_counts),
        locations=locations(edition.meshes),
        births=edition.indicators.filter(pl.col("indicator").eq_missing(series)),
    )
