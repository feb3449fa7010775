"""The columns that several tables share. A column of one table is defined beside it."""

import polars as pl

from povo.schemas.states import BRAZIL, REGIONS, STATES
from povo.schemas.tables.table import Column, Kind


def people(name: str, description: str) -> Column:
    """A whole, non-negative number of people."""
    return Column(name, pl.Int64, description, minimum=0, maximum=10**10)


def calendar_year(name: str, description: str) -> Column:
    return Column(name, pl.Int64, description, minimum=1800, maximum=2200)


def municipality(name: str, description: str) -> Column:
    """A municipality's seven-digit code, whose first two digits are its state's."""
    return Column(
        name, pl.Int64, description, kind=Kind.MUNICIPALITY, minimum=1_100_000, maximum=5_399_999
    )


def place_name(name: str, description: str) -> Column:
    return Column(name, pl.String, description, kind=Kind.NAME)


def fraction(name: str, description: str) -> Column:
    return Column(name, pl.Float64, description, kind=Kind.FRACTION, minimum=0, maximum=1)


REGION_CODE = Column("region_code", pl.Int64, "IBGE's region code.", choices=tuple(REGIONS))
STATE_CODE = Column(
    "state_code",
    pl.Int64,
    "IBGE's two-digit state code; 0 is Brazil.",
    kind=Kind.STATE,
    choices=(BRAZIL, *STATES),
)
MUNICIPALITY_CODE = municipality("municipality_code", "IBGE's seven-digit municipality code.")
MUNICIPALITY_NAME = place_name("municipality_name", "The municipality's name.")
DISTRICT_CODE = Column(
    "district_code",
    pl.Int64,
    "IBGE's nine-digit district code, which starts with its municipality's.",
    minimum=110_000_000,
    maximum=539_999_999,
)
DISTRICT_NAME = place_name("district_name", "The district's name.")

YEAR = calendar_year("year", "The year. Estimates refer to its 1 July, counts to the census date.")
REVISION = calendar_year("revision", "The year in which the projection was published.")
SEX = Column("sex", pl.String, "Sex.", kind=Kind.SEX, choices=("male", "female"))
AGE = Column(
    "age",
    pl.Int64,
    "First age of the group, in years; the last is open.",
    kind=Kind.AGE,
    minimum=0,
    maximum=130,
)

POPULATION = people("population", "Resident people.")
URBAN = people("urban", "People in urban areas.")
RURAL = people("rural", "People in rural areas.")
BIRTHS = people("births", "Live births.")
DEATHS = people("deaths", "Deaths.")
NET_MIGRATION = Column("net_migration", pl.Int64, "People who arrived less people who left.")

EFFECTIVE_DATE = Column("effective_date", pl.Date, "The day on which the boundary changed.")
FROM_CODE = municipality("from_code", "The municipality that gave people.")
TO_CODE = municipality("to_code", "The municipality that received them.")
SHARE = fraction("share", "The part of the origin's people that moved.")
