"""The input tables about territory, and the tables that a run makes of them."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Table

# The ways of grouping municipalities below the state, as columns are named for them.
LEVELS = ("immediate_region", "intermediate_region", "health_region", "metropolitan_area")

_MAP = c.calendar_year("year", "The year of the map.")
_CHANGE = Column("change", pl.String, "What became of the district.", choices=("new", "extinct"))

MUNICIPAL_REGISTER = Table(
    "municipal_register",
    "IBGE's register of municipalities (DTB). An undated one serves every edition.",
    key=(c.MUNICIPALITY_CODE, _MAP.optional),
    values=(c.MUNICIPALITY_NAME,),
)
DISTRICT_REGISTER = Table(
    "district_register",
    "IBGE's register of districts. A row with a `change` is from its list of new and extinct ones.",
    key=(c.DISTRICT_CODE, _MAP, _CHANGE.optional),
    values=(c.DISTRICT_NAME,),
)
AREAS = Table(
    "areas",
    "Each municipality's area on one year's map.",
    key=(c.MUNICIPALITY_CODE, _MAP),
    values=(Column("area", pl.Float64, "Square kilometres.", minimum=0),),
)
MUNICIPAL_REGIONS = Table(
    "municipal_regions",
    "The region that each municipality is in. An undated table serves every edition.",
    key=(
        c.MUNICIPALITY_CODE,
        Column("level", pl.String, "The kind of region.", choices=LEVELS),
        _MAP.optional,
    ),
    values=(
        Column("region_code", pl.Int64, "The publisher's code.", minimum=0),
        c.place_name("region_name", "The region's name.").optional,
    ),
)
TERRITORY_TABLES = (MUNICIPAL_REGISTER, DISTRICT_REGISTER, AREAS, MUNICIPAL_REGIONS)

PLACES = Table(
    "places",
    "Each municipality of the edition, with its regions. What the folder does not tell is null.",
    key=(c.MUNICIPALITY_CODE,),
    values=(
        Column("datasus_code", pl.Int64, "The code without its check digit, as DATASUS writes it."),
        c.MUNICIPALITY_NAME.optional,
        c.STATE_CODE,
        *(
            Column(
                f"{level}_{part}", dtype, f"The {part} of its {level.replace('_', ' ')}."
            ).optional
            for level in LEVELS
            for part, dtype in (("code", pl.Int64), ("name", pl.String))
        ),
        Column(
            "area_changed",
            pl.Boolean,
            "Whether its area changed by over 0.01 km² in the edition's year.",
        ).optional,
        Column(
            "change_on_file",
            pl.Boolean,
            "Whether a change or a restated count moves its people in that year.",
        ),
    ),
)
DISTRICT_CHANGES = Table(
    "district_changes",
    "The districts that the register gains or loses from the later census's year on.",
    key=(c.DISTRICT_CODE, _CHANGE),
    values=(c.DISTRICT_NAME.optional, c.calendar_year("year", "The first register to show it.")),
)
