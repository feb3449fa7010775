"""A scenario's migration."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import NDArray

from povo.demography.cohort import migration
from povo.demography.graduation import Floats
from povo.schemas.scenario import AgePattern, Migration
from povo.schemas.states import STATE_CODES
from povo.tasks.estimate.states.departure import Departure
from povo.tasks.estimate.states.notices import notice
from povo.tasks.toolkit.notices import ufs


def scenario_migrants(departure: Departure) -> Floats:
    blocks, migrants = departure.scenario.options.migration, departure.baseline.migrants
    if not blocks:
        return migrants
    population = departure.baseline.projection.population[1:]
    internal, international = migration.split(migrants, population)
    for block in blocks:
        chosen = departure.chosen(block)
        published = _published_totals(departure, chosen) if block.published else (None, None)
        foreign_pattern = block.international_age_pattern or block.age_pattern
        _set_part(departure, internal, block, published[0], block.internal, block.age_pattern)
        _set_part(
            departure, international, block, published[1], block.international, foreign_pattern
        )
    internal = _balanced(departure, internal, population)
    return np.concatenate([migrants[: departure.now], (internal + international)[departure.now :]])


def _set_part(
    departure: Departure,
    part: Floats,
    block: Migration,
    totals: Floats | None,
    points: Mapping[int, float] | None,
    age_pattern: AgePattern,
) -> None:
    """Internal or international migration: the block's totals, or else the old ones scaled."""
    chosen, scale = departure.chosen(block), 1 if block.scale is None else block.scale
    population = departure.baseline.projection.population[departure.now]
    if points:
        at_start = part[max(departure.now - 1, 0), chosen].sum()
        totals = migration.by_population(
            departure.path(points, at_start.reshape(1)), population[chosen]
        )
        scale = 1
    if totals is None:
        part[departure.now :, chosen] *= scale
    else:
        part[departure.now :, chosen] = migration.by_sex_and_age(
            scale * totals, age_pattern, population
        )


def _published_totals(departure: Departure, chosen: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The indicator table's internal and international migration, for each later step."""
    rows = departure.edition.projection_indicators
    rows = rows.with_columns(pl.col("international_migration").fill_null(0))
    yearly = departure.grid.indicators(rows, "net_migration", "international_migration")[:, chosen]
    if np.isnan(yearly).any():
        raise departure.error(f"edition {departure.edition.year} has no published net migration.")
    return migration.published_parts(yearly[departure.now :])


def _balanced(departure: Departure, internal: Floats, population: Floats) -> Floats:
    """The states that no block names make up the gap, or all states if there are none."""
    states = departure.grid.states
    if len(states) == 1:
        return internal
    named = [STATE_CODES[uf] for b in departure.scenario.options.migration for uf in b.states or ()]
    takers = ~np.isin(states, named) | (len(set(named)) == len(states))
    if (gap := migration.imbalance(internal)) >= 1:
        departure.notices.append(notice("balanced", people=gap, states=ufs(states[takers])))
    return migration.balanced(internal, population, takers)
