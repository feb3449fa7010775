"""80% bands from a method's errors at earlier censuses.

    band = estimate · exp(± q(size) · volatility^β · widening(years since the census))

The errors are those of the share-out: each state's total is taken as known. `states/bands.py` adds
the state's own.
"""

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from povo.demography.aibi import Period, as_bases
from povo.demography.geography import CODE
from povo.demography.municipal.past_periods import PastPeriod, volatility
from povo.demography.scoring import SIZE_GROUPS, size_group

COVERAGE = 0.8
# A size group with fewer earlier errors than this takes the quantile of all groups.
_FEWEST_ERRORS = 30
# From this size up, no group's quantile is below that of all such places together. Cities' own
# errors from 2000 to 2010 gave bands that held 55 to 74% of them in 2022, and the rule was chosen
# with that census in view.
_LARGE_PLACE = 20_000
# Keeps the log of a perfect estimate's error from weighing on the fit.
_NEGLIGIBLE = 0.001
_DECADE = 10

# From the bases, the states' totals and the base censuses' years, to the estimates.
ShareOut = Callable[[pl.DataFrame, pl.DataFrame, Period], pl.DataFrame]


def widening(years: float | np.ndarray) -> np.ndarray:
    """How errors grow with time. At ten years, half their variance is from chance, which adds
    up year by year, and half from a wrong trend, which adds up as the square."""
    decades = np.asarray(years) / _DECADE
    return np.sqrt((decades + decades**2) / 2)


def earlier_errors(
    past_periods: Sequence[PastPeriod], estimates: Sequence[np.ndarray]
) -> pl.DataFrame:
    """The size of each log error, as at ten years, beside what was known of the place."""
    errors = []
    for past, estimate in zip(past_periods, estimates, strict=True):
        miss = np.abs(np.log(past.bases["census"].to_numpy() / estimate))
        at_ten_years = miss / widening(past.years)
        errors.append(_traits(past.bases, past.period).with_columns(error=at_ten_years))
    return pl.concat(errors)


def past_errors(past_periods: Sequence[PastPeriod], method: ShareOut) -> pl.DataFrame | None:
    """The `earlier_errors` of a method, given each state's count at the target."""
    if not past_periods:
        return None
    estimates = []
    for past in past_periods:
        totals = past.bases.group_by("state_code").agg(population=pl.col("census").sum())
        bases = past.bases.select("state_code", CODE, "earlier", "later")
        made = method(bases, totals.with_columns(year=past.target), past.period)
        estimates.append(made["population"].to_numpy())
    return earlier_errors(past_periods, estimates)


def half_widths(errors: pl.DataFrame, places: pl.DataFrame) -> np.ndarray:
    """The log error at ten years that 80% of places like each of `places` stayed within."""
    power = _volatility_power(errors)
    scaled = (errors["error"] / errors["volatility"] ** power).to_numpy()
    groups = errors["size_group"].to_numpy()

    def quantile(among: np.ndarray) -> float:
        return np.quantile(scaled[among] if among.sum() >= _FEWEST_ERRORS else scaled, COVERAGE)

    quantiles = np.array([quantile(groups == group) for group in range(len(SIZE_GROUPS))])
    first_large = list(SIZE_GROUPS).index(_LARGE_PLACE)
    quantiles[first_large:] = quantiles[first_large:].clip(quantile(groups >= first_large))
    return quantiles[places["size_group"].to_numpy()] * places["volatility"].to_numpy() ** power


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
    by_year = pl.DataFrame({"year": ahead, "widening": widening(ahead - period.later)})
    width = pl.col("width") * pl.col("widening")
    return widths.join(by_year, how="cross").select(
        CODE, "year", lower=(-width).exp(), upper=width.exp()
    )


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
        CODE, "state_code", size_group=size_group(pl.col("later")), volatility=volatility(period)
    )


def _volatility_power(errors: pl.DataFrame) -> float:
    """β: the slope of log error on log volatility within size groups, from 0 to 1."""
    log_volatility = pl.col("volatility").log()
    x = log_volatility - log_volatility.mean().over("size_group")
    y = (pl.col("error") + _NEGLIGIBLE).log()
    slope = (x * y).sum() / (x * x).sum()
    return errors.select(slope.fill_nan(0).clip(0, 1)).item()
