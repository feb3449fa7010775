"""A scenario's migration."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import NDArray

from povo.demography.graduation import Floats
from povo.demography.states.cohort import migration
from povo.schemas.settings.scenario import AgePattern, Migration
from povo.schemas.states import STATE_CODES
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.scenario_inputs import ScenarioInputs
from povo.tasks.toolkit.lists import ufs


def scenario_migrants(inputs: ScenarioInputs) -> Floats:
    blocks, migrants = inputs.scenario.options.migration, inputs.baseline.migrants
    if not blocks:
        return migrants
    population = inputs.baseline.projection.population[1:]
    internal, international = migration.split(migrants, population)
    for block in blocks:
        chosen = inputs.chosen(block)
        published = _published_totals(inputs, chosen) if block.published else (None, None)
        foreign_pattern = block.international_age_pattern or block.age_pattern
        _set_part(inputs, internal, block, published[0], block.internal, block.age_pattern)
        _set_part(inputs, international, block, published[1], block.international, foreign_pattern)
    internal = _balanced(inputs, internal, population)
    return np.concatenate([migrants[: inputs.now], (internal + international)[inputs.now :]])


def _set_part(
    inputs: ScenarioInputs,
    part: Floats,
    block: Migration,
    totals: Floats | None,
    points: Mapping[int, float] | None,
    age_pattern: AgePattern,
) -> None:
    """Internal or international migration: the block's totals, or else the old ones scaled."""
    chosen, scale = inputs.chosen(block), 1 if block.scale is None else block.scale
    population = inputs.baseline.projection.population[inputs.now]
    if points:
        at_start = part[max(inputs.now - 1, 0), chosen].sum()
        totals = migration.by_population(
            inputs.path(points, at_start.reshape(1)), population[chosen]
        )
        scale = 1
    if totals is None:
        part[inputs.now :, chosen] *= scale
    else:
        part[inputs.now :, chosen] = migration.by_sex_and_age(
            scale * totals, age_pattern, population
        )


def _published_totals(inputs: ScenarioInputs, chosen: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The indicator table's internal and international migration, for each later step."""
    rows = inputs.edition.projection_indicators
    rows = rows.with_columns(pl.col("international_migration").fill_null(0))
    yearly = inputs.grid.indicators(rows, "net_migration", "international_migration")[:, chosen]
    if np.isnan(yearly).any():
        raise inputs.error(TEXTS.fault("scenario.no_published", edition=inputs.edition.year))
    return migration.published_parts(yearly[inputs.now :])


def _balanced(inputs: ScenarioInputs, internal: Floats, population: Floats) -> Floats:
    """The states that no block names make up the gap, or all states if there are none."""
    states = inputs.grid.states
    if len(states) == 1:
        return internal
    named = [STATE_CODES[uf] for b in inputs.scenario.options.migration for uf in b.states or ()]
    takers = ~np.isin(states, named) | (len(set(named)) == len(states))
    if (gap := migration.imbalance(internal)) >= 1:
        inputs.notices.append(TEXTS("balanced", people=gap, states=ufs(states[takers])))
    return migration.balanced(internal, population, takers)
