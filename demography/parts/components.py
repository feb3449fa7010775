"""Each municipality's births, deaths and net migration.

    events ∝ Σ (people of an age · the state's rate) · F^(0.97^h),   scaled to the state's
    F = (observed + 25) / (expected + 25)

F says how far the place's registered events stood from what its ages would give, in the years on
file nearest to the one wanted, and h is how far off the nearest is. With none on file F is 1.
Net migration is what is left of the change, so it holds every error of the rest.

`expected` has `municipality_code`, `year`, and the `births` and `deaths` that the state's rates
would give in that calendar year. A `series` has the first two and the `value` registered.
"""

from collections.abc import Collection, Mapping

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.rounding import apportion
from povo.demography.shares import share_of
from povo.demography.states.vital_rates import EVENTS

# About 100 settings of these were tried, from the events to 2017, with those of 2022 in view.
YEARS_POOLED = {"births": 3, "deaths": 5}
PRIOR_EVENTS = 25
FADING = 0.97

_KEYS, _STATE = [CODE, "year"], ["state_code", "year"]


def first_year_needed(first_published: int, series: Collection[pl.DataFrame]) -> int:
    """The first year whose `expected` events can bear on the published ones."""
    ends = [max(rows["year"].unique()) for rows in series if rows.height]
    return min([first_published, *ends]) - max(YEARS_POOLED.values())


def components(
    expected: pl.DataFrame,
    series: Mapping[str, pl.DataFrame],
    origins: pl.DataFrame,
    populations: pl.DataFrame,
    states: pl.DataFrame,
) -> pl.DataFrame:
    """Whole people, for the twelve months to 1 July of each year of the `states`' components.

    A new place with no series takes the F of its origin: `origins` has `to_code` and `from_code`.
    """
    now = expected.join(populations.select(*_KEYS, "population"), _KEYS, validate="1:1")
    before = now.with_columns(pl.col("year") + 1)
    rows = (
        now.join(before, _KEYS, suffix="_before", validate="1:1")
        .with_columns(state_of())
        .join(states.select(*_STATE, *EVENTS), _STATE, suffix="_state", validate="m:1")
    )
    for event in EVENTS:
        factors = local_factors(expected, series[event], event, rows["year"].unique().to_list())
        inherited = factors.join(origins, left_on=CODE, right_on="from_code").select(
            pl.col("to_code").alias(CODE), "year", origins_factor="factor"
        )
        by_age = (pl.col(event) + pl.col(f"{event}_before")) / 2
        weighted = (
            rows.join(factors, _KEYS, "left", validate="1:1")
            .join(inherited, _KEYS, "left", validate="1:1")
            .with_columns(by_age * pl.coalesce("factor", "origins_factor", 1))
            .select(rows.columns)
        )
        rows = apportion(weighted, event, f"{event}_state", _STATE, [CODE])
    change = pl.col("population") - pl.col("population_before")
    natural = pl.col("births") - pl.col("deaths")
    return rows.select(*_KEYS, *EVENTS, net_migration=change - natural).sort(_KEYS)


def local_factors(
    expected: pl.DataFrame, series: pl.DataFrame, event: str, years: Collection[int]
) -> pl.DataFrame:
    """The `factor` F^(0.97^h) of each place that has events on file, in each of `years`.

    The expected events are first scaled to the registered, so the state's coverage drops out.
    """
    registered = pl.col("value").sum().over(_STATE)
    on_file = (
        series.join(expected.select(*_KEYS, event), _KEYS, validate="1:1")
        .sort(_KEYS)
        .with_columns(state_of())
        .with_columns(expected=(share_of(event, *_STATE) * registered).fill_nan(0))
    )
    # Twelve months to 1 July lie in two calendar years, which are the nearest of all.
    distance = ((pl.col("year_on_file") - (pl.col("year") - 0.5)).abs() - 0.5).cast(pl.Int64)
    windows = (
        on_file.select("state_code", year_on_file="year")
        .unique()
        .join(pl.DataFrame({"year": years}, {"year": pl.Int64}), how="cross")
        .with_columns(h=distance)
        .sort("h", "year_on_file")
        .group_by(_STATE)
        .head(YEARS_POOLED[event])
    )
    level = (pl.sum("value") + PRIOR_EVENTS) / (pl.sum("expected") + PRIOR_EVENTS)
    return (
        on_file.select(CODE, "state_code", "value", "expected", year_on_file="year")
        .join(windows, ["state_code", "year_on_file"], maintain_order="left")
        .group_by(_KEYS)
        .agg(factor=level ** (FADING ** pl.min("h")))
    )
