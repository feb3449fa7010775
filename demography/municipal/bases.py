"""What every municipal method starts from."""

from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import Period
from povo.schemas.settings.municipal import Adjustment
from povo.schemas.text.language import Text


@dataclass(frozen=True, kw_only=True)
class Bases:
    """The censuses and the states' totals, all on one map: the release's, if there is one."""

    period: Period
    adjustment: Adjustment
    # How the counts themselves were adjusted. It differs only under `calibrated`.
    census_adjustment: Adjustment
    # Every census: municipality_code, state_code, year, population, urban.
    counts: pl.DataFrame
    # A row per municipality, with `earlier` and `later`: the adjusted censuses, and the
    # points that the line goes through.
    adjusted: pl.DataFrame
    line: pl.DataFrame
    # The states' totals on this map.
    totals: pl.DataFrame
    # The boundary changes after the censuses' map. Those not `in_release` are still to be applied.
    moves: pl.DataFrame
    # The figures that the lines were put through: municipality_code, year, population, file.
    release: pl.DataFrame | None
    # By municipality, `through_both` and `map_factor`, as the table `fitted_trends` has them.
    calibration: pl.DataFrame | None = None
    notices: tuple[Text, ...]
