"""The tables that set a run against the year before: FPM brackets, and the change in people."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Table


def _coefficient(name: str, description: str) -> Column:
    return Column(name, pl.Float64, description, minimum=0.6, maximum=4.0)


def _reais(name: str, description: str) -> Column:
    return Column(name, pl.Float64, description, minimum=0).optional


_PREVIOUS_SOURCE = Column(
    "previous_source",
    pl.String,
    "Whether the year before is IBGE's official release or this run's own estimate.",
    choices=("release", "estimate"),
)

FPM = Table(
    "fpm",
    "Each non-capital's FPM bracket on Povo's estimate for the edition's year, or the published "
    "year nearest to it. A bracket is not always the coefficient paid.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        c.MUNICIPALITY_NAME.optional,
        c.STATE_CODE,
        c.POPULATION,
        _coefficient("coefficient", "The coefficient of the population's bracket."),
        c.people("people_to_rise", "The fewest people more that reach the next bracket.").optional,
        c.people("people_to_fall", "The fewest people less that drop a bracket.").optional,
        c.people("previous_population", "The population a year before, if there was one.").optional,
        _coefficient("previous_coefficient", "The coefficient of that population.").optional,
        _PREVIOUS_SOURCE,
        Column(
            "protected_coefficient",
            pl.Float64,
            "That of 2023, which LC 198/2023 protects, with the court orders of that year.",
            minimum=0.6,
        ).optional,
        Column(
            "payable_coefficient",
            pl.Float64,
            "The coefficient paid in the next year, with the law's cuts and their redistribution, "
            "and with a court's order for this year.",
            minimum=0,
        ).optional,
        _reais("bracket_value_reais", "About what a coefficient of 0.2 is worth in a year, gross."),
        _reais("annual_reais", "About what it is paid in the next year, gross, less any reserve."),
        _reais("next_bracket_reais", "What the next bracket would add to that, were it to rise."),
    ),
)

FPM_OFFICIAL = Table(
    "fpm_official",
    "The columns of `fpm`, on IBGE's release for the edition's year. Empty if that is not on file. "
    "The year before is IBGE's figure, or null.",
    key=FPM.key,
    values=[column.optional if column is _PREVIOUS_SOURCE else column for column in FPM.values],
)

YEARLY_CHANGE = Table(
    "yearly_change",
    "Each municipality's change since the year before that of `fpm`, in parts that add up to it.",
    key=FPM.key,
    values=(
        c.POPULATION,
        c.people("previous_population", "The population a year before; 0 if the place is new."),
        _PREVIOUS_SOURCE,
        Column("from_state", pl.Int64, "What it would gain by growing as its state does."),
        Column("from_trend", pl.Int64, "What it gains by growing faster than its state."),
        Column(
            "from_boundary", pl.Int64, "People whom boundary changes brought, less those taken."
        ),
        Column(
            "from_revision", pl.Int64, "This run's figure for the year before, less the release's."
        ),
    ),
)
