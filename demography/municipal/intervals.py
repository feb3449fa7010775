"""80% bands from a method's errors at earlier censuses.

    band = estimate · exp(± q(size) · volatility^β · spread(years since the census))

The errors are those of the share-out: each state's total is taken as known.
"""

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from povo.demography.aibi import Period, aibi, as_bases
from povo.demography.geography import CODE
from povo.demography.municipal.grouping import grouped_bases
from povo.demography.municipal.past_periods import PastPeriod, volatility
from povo.demography.scoring import SIZE_CLASSES, size_class

COVERAGE = 0.8
# A size class with fewer earlier errors than this takes the quantile of all classes.
_FEWEST_ERRORS = 30
# Keeps the log of a perfect estimate's error from weighing on the fit.
_NEGLIGIBLE = 0.001


# From the bases, the states' totals and the base censuses' years, to the estimates.
ShareOut = Callable[[pl.DataFrame, pl.DataFrame, Period], pl.DataFrame]


def spread(years: float | np.ndarray) -> np.ndarray:
    """How errors grow with time. At ten years, half their variance is from chance, which adds
    up year by year, and half from a wrong trend, which adds up as the square."""
    decades = np.asarray(years) / 10
    return np.sqrt((decades + decades**2) / 2)


def earlier_errors(
    past_periods: Sequence[PastPeriod], estimates: Sequence[np.ndarray]
) -> pl.DataFrame:
    """The size of each log error, as at ten years, beside what was known of the place."""
    return pl.concat(
        _traits(past.bases, past.period).with_columns(
            error=np.abs(np.log(past.bases["census"].to_numpy() / estimate)) / spread(past.years)
        )
        for past, estimate in zip(past_periods, estimates, strict=True)
    )


def past_errors(past_periods: Sequence[PastPeriod], method: ShareOut) -> pl.DataFrame | None:
    """The `earlier_errors` of a method, given each state's count at the target."""

    def estimates(past: PastPeriod) -> np.ndarray:
        totals = past.bases.group_by("state_code").agg(population=pl.col("census").sum())
        bases = past.bases.select("state_code", CODE, "earlier", "later")
        return method(bases, totals.with_columns(year=past.target), past.period)[
            "population"
        ].to_numpy()

    return earlier_errors(past_periods, [*map(estimates, past_periods)]) if past_periods else None


def aibi_in_groups(bases: pl.DataFrame, totals: pl.DataFrame, period: Period) -> pl.DataFrame:
    line = grouped_bases(bases.with_columns(earlier_count="earlier", later_count="later"))
    return aibi(line.select(bases.columns), totals, period)


def half_widths(errors: pl.DataFrame, places: pl.DataFrame) -> np.ndarray:
    """The log error at ten years that 80% of places like each of `places` stayed within."""
    power = _volatility_power(errors)
    scaled = (errors["error"] / errors["volatility"] ** power).to_numpy()
    in_class = (scaled[errors["size_class"].to_numpy() == k] for k in range(len(SIZE_CLASSES)))
    quantiles = np.array(
        [np.quantile(own if len(own) >= _FEWEST_ERRORS else scaled, COVERAGE) for own in in_class]
    )
    return quantiles[places["size_class"].to_numpy()] * places["volatility"].to_numpy() ** power


def factors(
    errors: pl.DataFrame, bases: pl.DataFrame, period: Period, years: Sequence[int]
) -> pl.DataFrame:
    """`lower` and `upper`, as multiples of the estimate, in `years` after the later census."""
    places = _traits(bases, period)
    # A state's only municipality is the state, whose total is given.
    widths = places.with_columns(width=half_widths(errors, places)).filter(
        pl.len().over("state_code") > 1
    )
    ahead = np.array([year for year in years if year > period.later], int)
    width = pl.col("width") * pl.col("spread")
    return widths.join(
        pl.DataFrame({"year": ahead, "spread": spread(ahead - period.later)}), how="cross"
    ).select(CODE, "year", lower=(-width).exp(), upper=width.exp())


def with_bands(
    estimates: pl.DataFrame, errors: pl.DataFrame | None, counts: pl.DataFrame, period: Period
) -> pl.DataFrame:
    """`estimates`, on the map of the census `counts`, with unrounded `lower` and `upper`.

    They are null up to the later census, and where there are no earlier `errors`.
    """
    if errors is None:
        unknown = pl.lit(None, pl.Float64)
        return estimates.with_columns(lower=unknown, upper=unknown)
    multiples = factors(
        errors, as_bases(counts, period), period, estimates["year"].unique().to_list()
    )
    return estimates.join(
        multiples, on=[CODE, "year"], how="left", validate="1:1", maintain_order="left"
    ).with_columns(pl.col("lower", "upper") * pl.col("population"))


def _traits(bases: pl.DataFrame, period: Period) -> pl.DataFrame:
    return bases.select(
        CODE, "state_code", size_class=size_class(pl.col("later")), volatility=volatility(period)
    )


def _volatility_power(errors: pl.DataFrame) -> float:
    """β: the slope of log error on log volatility within size classes, from 0 to 1."""
    x, y = pl.col("volatility").log(), (pl.col("error") + _NEGLIGIBLE).log()
    x = x - x.mean().over("size_class")
    return errors.select(((x * y).sum() / (x * x).sum()).fill_nan(0).clip(0, 1)).item()
