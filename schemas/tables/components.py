"""The output tables of the cohort-component method."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.projection import E0_FEMALE, E0_MALE, TFR
from povo.schemas.tables.table import Column, Table


def _rate(name: str, description: str) -> Column:
    """A ratio, which is null where there is nobody to divide by."""
    return Column(name, pl.Float64, description, minimum=0).optional


STATE_AGE_SEX = Table(
    "state_age_sex",
    "Each state's population by sex and age, or Brazil's when it is projected alone.",
    key=(c.STATE_CODE, c.YEAR, c.SEX, c.AGE),
    values=(c.POPULATION,),
)

STATE_COMPONENTS = Table(
    "state_components",
    "What changed each state's population in the twelve months that end on 1 July of the year.",
    key=(c.STATE_CODE, c.YEAR),
    values=(c.BIRTHS, c.DEATHS, c.NET_MIGRATION),
)

MUNICIPALITY_COMPONENTS = Table(
    "municipality_components",
    "What changed each municipality's population in the twelve months that end on 1 July of the "
    "year. Births and deaths are estimates, and net migration is what they leave unexplained.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=STATE_COMPONENTS.values,
)

STATE_INDICATORS = Table(
    "state_indicators",
    "The indicators that each state's projection implies, for calendar years.",
    key=(c.STATE_CODE, c.YEAR),
    values=(
        TFR,
        E0_MALE,
        E0_FEMALE,
        Column(
            "infant_mortality",
            pl.Float64,
            "Deaths before age one, per 1,000 births.",
            minimum=0,
            maximum=1000,
        ),
        _rate("crude_birth_rate", "Births per 1,000 people."),
        _rate("crude_death_rate", "Deaths per 1,000 people."),
        _rate("young_dependency", "People under 15, per 100 aged 15 to 64."),
        _rate("old_dependency", "People of 65 and over, per 100 aged 15 to 64."),
        _rate("total_dependency", "People under 15 or of 65 and over, per 100 aged 15 to 64."),
    ),
)
