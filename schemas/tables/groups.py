"""The table that `povo export --groups` takes."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Table

GROUPS = Table(
    "groups",
    "A user's own areas, such as consortia or river basins. A municipality may be in several.",
    key=(c.MUNICIPALITY_CODE, Column("group", pl.String, "The area's name.")),
    values=(),
)
