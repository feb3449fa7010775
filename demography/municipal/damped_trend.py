"""`trend`: each place's share of its state moves with time, more slowly every year.

    ln sᵢ(t₁ + h) = ln sᵢ(t₁) + Σ w·r·φ·(1 − φʰ) / (1 − φ) + the state's constant

The sum is over two parts of the share's yearly rate r between the censuses: what places of that
size have in common, and the place's own. Between the censuses the log of the share moves evenly.
`bases` and `totals` are as for `aibi`.
"""

from typing import TypeVar

import polars as pl

from povo.demography.aibi import Period
from povo.demography.geography import CODE
from povo.demography.municipal.regression import beyond_size
from povo.demography.shares import share_of

# How much of each part goes on (w), and how much of that is left after each year (φ).
PARTS = {"size_rate": (0.8, 0.97), "own_rate": (0.6, 0.95)}
FASTEST = 0.1
# With fewer places than this, what their sizes have in common is chance.
_FEWEST_PLACES = 30

Years = TypeVar("Years", float, pl.Expr)


def damped(years: Years, damping: float) -> Years:
    """How many years' worth of a rate `years` years give.

    >>> damped(2.0, 0.5)
    0.75
    """
    return damping * (1 - damping**years) / (1 - damping)


def rates(bases: pl.DataFrame, period: Period) -> pl.DataFrame:
    """`bases` with the yearly rate of each share, as `size_rate` and `own_rate`."""
    shares = [share_of(pl.col(census).clip(0.5), "state_code") for census in ("later", "earlier")]
    rate = ((shares[0] / shares[1]).log() / (period.later - period.earlier)).clip(-FASTEST, FASTEST)
    whole = bases.select(rate).to_series().to_numpy()
    own = beyond_size(whole, bases) if bases.height >= _FEWEST_PLACES else whole
    return bases.with_columns(size_rate=whole - own, own_rate=own)


def trend(bases: pl.DataFrame, totals: pl.DataFrame, period: Period) -> pl.DataFrame:
    """The rows and columns of `aibi`. It needs no limits."""
    return (
        rates(bases.sort(CODE), period)
        .join(totals.sort("year"), "state_code", validate="m:m", maintain_order="left_right")
        .select(
            "state_code",
            CODE,
            "year",
            limit=pl.lit(None, pl.String),
            eased=False,
            population=share_of(carried_on(period), "state_code", "year") * pl.col("population"),
        )
    )


def carried_on(period: Period) -> pl.Expr:
    """Each place in `year`, before it is scaled to its state."""
    ahead, later = pl.col("year") - period.later, pl.col("later")
    grown = sum(
        w * pl.col(part) * damped(ahead.cast(pl.Float64), phi) for part, (w, phi) in PARTS.items()
    )
    return (
        pl.when(ahead >= 0)
        .then(later * pl.sum_horizontal(grown).exp())
        .when(pl.min_horizontal("earlier", "later") > 0)
        .then(later * (later / pl.col("earlier")) ** period.elapsed)
        .otherwise(later + period.elapsed * (later - pl.col("earlier")))
    )
