"""What the years before the earlier base census rest on."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Table

OLDER_CENSUSES = Table(
    "older_censuses",
    "The censuses that the years before the earlier base census pass through, and that census, "
    "on the map of `fitted_trends`. Empty if no such year is published.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        c.people("own_count", "The count on that census's own map; null with none.").optional,
        Column("restated", pl.Float64, "The count on the run's map.", minimum=0),
        Column(
            "anchor",
            pl.Float64,
            "The adjusted count; in the earlier base census, the method's own figure.",
            minimum=0,
        ),
    ),
)
