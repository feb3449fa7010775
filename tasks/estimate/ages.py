"""Share each municipality out by sex and age, and give it its births, deaths and migration."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from povo.demography.geography import CODE, state_of, uf
from povo.demography.maps.territory import locations, main_origins
from povo.demography.parts.ages import GROUP_WIDTH, OPEN_AGE
from povo.demography.parts.ages.added import LocalAges
from povo.demography.parts.ages.cohorts import Evidence
from povo.demography.parts.ages.oldest import with_oldest_divided
from povo.demography.parts.ages.projection import StateAges, project_ages
from povo.demography.parts.ages.tables import as_table, state_cells
from povo.demography.states.crossings import ages_fitted
from povo.demography.states.vital_rates import VitalRates
from povo.schemas.edition import Edition
from povo.schemas.problems import UsageError
from povo.schemas.settings.run import RunSettings
from povo.schemas.states import STATE_CODES
from povo.schemas.tables.components import MUNICIPALITY_COMPONENTS
from povo.schemas.tables.outputs import MUNICIPALITY_AGE_SEX
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.components import municipal_components, rates_needed, registered_events
from povo.tasks.estimate.municipalities import Estimates
from povo.tasks.estimate.states.totals import States
from povo.tasks.estimate.urban_rural import Split
from povo.tasks.toolkit.lists import some, some_places, ufs
from povo.tasks.toolkit.step import step


@dataclass(frozen=True)
class Ages:
    # The rows of `municipality_age_sex`, and those of `state_age_sex`, which they add up to.
    municipalities: pl.DataFrame
    states: pl.DataFrame
    # The rows of `municipality_components`.
    components: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step.ages"))
def share_out_ages(
    edition: Edition, estimates: Estimates, states: States, split: Split, settings: RunSettings
) -> Ages:
    published = ages_fitted(states.age_sex, split.totals)
    if settings.ages == "none" or edition.municipal_ages.is_empty():
        was_asked = settings.ages != "none" and (
            settings.ages != "auto" or settings.open_age > OPEN_AGE
        )
        lacking = (TEXTS("ages.none"),) if was_asked else ()
        return Ages(
            MUNICIPALITY_AGE_SEX.empty(), published, MUNICIPALITY_COMPONENTS.empty(), lacking
        )
    people = split.local.before if split.local else split.populations
    if settings.state:
        people = people.filter(
            pl.col("state_code").is_in([STATE_CODES[name] for name in settings.state])
        )
    by_state = ages_fitted(states.ages_by_state, split.totals)
    events = registered_events(edition, estimates)
    evidence = age_evidence(edition, estimates, events["births"])
    prepared, notices = prepare_ages(edition, evidence, people, by_state, states.years)
    if split.local:
        for state, ages in prepared.items():
            totals = _by_year(split.populations.filter(state_code=state))
            prepared[state] = replace(ages, local=LocalAges(split.local, ages.codes, totals))

    groups = np.arange(0, settings.open_age + 1, 1 if settings.ages == "single" else GROUP_WIDTH)
    rates = rates_needed(states, events, people["year"].unique().to_list())
    projected, expected = _side_by_side(prepared, states.years, groups[groups <= OPEN_AGE], rates)
    if settings.open_age > OPEN_AGE:
        for state, ages in prepared.items():
            cells = _cells_of_the_oldest(state, by_state, states.years, settings.open_age)
            censuses = evidence.censuses(state, ages.codes, cells, settings.open_age)
            projected[state] = with_oldest_divided(
                projected[state], states.years, groups, censuses, cells
            )
        notices += _about_short_censuses(evidence, prepared, settings.open_age)

    # First, so that its workings are gone before the run's largest table is made.
    components = municipal_components(expected, events, evidence.origins, states, split)
    places = [(prepared[state].codes, rows) for state, rows in projected.items()]
    rows = as_table(places, states.years, groups) if places else MUNICIPALITY_AGE_SEX.empty()
    return Ages(rows, published, components, tuple(notices))


def age_evidence(edition: Edition, estimates: Estimates, births: pl.DataFrame) -> Evidence:
    return Evidence(
        ages=pl.concat([edition.older_municipal_ages, edition.municipal_ages], rechunk=False),
        counts=estimates.counts,
        origins=main_origins(edition.boundary_changes, edition.census_counts),
        locations=locations(edition.meshes),
        births=births,
    )


def prepare_ages(
    edition: Edition,
    evidence: Evidence,
    people: pl.DataFrame,
    by_state: pl.DataFrame,
    years: Sequence[int],
) -> tuple[dict[int, StateAges], list[Text]]:
    """For each state that has a census by age: its cohorts, its `people` and its own ages."""
    prepared, states_with = {}, defaultdict(list)
    for (state,), rows in people.sort(CODE).partition_by("state_code", as_dict=True).items():
        codes = rows[CODE].unique().sort().to_numpy()
        totals = _by_year(rows)
        cells = state_cells(by_state.filter(state_code=state))
        if (cohorts := evidence.cohorts(state, codes, totals, cells)) is None:
            states_with["no_census"].append(state)
            continue
        if not cohorts.span:
            states_with["held"].append(state)
        elif years[0] < min(cohorts.censuses):
            states_with["before_census"].append(state)
        if not cells.keys() >= set(years):
            states_with["no_projection"].append(state)
        prepared[state] = StateAges(codes=codes, cohorts=cohorts, totals=totals, cells=cells)

    notices = [TEXTS(f"ages.{kind}", states=ufs(states)) for kind, states in states_with.items()]
    if uncounted := [code for ages in prepared.values() for code in ages.cohorts.uncounted]:
        places = some_places(uncounted, edition.names)
        notices.append(TEXTS("ages.uncounted", count=len(uncounted), places=places))
    return prepared, notices


def _by_year(rows: pl.DataFrame) -> dict[int, np.ndarray]:
    """A state's places' people in each year, in the order of their codes."""
    years = rows.sort(CODE).partition_by("year", as_dict=True)
    return {year: part["population"].to_numpy() for (year,), part in years.items()}


def _side_by_side(
    prepared: Mapping[int, StateAges],
    years: Sequence[int],
    groups: np.ndarray,
    rates: Mapping[int, Mapping[int, VitalRates]],
) -> tuple[dict[int, np.ndarray], list[pl.DataFrame]]:
    """Each state's whole people, and the events that its rates would give its places."""
    with ThreadPoolExecutor(max_workers=2) as pool:
        jobs = {
            state: pool.submit(project_ages, ages, years, groups, rates.get(state, {}))
            for state, ages in prepared.items()
        }
    made = {state: job.result() for state, job in jobs.items()}
    people = {state: whole for state, (whole, _) in made.items()}
    return people, [rows for _, expected in made.values() for rows in expected]


def _cells_of_the_oldest(
    state: int, by_state: pl.DataFrame, years: Sequence[int], open_age: int
) -> dict[int, np.ndarray]:
    """The state's ages up to `open_age`, which the projection itself must reach."""
    rows = by_state.filter(state_code=state)
    last_ages = rows.filter(pl.col("year").is_in(years)).group_by("year").agg(pl.max("age"))
    if rows.is_empty() or (last_ages["age"] < open_age).any():
        raise UsageError(TEXTS("ages.state_stops_short", age=open_age, state=uf(state)))
    return state_cells(rows, open_age)


def _about_short_censuses(
    evidence: Evidence, prepared: Mapping[int, StateAges], open_age: int
) -> list[Text]:
    """Name the censuses whose own open group is younger than the one asked for."""
    used = evidence.ages.filter(state_of().is_in(list(prepared)))
    last_ages = used.group_by("year", "file").agg(pl.max("age"))
    short = last_ages.filter(pl.col("age") < open_age)["year"].unique().sort()
    return (
        [TEXTS("ages.census_stops_short", years=some(short), age=open_age)] if short.len() else []
    )
