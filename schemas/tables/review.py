"""What the review of a run's inputs found."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Table

VERDICTS = ("unbelievable", "other_series", "correction", "superseded", "unusual", "accepted")

REVIEW = Table(
    "review",
    "The input figures that are not ordinary, beside what was expected of them.",
    key=(Column("rank", pl.Int64, "1 for the gravest.", minimum=1),),
    values=(
        c.MUNICIPALITY_CODE.optional,
        c.STATE_CODE.optional,
        c.YEAR,
        Column("table", pl.String, "The input table."),
        Column("subject", pl.String, "The indicator, the sex and age, or the map.").optional,
        Column("file", pl.String, "The file that gives the figure."),
        Column("row", pl.Int64, "Its row there; of several, the first.").optional,
        Column("value", pl.Float64, "The figure. Null where a whole table is judged.").optional,
        Column("expected", pl.Float64, "What was expected; of a correction, IBGE's.").optional,
        Column("verdict", pl.String, "What the review made of it.", choices=VERDICTS),
        Column("basis", pl.String, "What it was compared with."),
        Column("is_users", pl.Boolean, "It is from a plain table, and no copy of IBGE's."),
        Column("is_used", pl.Boolean, "The edition's estimates rest on it."),
        Column("to_check", pl.Boolean, "It needs a decision."),
    ),
)
