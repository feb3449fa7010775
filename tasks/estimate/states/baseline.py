"""The projection that the files describe, before any scenario.

A published revision comes first, with the migration that reproduces its populations. The
operator's own rows, which name no revision, are then laid over it.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from povo.demography.graduation import Floats
from povo.demography.sexes import IS_MALE
from povo.demography.states.cohort import mortality
from povo.demography.states.cohort.assumptions import (
    SEX_RATIO_AT_BIRTH,
    Assumptions,
    as_brazil,
    with_residual_migration,
)
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, Fault
from povo.schemas.states import BRAZIL
from povo.schemas.text.language import Text
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.own_rows import unused_tables, with_own_rows
from povo.tasks.estimate.states.populations import Populations, own, published, starting_populations
from povo.tasks.estimate.states.schedules import Grid, either
from povo.tasks.toolkit.lists import file_names, ufs

# Mothers and the dependency ratios need single ages up to here, whatever the base's open age.
_LOWEST_OPEN_AGE = 70


@dataclass(frozen=True)
class Baseline:
    assumed: Assumptions
    grid: Grid
    # The lowest open age among the populations on file: nothing is known above it.
    open_age: int
    notices: list[Text]


def build_baseline(edition: Edition, last_year: int, brazil_alone: bool = False) -> Baseline:
    """The assumptions from the first year on file to the last, or to `last_year` if later."""
    start = starting_populations(edition)
    notices = list(start.notices)
    grid = _grid(edition, start, last_year)
    assumed = _as_published(edition, start, grid, notices)
    end = max(
        [start.years[-1], *edition.mortality["year"].top_k(1), *edition.fertility["year"].top_k(1)]
    )
    if end < last_year:
        notices.append(TEXTS("held", year=end))
    assumed = with_own_rows(assumed, edition, start, grid, notices)
    projected = set(grid.states.tolist())
    if brazil_alone and projected != {BRAZIL}:
        grid = replace(grid, states=np.array([BRAZIL]))
        assumed = with_own_rows(as_brazil(assumed), edition, start, grid, notices)
        projected.add(BRAZIL)
    notices += unused_tables(edition, projected)
    used = pl.concat([start.rows, start.later]).filter(pl.col("state_code").is_in(projected))
    open_ages = used.group_by("state_code", "year", "revision").agg(pl.col("age").max())["age"]
    return Baseline(assumed, grid, int(open_ages.to_numpy().min()), notices)


def _grid(edition: Edition, start: Populations, last_year: int) -> Grid:
    death_ages = edition.mortality["age"].unique().sort().to_numpy()
    if published(edition.mortality).is_empty() and not edition.projection_indicators.is_empty():
        death_ages = np.union1d(death_ages, mortality.MODEL_AGES)
    on_file = pl.concat([start.rows, start.later])
    return Grid(
        years=np.arange(start.years[0], max(last_year, on_file["year"].to_numpy().max()) + 1),
        states=start.rows["state_code"].unique().sort().to_numpy(),
        open_age=int(max(on_file["age"].to_numpy().max(), *death_ages, _LOWEST_OPEN_AGE)),
        death_ages=death_ages if len(death_ages) else mortality.MODEL_AGES,
    )


def _as_published(
    edition: Edition, start: Populations, grid: Grid, notices: list[Text]
) -> Assumptions:
    """Meet the starting populations, on the revision's rates or, failing those, on any others."""
    known = grid.populations(start.rows)
    death_rates = grid.death_rates(published(edition.mortality))
    death_rates = _or_model(death_rates, edition.projection_indicators, grid, notices)
    fertility = grid.fertility(published(edition.fertility))
    death_rates, no_deaths = _or_others(death_rates, edition, "mortality", grid, notices)
    fertility, no_births = _or_others(fertility, edition, "fertility", grid, notices)
    if no_deaths or no_births:
        raise DataError(no_deaths + no_births)
    migrants = either(
        grid.migrants(published(edition.migration), known[0]),
        grid.migrants(own(edition.migration), known[0]),
    )
    assumed = Assumptions(
        states=grid.states,
        years=grid.years,
        base=known[0],
        death_rates=death_rates,
        death_ages=grid.death_ages,
        fertility=fertility,
        migrants=np.nan_to_num(migrants),
        sex_ratio_at_birth=np.full(len(migrants), SEX_RATIO_AT_BIRTH),
    )
    met = len(start.years) - 1
    if not met:
        return assumed
    assumed = with_residual_migration(assumed, known)
    migrants[:met] = assumed.migrants[:met]
    return replace(assumed, migrants=either(migrants, assumed.migrants[met - 1]))


def _or_model(
    death_rates: Floats, indicators: pl.DataFrame, grid: Grid, notices: list[Text]
) -> Floats:
    """Where only e0 is published, the model life table with that e0."""
    if not _lacking(death_rates).any():
        return death_rates
    e0 = grid.indicators(indicators, "e0_male", "e0_female")
    modelled = _lacking(death_rates) & ~_lacking(e0)
    if modelled.any():
        notices.append(TEXTS("model_tables", states=ufs(grid.states[modelled])))
        base, limit = (mortality.model_rates(grid.death_ages, k) for k in (0, 1))
        death_rates[:, modelled] = mortality.toward_limit(
            grid.death_ages, base, limit, IS_MALE, e0[:, modelled]
        )
    return death_rates


def _or_others(
    rates: Floats, edition: Edition, table: str, grid: Grid, notices: list[Text]
) -> tuple[Floats, list[Fault]]:
    """For states with no published rates: their own, or else Brazil's, or else a fault."""
    if not (unpublished := _lacking(rates)).any():
        return rates, []
    rows: pl.DataFrame = getattr(edition, table)
    lay_out = Grid.death_rates if table == "mortality" else Grid.fertility
    rates = either(rates, lay_out(grid, own(rows)))
    lacking = _lacking(rates)
    if (filled := unpublished & ~lacking).any() and edition.revision is not None:
        facts = {"files": file_names(own(rows)), "states": ufs(grid.states[filled])}
        notices.append(TEXTS("own_stands_in", table=table, revision=edition.revision, **facts))
    if not lacking.any():
        return rates, []
    brazil, states = replace(grid, states=np.array([BRAZIL])), ufs(grid.states[lacking])
    national = either(lay_out(brazil, own(rows)), lay_out(brazil, published(rows)))
    if _lacking(national).any():
        return rates, [TEXTS.fault("inputs.no_rates", table=table, states=states)]
    notices.append(TEXTS("national_rates", table=table, states=states))
    return either(rates, national), []


def _lacking(array: Floats) -> np.ndarray:
    """Which states have no values."""
    return np.isnan(array[0].reshape(array.shape[1], -1)[:, 0])
