"""The tables that a backtest publishes."""

import polars as pl

from povo.schemas.tables import columns as c
from povo.schemas.tables.outputs import LOWER, UPPER
from povo.schemas.tables.table import Column, Table


def _score(name: str, description: str) -> Column:
    return Column(name, pl.Float64, description)


_METHOD = Column("method", pl.String, "The method, as its option names it, or a benchmark.")
_ERRORS = (
    Column("places", pl.Int64, "How many places were scored.", minimum=0),
    _score("mean_error", "The mean absolute error, in percent of the census."),
    _score("median_error", "The median absolute error, in percent."),
    _score("bias", "The mean error, in percent; above zero, estimates were too high."),
    _score("weighted_error", "The mean absolute error, weighted by population, in percent."),
    _score("far_off", "The percentage of places that were off by more than 10%."),
)

BACKTEST_ESTIMATES = Table(
    "estimates",
    "Each method's estimate of the target census, with the states' totals given.",
    key=(_METHOD, c.MUNICIPALITY_CODE),
    values=(
        c.people("estimate", "The method's estimate."),
        LOWER.optional,
        UPPER.optional,
        c.people("census", "The target census's count."),
    ),
)

BACKTEST_SCORES = Table(
    "scores",
    "The municipal methods' errors: overall, by region and by size at the census before.",
    key=(
        Column("grouping", pl.String, "How places are grouped.", choices=("all", "region", "size")),
        Column("group", pl.String, "The region or the size class."),
        _METHOD,
    ),
    values=(
        *_ERRORS,
        Column("wrong_bracket", pl.Int64, "Non-capitals put in the wrong FPM bracket.", minimum=0),
        _score("coverage", "The percentage of counts inside the 80% band.").optional,
    ),
)

REGION_AND_SIZE_SCORES = Table(
    "region_and_size_scores",
    "The municipal methods' errors in each size class of each region.",
    key=(
        Column("region", pl.String, "The region's name."),
        Column("size", pl.String, "The size class, at the census before."),
        _METHOD,
    ),
    values=BACKTEST_SCORES.values,
)

URBAN_RURAL_SCORES = Table(
    "urban_rural_scores",
    "The errors in municipalities' urban shares. Here, percent means percentage points.",
    key=(_METHOD,),
    values=_ERRORS,
)

DISTRICT_SCORES = Table(
    "district_scores",
    "The errors in districts' populations, given their municipality's census count.",
    key=(_METHOD,),
    values=_ERRORS,
)

AGE_SCORES = Table(
    "age_scores",
    "The errors in municipalities' ages, given their census counts and their state's ages.",
    key=(_METHOD,),
    values=(
        _ERRORS[0],
        _score("misplaced", "The percentage of people in the wrong sex and five-year group."),
        _score("under_5_error", "The mean absolute error at ages 0 to 4, in percent."),
        _score("over_60_error", "The mean absolute error at 60 and over, in percent."),
    ),
)

INDICATOR_WEIGHTS = Table(
    "indicator_weights",
    "What the indicator method learnt from earlier censuses.",
    key=(
        Column("term", pl.String, "A trait of the place, or an indicator's `level` or `change`."),
    ),
    values=(Column("weight", pl.Float64, "The part of the term that becomes growth.", minimum=0),),
)

BACKTEST_TABLES = (
    BACKTEST_ESTIMATES,
    BACKTEST_SCORES,
    REGION_AND_SIZE_SCORES,
    URBAN_RURAL_SCORES,
    DISTRICT_SCORES,
    AGE_SCORES,
    INDICATOR_WEIGHTS,
)
