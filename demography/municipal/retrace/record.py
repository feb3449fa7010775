"""What a run kept of its workings."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from povo.demography.aibi import Period
from povo.demography.geography import CODE, state_of
from povo.demography.municipal.retrace.worksheet import Figure


class Pair(NamedTuple):
    """A figure at each of the two base censuses."""

    earlier: Figure
    later: Figure


@dataclass(frozen=True, kw_only=True)
class Record:
    """Each frame is the run's table of that name."""

    period: Period
    # How the counts were adjusted, and the year of the release then calibrated on, if one was.
    census_adjustment: str
    release_year: int | None
    base_counts: pl.DataFrame
    boundary_moves: pl.DataFrame
    fitted_trends: pl.DataFrame
    fitted_totals: pl.DataFrame
    indicator_weights: pl.DataFrame
    local_assumptions: pl.DataFrame
    older_censuses: pl.DataFrame
    unrounded: pl.DataFrame
    states: pl.DataFrame

    @property
    def has_trend_rates(self) -> bool:
        return self.fitted_trends["own_rate"].count() > 0

    def fitted(self, code: int) -> dict[str, Any]:
        return self.fitted_trends.row(by_predicate=pl.col(CODE) == code, named=True)

    def codes(self, step: str) -> set[int]:
        """The municipalities that have figures at a step, such as `restated` or `base`."""
        return set(self.fitted_trends.drop_nulls(f"later_{step}")[CODE])

    def of_state(self, code: int, step: str) -> pl.DataFrame:
        """The rows of a municipality's state, with a step's figures as `earlier` and `later`."""
        return (
            self.fitted_trends.filter(state_code=state_of(code))
            .with_columns(earlier=f"earlier_{step}", later=f"later_{step}")
            .drop_nulls("later")
        )

    def total(self, code: int, year: int) -> int:
        """The total of a municipality's state, on the map that the lines were fitted on."""
        return self.fitted_totals.filter(state_code=state_of(code), year=year)["population"].item()
