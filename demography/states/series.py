"""A total for every state and year that a run needs, whatever the projection covers.

All frames have `state_code`, `year` and `population`.
"""

import polars as pl

from povo.demography.aibi import Period, aibi, as_bases, limits
from povo.demography.older_censuses import complete_censuses, through_censuses
from povo.demography.rounding import apportion
from povo.demography.shares import share_of
from povo.schemas.states import BRAZIL

_COLUMNS = ("state_code", "year", pl.col("population").cast(pl.Float64))


def every_year(
    totals: pl.DataFrame, counts: pl.DataFrame, period: Period, first: int | None = None
) -> pl.DataFrame:
    """Whole totals for each year from the earlier census, or a `first`, to the projection's last.

    A projection that starts between the censuses is carried back at the growth of the
    `counts`. One that starts after them is joined to the counts themselves. Years in
    between grow at a constant rate.
    """
    years = totals["year"].to_list()
    counts = counts.filter(pl.col("year").is_in(period))
    if min(years) > period.later:
        totals = pl.concat([counts.select(_COLUMNS), totals.select(_COLUMNS)])
    elif min(years) > period.earlier:
        totals = carried_back(totals, _interpolated(counts, period.earlier, period.later))
    filled = _interpolated(totals, min(*years, period.earlier), max(years))
    whole = pl.col("population").round().cast(pl.Int64)
    return filled.filter(pl.col("year") >= (first or period.earlier)).with_columns(whole)


def from_brazil(
    brazil: pl.DataFrame, counts: pl.DataFrame, period: Period, adjust: bool
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Share Brazil out among the states by AiBi (IBGE 2002). Also returns the limits applied.

    With `adjust`, the counts are first scaled to Brazil's total in their year.
    """
    brazil = brazil.select("year", total="population")
    counted = parts = counts.filter(pl.col("year").is_in(complete_censuses(counts))).select(
        "year",
        pl.col("population").cast(pl.Float64),
        part="state_code",
        state_code=pl.lit(BRAZIL, pl.Int64),
    )
    if adjust:
        parts = counted.join(brazil, on="year", validate="m:1").with_columns(
            population=share_of("population", "year") * pl.col("total")
        )
    bases = as_bases(parts, period, "part")
    parent = brazil.select("year", state_code=pl.lit(BRAZIL, pl.Int64), population="total")
    is_older = pl.col("year") < period.earlier
    on_line = aibi(bases, parent.filter(~is_older), period)
    anchors = [
        counted.filter(is_older),
        on_line.filter(year=period.earlier).select(counted.columns),
    ]
    older = through_censuses(pl.concat(anchors), parent, "part")
    states = pl.concat([older, on_line], how="diagonal").join(brazil, on="year", validate="m:1")
    states = apportion(states, "population", "total", ["year"], ["part"])
    states = states.with_columns(state_code="part")
    return states.select("state_code", "year", "population"), limits(states, "state_code")


def with_totals(baseline: pl.DataFrame, totals: pl.DataFrame) -> pl.DataFrame:
    """`baseline`, updated with `totals`. States keep their shares of a total for Brazil."""
    if BRAZIL in totals["state_code"]:
        brazil = totals.select("year", total=pl.col("population").round())
        shares = baseline.join(brazil, on="year", validate="m:1")
        totals = apportion(shares, "population", "total", ["year"], ["state_code"])
    whole = totals.select("state_code", "year", pl.col("population").round().cast(pl.Int64))
    return baseline.update(whole, on=["state_code", "year"])


def carried_forward(totals: pl.DataFrame, gaps: pl.DataFrame, year: int) -> pl.DataFrame:
    """`totals`, with each state's `gap` added from `year` on."""
    gap = pl.when(pl.col("year") >= year).then("gap").fill_null(0)
    return totals.join(gaps, "state_code", "left", validate="m:1", maintain_order="left").select(
        "state_code", "year", pl.col("population") + gap
    )


def carried_back(totals: pl.DataFrame, guide: pl.DataFrame) -> pl.DataFrame:
    """`totals`, and before its first year the growth of `guide`."""
    first = totals["year"].min()
    level = totals.filter(year=first).select("state_code", level="population")
    at_first = pl.col("population").filter(pl.col("year") == first).first().over("state_code")
    before = (
        guide.join(level, on="state_code", validate="m:1")
        .with_columns(pl.col("population") * pl.col("level") / at_first)
        .filter(pl.col("year") < first)
        .drop_nulls("population")
    )
    return pl.concat([before.select(_COLUMNS), totals.select(_COLUMNS)])


def _interpolated(known: pl.DataFrame, first: int, last: int) -> pl.DataFrame:
    years = pl.select(year=pl.int_range(first, last + 1))
    grid = known.select("state_code").unique().join(years, how="cross")
    between = pl.col("population").log().interpolate().exp().over("state_code")
    return (
        grid.join(known.select(_COLUMNS), on=["state_code", "year"], how="left", validate="1:1")
        .sort("state_code", "year")
        .with_columns(population=pl.coalesce("population", between))
    )
