"""The tables that `povo rates` reads, and those it writes beside a projection's own."""

import polars as pl

from povo.schemas.states import BRAZIL, REGIONS, STATES
from povo.schemas.tables import columns as c
from povo.schemas.tables.projection import DEATH_RATE
from povo.schemas.tables.table import Column, Kind, Table

CAUSE = Column("cause", pl.String, "The kind of cause.", choices=("natural", "external"))

CENSUS_AGES = Table(
    "census_ages",
    "People counted, by sex and age, and optionally that year's registered deaths.",
    key=(c.STATE_CODE, c.YEAR, c.SEX, c.AGE),
    values=(c.POPULATION, c.DEATHS.optional),
)

REGISTERED_DEATHS = Table(
    "registered_deaths",
    "Deaths registered in a year, by sex and age, and optionally by kind of cause.",
    key=(c.STATE_CODE, c.YEAR, c.SEX, c.AGE, CAUSE.optional),
    values=(c.DEATHS,),
)

REGISTERED_BIRTHS = Table(
    "registered_births",
    "Births registered in a year, by the mother's age.",
    key=(c.STATE_CODE, c.YEAR, c.AGE),
    values=(c.BIRTHS,),
)

CHILDREN = Table(
    "children",
    "What women told a census or a survey about their children, by the woman's age.",
    key=(c.STATE_CODE, c.YEAR, c.AGE),
    values=(
        c.people("women", "Women, whether or not they have children."),
        c.people("children_born", "Their children ever born alive."),
        c.people("children_surviving", "Those children who are still alive.").optional,
        c.people("births_last_year", "Their births in the last twelve months.").optional,
    ),
)

DEATH_COVERAGE = Table(
    "death_coverage",
    "The operator's own figures for the coverage of death registration.",
    key=(c.STATE_CODE, c.YEAR, c.SEX),
    values=(
        Column(
            "coverage",
            pl.Float64,
            "The share of natural deaths registered.",
            kind=Kind.FRACTION,
            minimum=0.05,
            maximum=1,
        ),
    ),
)

MODEL_LIFE_TABLES = Table(
    "model_life_tables",
    "A family of model death rates from natural causes, at several levels of mortality.",
    key=(Column("level", pl.Float64, "Any number that tells the tables apart."), c.SEX, c.AGE),
    values=(DEATH_RATE,),
)

ESTIMATION_TABLES = (
    CENSUS_AGES,
    REGISTERED_DEATHS,
    REGISTERED_BIRTHS,
    CHILDREN,
    DEATH_COVERAGE,
    MODEL_LIFE_TABLES,
)

AREA_CODE = Column(
    "area_code",
    pl.Int64,
    "A state's code, a region's (1 to 5), or 0 for Brazil.",
    choices=(BRAZIL, *REGIONS, *STATES),
)
QUANTITY = Column("quantity", pl.String, "What is estimated.")
ESTIMATOR = Column("estimator", pl.String, "The method, as the settings name it.")

RATE_ESTIMATES = Table(
    "estimates",
    "Every estimator's result, for each census or survey.",
    key=(AREA_CODE, c.YEAR, QUANTITY, c.SEX.optional, ESTIMATOR),
    values=(
        Column("value", pl.Float64, "The estimate."),
        Column("date", pl.Float64, "The date to which it refers; 2000.5 is mid-2000."),
        Column("chosen", pl.Boolean, "Whether this is the estimator that the run went on with."),
    ),
)

SKIPPED_ESTIMATES = Table(
    "skipped",
    "The estimators that could not be run.",
    key=(AREA_CODE, c.YEAR, QUANTITY, ESTIMATOR),
    values=(Column("reason", pl.String, "Why not."),),
)

LIFE_TABLES = Table(
    "life_tables",
    "Life tables at each census, from the corrected deaths.",
    key=(
        AREA_CODE,
        c.YEAR,
        Column("kind", pl.String, "In groups or single ages.", choices=("abridged", "complete")),
        c.SEX,
        c.AGE,
    ),
    values=(
        DEATH_RATE,
        c.fraction("qx", "The probability of dying within the group."),
        c.fraction("lx", "The share of births that reach its first age."),
        Column("person_years", pl.Float64, "Years lived within it, per birth (nLx).", minimum=0),
        Column("ex", pl.Float64, "Life expectancy at its first age.", minimum=0),
    ),
)
