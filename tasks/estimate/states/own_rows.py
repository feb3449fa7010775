"""Lay the operator's own rows, which name no revision, over a projection."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from povo.demography.graduation import Floats
from povo.demography.states.cohort.assumptions import Assumptions, with_residual_migration
from povo.schemas.edition import Edition
from povo.schemas.states import BRAZIL
from povo.schemas.text.language import Text
from povo.tasks.estimate.states import TEXTS
from povo.tasks.estimate.states.populations import Populations, own
from povo.tasks.estimate.states.schedules import Grid, either
from povo.tasks.toolkit.lists import file_names, ufs


def with_own_rows(
    assumed: Assumptions, edition: Edition, start: Populations, grid: Grid, notices: list[Text]
) -> Assumptions:
    """Own rates from each state's first year of them, then own populations in their years."""

    def replaced(table: str, old: Floats, lay_out: Callable[[pl.DataFrame], Floats]) -> Floats:
        rows = grid.within(own(getattr(edition, table)))
        if rows.is_empty():
            return old
        new = lay_out(rows)
        # Migration has no entry for the first year, which no step leads to.
        years = grid.years[len(grid.years) - len(old) :]
        for state, first_year in rows.group_by("state_code").agg(pl.col("year").min()).iter_rows():
            new[years < first_year, np.searchsorted(grid.states, state)] = np.nan
        new = either(new, old)
        if not np.array_equal(new, old):
            facts = {"files": file_names(rows), "states": ufs(rows["state_code"])}
            notices.append(TEXTS("own_rates", table=table, year=rows["year"].min(), **facts))
        return new

    migrants = assumed.migrants
    # The operator's own yearly populations already imply their migration.
    if start.is_published or len(start.years) == 1:
        migrants = replaced("migration", migrants, partial(grid.migrants, base=assumed.base))
    assumed = replace(
        assumed,
        death_rates=replaced("mortality", assumed.death_rates, grid.death_rates),
        fertility=replaced("fertility", assumed.fertility, grid.fertility),
        migrants=migrants,
    )
    rows = grid.within(start.later)
    if rows.is_empty():
        return assumed
    years = ", ".join(map(str, rows["year"].unique().sort()))
    states = ufs(rows["state_code"])
    notices.append(TEXTS("own_population", files=file_names(rows), years=years, states=states))
    return with_residual_migration(assumed, grid.populations(rows))


def unused_tables(edition: Edition, projected: set[int]) -> list[Text]:
    """Own tables that reach no projected area. Brazil's rates reach states that have none."""
    notices = []
    for table in ("age_sex_populations", "mortality", "fertility", "migration"):
        rows: pl.DataFrame = getattr(edition, table)
        mine = set(own(rows)["state_code"].unique())
        lends = table in ("mortality", "fertility") and projected - set(rows["state_code"].unique())
        if mine and not mine & projected and not (BRAZIL in mine and lends):
            notices.append(TEXTS("unused", files=file_names(own(rows)), states=ufs(mine)))
    return notices
