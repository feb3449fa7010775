"""Rates straight from registered births and deaths."""

import numpy as np
import polars as pl

from povo.demography import TEXTS
from povo.demography.graduation import Floats
from povo.demography.rates.records import (
    MOTHERS_AGES,
    Census,
    NotEstimable,
    Schedule,
    mid_year,
)
from povo.demography.sexes import FEMALE


def three_year_mean(events: pl.DataFrame, censuses: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    """Mean yearly events in each census's year and the years on either side (IBGE 2002).

    Both frames have `area_code` and `year`. The result's `years` says how many were there.
    """
    key = ["area_code", "year", *by]
    around = pl.concat(events.with_columns(pl.col("year") + shift) for shift in (-1, 0, 1))
    return (
        around.join(censuses, on=["area_code", "year"], how="semi")
        .group_by(key)
        .agg(pl.exclude(key).mean(), years=pl.len())
    )


def death_rates(census: Census, missing: Floats | float = 0) -> Floats:
    """Registered deaths of all causes, and those `missing` from the register, per person."""
    rates = (census.natural_deaths + census.external_deaths + missing) / census.population
    if (rates[:, -1] == 0).any() or (rates > 1).any():
        raise NotEstimable(TEXTS("not_estimable.impossible_deaths"))
    return rates


def direct_fertility(census: Census, births: Floats) -> Schedule:
    """Registered births per woman counted, uncorrected."""
    women = census.population[FEMALE, np.isin(census.ages, MOTHERS_AGES)]
    return Schedule(mid_year(census.year), births / women)
