"""The municipalities' births, deaths and net migration, which follow from their ages."""

from collections.abc import Collection, Mapping, Sequence

import polars as pl

from povo.demography.geography import region_of, state_of
from povo.demography.municipal.methods.indicators.maps import on_census_map
from povo.demography.parts.components import components, first_year_needed
from povo.demography.states.vital_rates import EVENTS, VitalRates
from povo.schemas.edition import Edition
from povo.schemas.tables.components import MUNICIPALITY_COMPONENTS
from povo.tasks.estimate.municipalities import Estimates
from povo.tasks.estimate.states.totals import States
from povo.tasks.estimate.urban_rural import Split


def registered_events(edition: Edition, estimates: Estimates) -> dict[str, pl.DataFrame]:
    """Births and deaths on the edition's map: the Ministry of Health's, or else the registry's."""
    series = {}
    for event in EVENTS:
        name = event if event in edition.indicators["indicator"] else f"{event}_registered"
        rows = edition.indicators.filter(indicator=name)
        series[event] = on_census_map(
            rows, edition.census_counts, estimates.counts, estimates.moves
        )
    return series


def rates_needed(
    states: States, events: Mapping[str, pl.DataFrame], years: Collection[int]
) -> dict[int, dict[int, VitalRates]]:
    """The states' rates in those of the estimated `years` that bear on the published ones."""
    first = first_year_needed(states.years[0], events.values())
    return {
        state: {year: rates[year] for year in years if year >= first and year in rates}
        for state, rates in states.rates.items()
    }


def municipal_components(
    expected: Sequence[pl.DataFrame],
    events: Mapping[str, pl.DataFrame],
    origins: pl.DataFrame,
    states: States,
    split: Split,
) -> pl.DataFrame:
    if not expected:
        return MUNICIPALITY_COMPONENTS.empty()
    published = states.components.filter(pl.col("year").is_in(states.years))
    # A region at a time, since the workings take several times the memory of the table.
    regions = pl.concat(expected).group_by(region_of(state_of()), maintain_order=True)
    return pl.concat(
        components(rows, events, origins, split.populations, published) for _, rows in regions
    )
