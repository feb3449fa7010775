"""Every table that an annual run publishes, in reading order."""

from povo.schemas.tables import outputs
from povo.schemas.tables.backtest import INDICATOR_WEIGHTS
from povo.schemas.tables.components import (
    MUNICIPALITY_COMPONENTS,
    STATE_AGE_SEX,
    STATE_COMPONENTS,
    STATE_INDICATORS,
)
from povo.schemas.tables.fpm import FPM, FPM_OFFICIAL, YEARLY_CHANGE
from povo.schemas.tables.local_assumptions import LOCAL_ASSUMPTIONS
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.older_censuses import OLDER_CENSUSES
from povo.schemas.tables.review import REVIEW
from povo.schemas.tables.territory import DISTRICT_CHANGES, PLACES

RUN_TABLES = (
    outputs.BRAZIL,
    outputs.REGIONS,
    outputs.STATES,
    STATE_AGE_SEX,
    STATE_COMPONENTS,
    STATE_INDICATORS,
    outputs.MUNICIPALITIES,
    outputs.MUNICIPALITY_AGE_SEX,
    MUNICIPALITY_COMPONENTS,
    outputs.DISTRICTS,
    PLACES,
    DISTRICT_CHANGES,
    OFFICIAL,
    FPM,
    FPM_OFFICIAL,
    YEARLY_CHANGE,
    outputs.COURT_ORDERS,
    outputs.COMPARISON,
    REVIEW,
    outputs.BOUNDARY_MOVES,
    outputs.BOUNDARY_SUMMARY,
    outputs.BASE_COUNTS,
    OLDER_CENSUSES,
    outputs.TRENDS,
    outputs.FITTED_TRENDS,
    outputs.FITTED_TOTALS,
    INDICATOR_WEIGHTS,
    outputs.LIMITS,
    LOCAL_ASSUMPTIONS,
    outputs.UNROUNDED,
    outputs.RUN_LABELS,
)
