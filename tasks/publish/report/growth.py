"""Which places grow and which shrink: the rankings and the map."""

from dataclasses import dataclass, replace

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.study.curves import yearly_growth
from povo.tasks.publish.report.outlines import Outlines, outlines
from povo.tasks.publish.results import Run

# The yearly rates at which the map's colour changes.
BREAKS = (-0.01, -0.005, 0.0, 0.005, 0.01, 0.02)
_RANKED = 10


@dataclass(frozen=True)
class Growth:
    first_year: int
    last_year: int
    # A row per area: its code, `first` and `last` populations, and the yearly `rate`.
    states: pl.DataFrame
    municipalities: pl.DataFrame

    def in_state(self, state: int) -> "Growth":
        return replace(self, municipalities=self.municipalities.filter(state_of() == state))

    @property
    def fastest_growing(self) -> pl.DataFrame:
        growing = self.municipalities.filter(pl.col("rate") > 0)
        return growing.sort(-pl.col("rate"), CODE).head(_RANKED)

    @property
    def shrinking(self) -> pl.DataFrame:
        return self.municipalities.filter(pl.col("rate") < 0)

    @property
    def fastest_shrinking(self) -> pl.DataFrame:
        return self.shrinking.sort("rate", CODE).head(_RANKED)


def growth_of(run: Run, states: pl.Series) -> Growth | None:
    """Growth over the published years, or from the edition on in a run that looks ahead.

    A run of one year is measured from the census before.
    """
    first, last = run.states.years[0], run.states.years[-1]
    if last > run.edition.year:
        first = max(first, run.edition.year)
    if first == last:
        first = max((census for census in run.bases.period if census < last), default=last)
    if first == last:
        return None

    def rates(rows: pl.DataFrame, code: str) -> pl.DataFrame:
        rows = rows.filter(pl.col("state_code").is_in(states.implode()))
        start = rows.filter(year=first).select(code, first="population")
        end = rows.filter(year=last).select(code, last="population")
        ends = start.join(end, on=code, validate="1:1")
        rate = [yearly_growth(a, b, last - first) for a, b in ends["first", "last"].rows()]
        return ends.with_columns(rate=pl.Series(rate, dtype=pl.Float64))

    return Growth(
        first, last, rates(run.split.totals, "state_code"), rates(run.split.populations, CODE)
    )


def growth_map(growth: Growth, meshes: pl.DataFrame) -> Outlines | None:
    """The outlines in the run's states, each with its `shade`: null where the run has no rate."""
    drawn = outlines(meshes.filter(state_of().is_in(growth.states["state_code"].implode())))
    if drawn is None:
        return None
    shade = pl.sum_horizontal((pl.col("rate") >= rate for rate in BREAKS), ignore_nulls=False)
    paths = drawn.paths.join(
        growth.municipalities, on=CODE, how="left", validate="1:1", maintain_order="left"
    )
    return Outlines(drawn.width, drawn.height, paths.select(CODE, state_of(), "path", shade=shade))
