"""The table that a planning study publishes."""

from dataclasses import replace
from typing import get_args

import polars as pl

from povo.schemas.settings.study_file import CurveName
from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Table

CURVE_NAMES: tuple[CurveName, ...] = get_args(CurveName)

MAX_PEOPLE = 10**10

STUDY_PROJECTIONS = Table(
    "projections",
    "A planning study's curves, from the last census (as counted) to the last horizon.",
    key=(Column("model", pl.String, "The growth curve.", choices=CURVE_NAMES), c.YEAR),
    values=(
        replace(
            c.POPULATION.optional,
            description="Resident people. A rejected curve may go negative; one that passes "
            "ten billion is null from there.",
            minimum=-MAX_PEOPLE,
        ),
    ),
)
