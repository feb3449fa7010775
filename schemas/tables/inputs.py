"""The input tables about municipalities and districts, as the warehouse holds them."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Kind, Table

_NAME = c.MUNICIPALITY_NAME.optional
_SPLIT = (c.URBAN.optional, c.RURAL.optional)

CENSUS_COUNTS = Table(
    "census_counts",
    "A census's count of each municipality, on one year's boundaries.",
    key=(
        c.MUNICIPALITY_CODE,
        c.YEAR,
        c.calendar_year("boundary_year", "The year of the map on which people are counted."),
    ),
    values=(_NAME, c.POPULATION, *_SPLIT),
)

MUNICIPAL_AGES = Table(
    "municipal_ages",
    "A census's count of each municipality by sex and age, in groups of any width.",
    key=(*CENSUS_COUNTS.key, c.SEX, c.AGE),
    values=(c.POPULATION,),
)

DISTRICT_COUNTS = Table(
    "district_counts",
    "A census's count of each district, on that census's own boundaries.",
    key=(c.DISTRICT_CODE, c.YEAR),
    values=(c.DISTRICT_NAME.optional, c.POPULATION, *_SPLIT),
)

BOUNDARY_CHANGES = Table(
    "boundary_changes",
    "People moved by a change of boundary: as a census counted them, or as a share of the origin.",
    key=(c.EFFECTIVE_DATE, c.FROM_CODE, c.TO_CODE),
    values=(
        c.place_name("to_name", "The name of the municipality that received.").optional,
        c.calendar_year("census_year", "The census that counted the people moved.").optional,
        c.POPULATION.optional,
        c.SHARE.optional,
    ),
)

OFFICIAL_ESTIMATES = Table(
    "official_estimates",
    "IBGE's published estimates, each as its cell gives it.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(_NAME, c.POPULATION),
)

COURT_POPULATION = c.people("court_population", "The population that a court ordered.")
OFFICIAL_POPULATION = c.people("official_population", "IBGE's own published estimate.")

COURT_POPULATIONS = Table(
    "court_populations",
    "Populations that courts ordered in place of IBGE's. They are in no sum.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        COURT_POPULATION,
        OFFICIAL_POPULATION.optional,
        Column(
            "is_minimum", pl.Boolean, "The court named a bracket, and this is its lower end."
        ).optional,
    ),
)

FPM_COEFFICIENTS = Table(
    "fpm_coefficients",
    "The TCU's own coefficients, by year of payment, which beat those derived from populations.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        Column(
            "tcu_coefficient",
            pl.Float64,
            "The coefficient.",
            kind=Kind.SMALL_NUMBER,
            minimum=0.6,
            maximum=6,
        ),
    ),
)

INDICATORS = Table(
    "indicators",
    "Anything counted by municipality that moves with its population, on each year's boundaries.",
    key=(
        Column("indicator", pl.String, "What is counted.", kind=Kind.LABEL),
        c.MUNICIPALITY_CODE,
        c.YEAR,
    ),
    values=(Column("value", pl.Float64, "The count. A missing row is not a zero.", minimum=0),),
)

URBAN_RURAL_SERIES = Table(
    "urban_rural_series",
    "Yearly urban and rural populations, which smooth the growth difference.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(c.URBAN, c.RURAL),
)

DWELLINGS = Table(
    "dwellings",
    "A census's dwellings, from which a study takes the floating population.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        Column(
            "household_size",
            pl.Float64,
            "People per occupied dwelling.",
            kind=Kind.SMALL_NUMBER,
            minimum=0,
            maximum=100,
        ).optional,
        Column("occupied_dwellings", pl.Int64, "Occupied dwellings.", minimum=0).optional,
        Column("occasional_dwellings", pl.Int64, "Occasional-use dwellings.", minimum=0).optional,
    ),
)

SIZE_CLASSES = Table(
    "size_classes",
    "The census undercount by size of municipality, in place of the built-in table.",
    key=(c.people("min_population", "The smallest census count in the class."),),
    values=(
        Column(
            "undercount",
            pl.Float64,
            "The part of the people missed.",
            kind=Kind.FRACTION,
            minimum=0.0001,
            maximum=0.9,
        ),
        Column(
            "class_weight",
            pl.Float64,
            "The weight of the class's rate against the state's.",
            kind=Kind.FRACTION,
            minimum=0,
            maximum=1,
        ).optional,
    ),
)

MESHES = Table(
    "meshes",
    "Each municipality's outline, for the report's map.",
    key=(c.MUNICIPALITY_CODE,),
    values=(Column("geometry", pl.String, "A GeoJSON Polygon or MultiPolygon, as text."),),
)

TSE_CODES = Table(
    "tse_codes",
    "The municipality that each of the electoral court's codes stands for.",
    key=(Column("tse_code", pl.Int64, "The TSE's five-digit code.", minimum=0),),
    values=(c.MUNICIPALITY_CODE,),
)

MUNICIPAL_TABLES = (
    CENSUS_COUNTS,
    MUNICIPAL_AGES,
    DISTRICT_COUNTS,
    BOUNDARY_CHANGES,
    OFFICIAL_ESTIMATES,
    COURT_POPULATIONS,
    FPM_COEFFICIENTS,
    INDICATORS,
    URBAN_RURAL_SERIES,
    DWELLINGS,
    SIZE_CLASSES,
    MESHES,
)
