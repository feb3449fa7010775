"""AiBi: share a parent's growth out among its parts (Madeira and Simões 1972; IBGE 2014).

    Pᵢ(t) = aᵢ·P(t) + bᵢ,   aᵢ = (Pᵢ(t₁) − Pᵢ(t₀)) / (P(t₁) − P(t₀)),   bᵢ = Pᵢ(t₀) − aᵢ·P(t₀)

The same line, written in shares of the parent, is

    sᵢ(t) = sᵢ(t₁) + pace(t)·(sᵢ(t₁) − sᵢ(t₀))
    pace(t) = (P(t) − P(t₁)) / (P(t₁) − P(t₀)) · P(t₀) / P(t)

All that can go wrong with a parent is in that one number, so the limits are put on it.
The functions take `bases`: a row per part, with `state_code` (its parent) and the two censuses
as `earlier` and `later`; and `totals`: `state_code`, `year`, `population`.
"""

from typing import NamedTuple

import polars as pl

from povo.demography.geography import CODE
from povo.demography.shares import share_of

# The papers set no limits. These are Povo's, set by judgement: none was fitted.
# A parent that changed by less than this between the censuses gives no usable ratio.
BARELY_CHANGED = 0.02
# Its parts' shares then move at most this many times as fast as between the censuses.
FASTEST_PACE = 2.0
# A part's share falls in a straight line down to BEND of its census share, then eases to FLOOR.
BEND, FLOOR = 0.5, 0.25
# Whole totals put the pace off by less than this, which is no limit to report.
_TOLERANCE = 1e-4
# A parent that changed by fewer people than this did not change: the rest is the floats' noise.
_NO_CHANGE = 1e-6


class Period(NamedTuple):
    """The years of the two base censuses."""

    earlier: int
    later: int

    @property
    def years(self) -> int:
        return self.later - self.earlier

    @property
    def elapsed(self) -> pl.Expr:
        """Time since the later census, in periods: −1 at the earlier census, 0 at the later."""
        return (pl.col("year") - self.later) / self.years


def as_bases(counts: pl.DataFrame, period: Period, part: str = CODE) -> pl.DataFrame:
    """A row per `part` from a row per part and census."""

    def census(year: int, name: str) -> pl.DataFrame:
        return counts.filter(year=year).select("state_code", part, pl.col("population").alias(name))

    earlier, later = census(period.earlier, "earlier"), census(period.later, "later")
    return earlier.join(later, on=["state_code", part], validate="1:1").sort(part)


def coefficients(bases: pl.DataFrame) -> pl.DataFrame:
    """`bases` with `a` and `b`, which are null where the parent did not change at all."""
    growth = pl.col("later") - pl.col("earlier")
    parent_changed = growth.sum().over("state_code").abs() > _NO_CHANGE
    a = pl.when(parent_changed).then(share_of(growth, "state_code"))
    return bases.with_columns(
        a=a, b=pl.col("earlier") - a * pl.col("earlier").sum().over("state_code")
    )


def pace(bases: pl.DataFrame, totals: pl.DataFrame, period: Period) -> pl.DataFrame:
    """`totals` with `pace`, and `limit`: the rule that changed it from AiBi's own, if one did."""
    parents = bases.group_by("state_code").agg(p0=pl.col("earlier").sum(), p1=pl.col("later").sum())
    p, p0, p1, elapsed = pl.col("population"), pl.col("p0"), pl.col("p1"), period.elapsed
    free = pl.when((p1 - p0).abs() > _NO_CHANGE).then((p - p1) / (p1 - p0) * p0 / p)
    capped = (
        pl.when((p1 / p0 - 1).abs() >= BARELY_CHANGED)
        .then("free")
        .when((elapsed < 0) | pl.col("free").is_null())
        .then(elapsed)
        .otherwise(pl.col("free").clip(None, FASTEST_PACE * elapsed))
    )
    # When the parent turns round, AiBi would undo every part's trend: the shares stay instead.
    ahead = pl.when(elapsed >= 0).then(pl.col("capped").clip(0)).cum_max().over("state_code")
    held = pl.coalesce(ahead, pl.col("capped").clip(-1))
    limit = (
        pl.when((pl.col("pace") - pl.col("capped")).abs() > _TOLERANCE)
        .then(pl.lit("parent turned round"))
        .when(((pl.col("capped") - pl.col("free")).abs() > _TOLERANCE).fill_null(True))
        .then(pl.lit("parent barely changed"))
    )
    return (
        totals.join(parents, on="state_code", validate="m:1")
        .sort("state_code", "year")
        .with_columns(free=free)
        .with_columns(capped=capped)
        .with_columns(pace=held)
        .select("state_code", "year", "population", "pace", limit=limit)
    )


def aibi(bases: pl.DataFrame, totals: pl.DataFrame, period: Period) -> pl.DataFrame:
    """Each part's `population` in each `year`, with its parent's `limit` and whether it `eased`.

    >>> bases = pl.DataFrame({"state_code": 1, "earlier": [40.0, 60.0], "later": [40.0, 80.0]})
    >>> totals = pl.DataFrame({"state_code": 1, "year": 2014, "population": 130})
    >>> aibi(bases, totals, Period(2000, 2010))["population"].round(6).to_list()
    [40.0, 90.0]
    """
    parts = [name for name in bases.columns if name not in ("earlier", "later")]
    s0, s1, share = pl.col("s0"), pl.col("s1"), pl.col("share")
    eased = (pl.col("pace") > 0) & (share < BEND * s1) & (s1 > 0)
    # The curve meets the line at the bend with the same slope, so the series has no kink.
    curve = s1 * (FLOOR + (BEND - FLOOR) * ((share / s1 - BEND) / (BEND - FLOOR)).exp())
    # The people that easing keeps come from the parent's other parts, in proportion.
    within = ("state_code", "year")
    kept = pl.when("eased").then(share).otherwise(0).sum().over(within)
    others = share_of(pl.when("eased").then(0).otherwise(share), *within) * (1 - kept)
    return (
        bases.sort(parts)
        .select(*parts, s0=share_of("earlier", "state_code"), s1=share_of("later", "state_code"))
        .join(
            pace(bases, totals, period), "state_code", validate="m:m", maintain_order="left_right"
        )
        .with_columns(share=s1 + pl.col("pace") * (s1 - s0))
        .with_columns(eased=eased, share=pl.when(eased).then(curve).otherwise(share.clip(0)))
        .select(
            *parts,
            "year",
            "limit",
            "eased",
            population=pl.when("eased").then(share).otherwise(others) * pl.col("population"),
        )
    )


def limits(estimates: pl.DataFrame, *place: str) -> pl.DataFrame:
    """Each `place` whose line `aibi` left, by `rule` and `year`."""
    by_parent = estimates.select(*place, "year", rule="limit").drop_nulls("rule")
    eased = estimates.filter("eased").select(*place, "year", rule=pl.lit("fall eased"))
    return pl.concat([by_parent, eased])
