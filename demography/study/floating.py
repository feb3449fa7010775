"""The floating population: people who use a town's services without living there.

AGEVAP (2014), PMSB de Tabuleiro, Estudo Populacional, section 4.
"""

from dataclasses import dataclass

import polars as pl

from povo.schemas.settings.study_file import Event, Floating, Lodging

# From this part of the residents up, leaving them out does more harm than a projection's error.
MATTERS_FROM = 0.10


@dataclass(frozen=True)
class FloatingPopulation:
    """People at the busiest time of the year. A part that nothing is known of is None."""

    in_dwellings: int | None
    in_lodging: int | None
    at_largest_event: int | None

    @property
    def total(self) -> int | None:
        parts = (self.in_dwellings, self.in_lodging, self.at_largest_event)
        known = [part for part in parts if part is not None]
        return sum(known) if known else None


def grown(people: int, growth: float, years: pl.Expr) -> pl.Expr:
    """The census year's floating population, `years` later."""
    return (people * (1.0 + growth) ** years).round().cast(pl.Int64)


def guests(lodging: Lodging) -> int | None:
    return None if lodging.beds is None else round(lodging.beds * lodging.occupancy)


def visitors(event: Event) -> int | None:
    """Those at an event who do not live in the municipality, and so are not yet counted."""
    if event.attendance is None:
        return None
    return round(event.attendance * (1 - event.resident_share))


def floating_population(floating: Floating) -> FloatingPopulation:
    """Second homes and lodging in use, and the largest event: events fall on different days.

    >>> floating_population(Floating(occasional_dwellings=194, household_size=3.01)).total
    584
    """
    dwellings, size = floating.occasional_dwellings, floating.per_dwelling
    lodged = [people for people in map(guests, floating.lodging) if people is not None]
    crowds = [people for people in map(visitors, floating.events) if people is not None]
    return FloatingPopulation(
        in_dwellings=None if dwellings is None or size is None else round(dwellings * size),
        in_lodging=sum(lodged) if lodged else None,
        at_largest_event=max(crowds, default=None),
    )
