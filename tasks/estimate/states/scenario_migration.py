"""A scenario's migration."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import NDArray

from povo.demography.cohort import migration
from povo.demography.cohort.assumptions import between_years
from povo.demography.graduation import Floats, ratio, spread
from povo.schemas.scenario import AgePattern, Migration
from povo.schemas.states import STATE_CODES
from povo.tasks.estimate.states.departure import Departure, by_age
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
        people = population[chosen].sum(axis=(1, 2))
        totals = departure.path(points, at_start.reshape(1)) * ratio(people, people.sum())
        scale = 1
    if totals is None:
        part[departure.now :, chosen] *= scale
    else:
        pattern = _age_pattern(age_pattern, population)
        part[departure.now :, chosen] = scale * totals[..., None, None] * pattern


def _published_totals(departure: Departure, chosen: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The indicator table's internal and international migration, for each later step."""
    rows = departure.edition.projection_indicators
    rows = rows.with_columns(pl.col("international_migration").fill_null(0))
    yearly = departure.grid.indicators(rows, "net_migration", "international_migration")[:, chosen]
    if np.isnan(yearly).any():
        raise departure.error(f"edition {departure.edition.year} has no published net migration.")
    net, international = np.moveaxis(between_years(yearly)[departure.now :], -1, 0)
    return net - international, international


def _balanced(departure: Departure, internal: Floats, population: Floats) -> Floats:
    """The states that no block names make up the gap, or all states if there are none."""
    states = departure.grid.states
    if len(states) == 1:
        return internal
    named = [STATE_CODES[uf] for b in departure.scenario.options.migration for uf in b.states or ()]
    takers = ~np.isin(states, named) | (len(set(named)) == len(states))
    if (gap := np.abs(internal.sum(axis=(1, 2, 3))).max()) >= 1:
        departure.notices.append(notice("balanced", people=gap, states=ufs(states[takers])))
    return migration.balanced(internal, population, takers)


def _age_pattern(pattern: AgePattern, population: Floats) -> Floats:
    if pattern == "population":
        return migration.population_pattern(population)
    labour = migration.labour_pattern(population)
    if isinstance(pattern, str):
        return labour
    ages, shares = by_age(pattern)
    return spread(ages, shares / shares.sum() / 2, labour)
