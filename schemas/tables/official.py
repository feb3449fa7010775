"""IBGE's own figures, as a run publishes them."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.outputs import FILE
from povo.schemas.tables.table import Column, Table

OFFICIAL = Table(
    "official",
    "Each municipality's censuses, counts and estimates as IBGE last published them, up to the "
    "edition's year. Each is on its own year's boundaries. A user's correction is not here.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        c.POPULATION,
        Column(
            "kind",
            pl.String,
            "A census, a count between censuses (Contagem), or a yearly estimate.",
            choices=("census", "count", "estimate"),
        ),
        FILE,
    ),
)
