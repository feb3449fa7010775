"""Refuse totals that cannot be the projection of the counted states."""

import polars as pl

from povo.demography.aibi import Period
from povo.demography.geography import uf
from povo.schemas.problems import DataError, Fault
from povo.tasks.estimate.states import TEXTS
from povo.tasks.toolkit.lists import some, ufs

_TOTALS = ["state_code", "year", "population"]


def check_projection(
    projected: pl.DataFrame, counts: pl.DataFrame, period: Period, edition: int
) -> None:
    """Every area is projected in the same years, the edition's among them, at a credible level."""
    if projected.is_empty():
        raise DataError(TEXTS.fault("totals.no_projection", edition=edition))
    years = projected.select("year").unique().vstack(pl.select(year=pl.lit(edition, pl.Int64)))
    wanted = counts.select("state_code").unique().join(years.unique(), how="cross")
    missing = wanted.join(projected, on=["state_code", "year"], how="anti")
    if not missing.is_empty():
        states, absent = ufs(missing["state_code"]), some(missing["year"].unique().sort())
        raise DataError(TEXTS.fault("totals.incomplete", states=states, years=absent))
    nearest = projected.sort((pl.col("year") - period.later).abs()).unique(
        "state_code", keep="first"
    )
    levels = nearest.join(counts.filter(year=period.later), "state_code", suffix="_counted")
    ratio = pl.col("population") / pl.col("population_counted")
    faults = [
        TEXTS.fault(
            "totals.other_level",
            state=uf(code),
            total=total,
            year=year,
            counted=counted,
            census=period.later,
        )
        for code, year, total, counted in levels.filter(~ratio.is_between(0.5, 2))
        .sort("state_code")
        .select(*_TOTALS, "population_counted")
        .iter_rows()
    ]
    if faults := faults + _leaps(projected):
        raise DataError(faults)


def _leaps(projected: pl.DataFrame) -> list[Fault]:
    """A mistyped total would bend every later year, since trends never turn back."""
    last_year = projected.select("state_code", pl.col("year") + 1, before="population")
    leaps = projected.join(last_year, ["state_code", "year"], validate="1:1").filter(
        ~(pl.col("population") / pl.col("before")).is_between(0.5, 2)
    )
    return [
        TEXTS.fault(
            "totals.leap",
            state=uf(code),
            before=before,
            year_before=year - 1,
            total=total,
            year=year,
        )
        for code, year, total, before in leaps.sort(_TOTALS).select(*_TOTALS, "before").rows()
    ]
