"""Make the baseline's municipalities follow a scenario: its states, and then its own places."""

from dataclasses import replace

import numpy as np
import polars as pl

from povo.demography.geography import CODE, place_label
from povo.demography.municipal import local_assumptions
from povo.demography.municipal.local_assumptions import Assumption, Local
from povo.demography.states.cohort.assumptions import path
from povo.demography.states.scenario_shares import keep_shares, shifted_like
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.scenario import Place, Scenario
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.states.scenario_file import block_source
from povo.tasks.estimate.states.totals import States
from povo.tasks.estimate.urban_rural import Split
from povo.tasks.readers.places import find_place
from povo.tasks.review.scenario import early_points
from povo.tasks.toolkit.lists import some_places
from povo.tasks.toolkit.step import step


@step(TEXTS("step.scenario"))
def follow_scenario(edition: Edition, states: States, split: Split) -> Split:
    assert states.scenario is not None, "the caller has checked"
    totals = shifted_like(states.totals, states.baseline, split.totals)
    populations = keep_shares(split.populations, totals)
    followed = replace(split, populations=populations, totals=totals, baseline=split)
    if not states.scenario.options.place:
        return followed

    assumptions = _assumptions(states.scenario, states.start, populations, edition.names)
    steps = local_assumptions.steps(populations, assumptions)
    published = steps.filter(pl.col("year").is_in(states.years))
    notices = _notices(states.scenario, states.start, assumptions, published, edition.names)
    return replace(
        followed,
        populations=local_assumptions.with_room_made(populations, steps),
        local=Local(assumptions=assumptions, before=populations, steps=steps),
        notices=(*split.notices, *notices),
    )


def _assumptions(
    scenario: Scenario, start: int, populations: pl.DataFrame, names: pl.DataFrame
) -> tuple[Assumption, ...]:
    known = populations.select(CODE).unique().join(names, CODE, "left")
    assumptions, faults = [], []
    for number, block in enumerate(scenario.options.place, 1):
        source = block_source(scenario.files[0].name, "place", number)
        try:
            code = find_place(str(block.municipality), known)
        except UsageError as error:
            faults.append(TEXTS.fault("local.unknown", why=error.text).at(source))
            continue
        name = known.filter(municipality_code=code)["municipality_name"].item()
        assumptions.append(
            Assumption(
                kind=block.kind,
                sex=block.sex,
                age_pattern=block.age_pattern,
                number=number,
                source=source,
                code=code,
                name=place_label(code, name),
                path=_path(block, start, populations.filter(municipality_code=code)),
            )
        )
    if faults:
        raise DataError(faults)
    return tuple(assumptions)


def _path(block: Place, start: int, own: pl.DataFrame) -> dict[int, int]:
    """Added people set out from nobody, and a total or a ceiling from the place's `own` total."""
    people = dict(own["year", "population"].rows())
    if not (years := [year for year in sorted(people) if year > start]):
        return {}
    at_start = 0 if block.kind == "add" else people[max(start, min(people))]
    values = path(block.points, start, np.array([float(at_start)]), np.array(years))
    return {year: round(value) for year, value in zip(years, values.ravel(), strict=True)}


def _notices(
    scenario: Scenario,
    start: int,
    assumptions: tuple[Assumption, ...],
    published: pl.DataFrame,
    names: pl.DataFrame,
) -> list[Text]:
    years = {year for block in scenario.options.place for year in block.points}
    notices = early_points(scenario, years, start)
    if idle := [one.code for one in assumptions if one.number not in published["block"]]:
        notices.append(TEXTS("local.idle", places=some_places(idle, names)))
    return notices
