"""The input tables about states: a projection's populations and the rates behind them."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Kind, Table

# Rates with no revision are the operator's own, and belong to every edition.
_AREA_YEAR = (c.STATE_CODE, c.REVISION.optional, c.YEAR)

DEATH_RATE = Column(
    "death_rate",
    pl.Float64,
    "Deaths per person a year (nMx).",
    kind=Kind.RATE,
    minimum=0,
    maximum=2,
)
TFR = Column(
    "tfr",
    pl.Float64,
    "Total fertility rate, in children per woman.",
    kind=Kind.SMALL_NUMBER,
    minimum=0,
    maximum=12,
)
E0_MALE = Column(
    "e0_male",
    pl.Float64,
    "Men's life expectancy at birth.",
    kind=Kind.SMALL_NUMBER,
    minimum=15,
    maximum=110,
)
E0_FEMALE = Column(
    "e0_female",
    pl.Float64,
    "Women's life expectancy at birth.",
    kind=Kind.SMALL_NUMBER,
    minimum=15,
    maximum=110,
)

PROJECTED_TOTALS = Table(
    "projected_totals",
    "A projection's total for each state, or for Brazil.",
    key=(c.STATE_CODE, c.REVISION, c.YEAR),
    values=(c.POPULATION,),
)

AGE_SEX_POPULATIONS = Table(
    "age_sex_populations",
    "People by sex and age: one year as a base population, or every year of a projection.",
    key=(
        *_AREA_YEAR,
        c.SEX,
        c.AGE,
        Column(
            "age_width",
            pl.Int64,
            "5 in IBGE's five-year tables, which give way to any other. Leave it out of your own.",
            minimum=1,
        ).optional,
    ),
    values=(c.POPULATION,),
)

MORTALITY = Table(
    "mortality",
    "Death rates by sex and age group, for calendar years.",
    key=(*_AREA_YEAR, c.SEX, c.AGE),
    values=(DEATH_RATE,),
)

FERTILITY = Table(
    "fertility",
    "Fertility rates by the mother's age group, for calendar years.",
    key=(*_AREA_YEAR, c.AGE),
    values=(
        Column(
            "fertility_rate",
            pl.Float64,
            "Births per woman a year.",
            kind=Kind.RATE,
            minimum=0,
            maximum=0.6,
        ),
    ),
)

MIGRATION = Table(
    "migration",
    "Net migrants in the twelve months to 1 July, in total or by sex and age group.",
    key=(*_AREA_YEAR, c.SEX.optional, c.AGE.optional),
    values=(c.NET_MIGRATION,),
)

PROJECTION_INDICATORS = Table(
    "projection_indicators",
    "The indicators published with a projection, for calendar years.",
    key=(c.STATE_CODE, c.REVISION, c.YEAR),
    values=(
        c.BIRTHS.optional,
        c.DEATHS.optional,
        c.NET_MIGRATION.optional,
        Column("international_migration", pl.Int64, "The part of it that is with abroad.").optional,
        TFR.optional,
        E0_MALE.optional,
        E0_FEMALE.optional,
    ),
)

PROJECTION_TABLES = (
    PROJECTED_TOTALS,
    AGE_SEX_POPULATIONS,
    MORTALITY,
    FERTILITY,
    MIGRATION,
    PROJECTION_INDICATORS,
)
