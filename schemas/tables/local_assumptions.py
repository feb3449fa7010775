"""What a scenario's `[[place]]` blocks did."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Table

LOCAL_ASSUMPTIONS = Table(
    "local_assumptions",
    "Each step by which a scenario's `[[place]]` blocks set a municipality's population. A state "
    "and year that they leave unchanged has no rows.",
    key=(
        c.MUNICIPALITY_CODE,
        c.YEAR,
        Column("step", pl.Int64, "The order of the place's steps in that year.", minimum=1),
    ),
    values=(
        Column("block", pl.Int64, "Which `[[place]]` of the file, from 1.", minimum=1),
        Column("kind", pl.String, "Its key.", choices=("add", "population", "at_most")),
        Column("assumed", pl.Int64, "Its path's value in that year."),
        c.people("before", "The place's people after its earlier steps, or with no `[[place]]`."),
        c.POPULATION,
    ),
)
