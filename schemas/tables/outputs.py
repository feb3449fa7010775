"""The tables that a run publishes, apart from the states' components."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.inputs import CENSUS_COUNTS, COURT_POPULATIONS, OFFICIAL_POPULATION
from povo.schemas.tables.table import Column, Table


def _unrounded(name: str, description: str) -> Column:
    return Column(name, pl.Float64, description, minimum=0)


def _municipalities(name: str, description: str) -> Column:
    return Column(name, pl.Int64, f"Municipalities that {description}.", minimum=0)


_NAME = c.MUNICIPALITY_NAME.optional
_SPLIT = (c.URBAN.optional, c.RURAL.optional)
FILE = Column("file", pl.String, "The input file that the row came from.")
LOWER = c.people("lower", "The low end of the 80% band, given the state's total.")
UPPER = c.people("upper", "The high end of the 80% band, given the state's total.")
_WHOLE_BAND = (
    c.people("total_lower", "The low end of the 80% band, with the projection's error.").optional,
    c.people("total_upper", "The high end of the 80% band, with the projection's error.").optional,
)

BRAZIL = Table("brazil", "Brazil's population.", key=(c.YEAR,), values=(c.POPULATION, *_WHOLE_BAND))

REGIONS = Table(
    "regions", "Each region's population.", key=(c.REGION_CODE, c.YEAR), values=(c.POPULATION,)
)

STATES = Table(
    "states",
    "Each state's population.",
    key=(c.STATE_CODE, c.YEAR),
    values=(c.POPULATION, *_WHOLE_BAND),
)

MUNICIPALITIES = Table(
    "municipalities",
    "Each municipality's population, on the edition's map in every year.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        _NAME,
        c.STATE_CODE,
        c.POPULATION,
        *_SPLIT,
        LOWER.optional,
        UPPER.optional,
        *_WHOLE_BAND,
    ),
)

DISTRICTS = Table(
    "districts",
    "Each district's population.",
    key=(c.DISTRICT_CODE, c.YEAR),
    values=(c.DISTRICT_NAME.optional, c.MUNICIPALITY_CODE, c.POPULATION, *_SPLIT),
)

MUNICIPALITY_AGE_SEX = Table(
    "municipality_age_sex",
    "Each municipality's population by sex and age. The last group is open.",
    key=(c.MUNICIPALITY_CODE, c.YEAR, c.SEX, c.AGE),
    values=(c.POPULATION,),
)

BASE_COUNTS = Table(
    "base_counts",
    "The two base censuses as the files gave them, on each map.",
    key=CENSUS_COUNTS.key,
    values=(c.POPULATION, *_SPLIT, FILE),
)

_BASES = (
    _unrounded("earlier_count", "The earlier census's count.").optional,
    _unrounded("later_count", "The later census's count.").optional,
    _unrounded("earlier_adjusted", "The earlier count, adjusted to the state.").optional,
    _unrounded("later_adjusted", "The later count, adjusted to the state.").optional,
    c.people("release_population", "The figure in the release that the run starts from.").optional,
    _unrounded(
        "earlier_base", "The line at the earlier census, once calibrated (in trends, and grouped)."
    ),
    _unrounded("later_base", "The line at the later census, once calibrated."),
)

TRENDS = Table(
    "trends",
    "Each municipality's bases and AiBi line, on the edition's map.",
    key=(c.MUNICIPALITY_CODE,),
    values=(
        c.STATE_CODE,
        *_BASES,
        Column("a", pl.Float64, "AiBi's a: the part of the state's growth.").optional,
        Column("b", pl.Float64, "AiBi's b: the estimate is a × the state's total + b.").optional,
    ),
)

FITTED_TRENDS = Table(
    "fitted_trends",
    "The figures of `trends` on the map that the lines were fitted on: that of the release "
    "calibrated on, or else the censuses' newest. Later boundary changes divide the estimates.",
    key=TRENDS.key,
    values=(
        c.STATE_CODE,
        _unrounded("earlier_restated", "The earlier count on the censuses' newest map.").optional,
        _unrounded("later_restated", "The later count on the censuses' newest map.").optional,
        *(column.optional for column in _BASES),
        Column(
            "through_both",
            pl.Boolean,
            "Whether the calibrated line took its slope from the release, and not the censuses.",
        ).optional,
        _unrounded(
            "map_factor",
            "The release over the censuses' line, where that shows people moved by a boundary.",
        ).optional,
        _unrounded("earlier_grouped", "The earlier base that gives its group's trend.").optional,
        Column(
            "size_rate",
            pl.Float64,
            "For `trend`: the part of its share's yearly rate that goes with its size.",
        ).optional,
        Column("own_rate", pl.Float64, "For `trend`: the rest of that rate.").optional,
        Column(
            "indicator_rate", pl.Float64, "For `indicators`: its yearly rate, from its terms."
        ).optional,
        c.calendar_year(
            "indicator_reach", "For `indicators`: the last year in which that rate holds in full."
        ).optional,
    ),
)

FITTED_TOTALS = Table(
    "fitted_totals",
    "The states' totals on that same map, in every year that the run estimated.",
    key=STATES.key,
    values=(
        c.POPULATION,
        _unrounded(
            "map_scale", "Where the method took each `map_factor`: what then keeps the total."
        ).optional,
    ),
)

UNROUNDED = Table(
    "unrounded",
    "Each municipality's estimate before rounding.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        _unrounded("estimate", "The method's result, after any limit on the trend."),
        _unrounded(
            "baseline_estimate", "That result without the scenario, where one changes it."
        ).optional,
    ),
)

LIMITS = Table(
    "limits",
    "Every place whose trend was limited. A row with no municipality is about a state's total.",
    key=(
        c.STATE_CODE,
        c.MUNICIPALITY_CODE.optional,
        Column(
            "rule",
            pl.String,
            "The limit applied.",
            choices=(
                "parent barely changed",
                "parent turned round",
                "fall eased",
                "urban or rural fall eased",
            ),
        ),
    ),
    values=(c.calendar_year("first_year", "The first published year that it changed."),),
)

BOUNDARY_MOVES = Table(
    "boundary_moves",
    "What moved in the boundary changes after the censuses' newest map.",
    key=(c.EFFECTIVE_DATE, c.FROM_CODE, c.TO_CODE),
    values=(
        c.SHARE,
        _unrounded("people", "The people moved, as the later census counted them."),
        Column("in_release", pl.Boolean, "Whether the release calibrated on already held it."),
        FILE,
        Column(
            "source",
            pl.String,
            "Typed in, or derived from two releases, where who gave to whom may be guessed.",
            choices=("typed", "derived", "guessed"),
        ).optional,
    ),
)

BOUNDARY_SUMMARY = Table(
    "boundary_summary",
    "The municipalities involved in those changes, by state.",
    key=(c.STATE_CODE,),
    values=(
        _municipalities("gave", "only gave people"),
        _municipalities("received", "only received people"),
        _municipalities("gave_and_received", "did both"),
        _municipalities("involved", "did any of these"),
    ),
)

CAUSE = Column(
    "cause",
    pl.String,
    "The gap's likely cause. It `matches` if it is at most one person, or 0.1%.",
    choices=("unexplained", "boundary", "offsetting", "court", "method", "matches"),
)

COMPARISON = Table(
    "comparison",
    "The edition's estimates against IBGE's release for that year, where the folder holds it.",
    key=(c.MUNICIPALITY_CODE, c.YEAR),
    values=(
        _NAME,
        c.POPULATION,
        OFFICIAL_POPULATION,
        Column("difference", pl.Int64, "The estimate less the official figure."),
        Column("error", pl.Float64, "That difference over the official figure.").optional,
        FILE,
        CAUSE.optional,
        Column(
            "bracket_reais",
            pl.Float64,
            "Where the two are in different FPM brackets: what the estimate's would pay in a year, "
            "less what IBGE's does.",
        ).optional,
    ),
)

COURT_ORDERS = Table(
    "court_orders",
    "Populations ordered by courts, beside the estimate. They are in no sum of people.",
    key=COURT_POPULATIONS.key,
    values=(_NAME, c.POPULATION, *COURT_POPULATIONS.values, FILE),
)

RUN_LABELS = Table(
    "run_labels",
    "One row that tells this run from others in SQL. The manifest has the rest.",
    key=(c.calendar_year("edition", "The year of the estimate."),),
    values=(
        Column("scenario", pl.String, "The scenario's name; null for the baseline.").optional,
        Column("method", pl.String, "The municipal method."),
        Column("sample", pl.Boolean, "Whether the data is the made-up sample."),
    ),
)
