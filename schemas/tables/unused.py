"""Tables that Povo reads, so that `povo check` can show them, but that no estimate uses."""

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Table

OTHER_POPULATIONS = Table(
    "other_populations",
    "Municipal populations that are neither a census nor an official estimate.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(c.MUNICIPALITY_NAME.optional, c.POPULATION, c.URBAN.optional, c.RURAL.optional),
)

OTHER_AGES = Table(
    "other_ages",
    "Municipal populations by sex and age that are not a census.",
    key=(c.MUNICIPALITY_CODE, c.YEAR, c.SEX, c.AGE),
    values=(c.POPULATION,),
)

STATE_COUNTS = Table(
    "state_counts",
    "States' populations that belong to no projection.",
    key=(c.STATE_CODE, c.YEAR),
    values=(c.POPULATION, c.URBAN.optional, c.RURAL.optional),
)

INTERCENSAL_COUNTS = Table(
    "intercensal_counts",
    "IBGE's counts of 1996 and 2007 (Contagem). They are only listed in a run's `official`.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(c.MUNICIPALITY_NAME.optional, c.POPULATION),
)

UNUSED_TABLES = (OTHER_POPULATIONS, OTHER_AGES, STATE_COUNTS, INTERCENSAL_COUNTS)
