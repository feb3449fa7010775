"""Which fertility rates are in doubt: by the mothers' ages, or beside the rates around them."""

import polars as pl

from povo.demography.review.doubts import Limits, doubted, nearest, neighbour

# No population has births worth a rate outside these ages.
_YOUNGEST, _OLDEST = 10, 59
# The mean age of mothers. In IBGE's projection of 2024 the states' lie between 24 and 32.
_USUAL_MEAN_AGE = (23.0, 33.0)
_MEAN_AGE = Limits(1, 1.1)
_RATE, _SMALL_RATE = Limits(1.25, 5), 0.01
_GROUP_WIDTH = 5
_SCHEDULE = ["state_code", "revision", "year"]

_AGE, _WIDTH, _VALUE = pl.col("age"), pl.col("width"), pl.col("value")


def doubted_fertility(rates: pl.DataFrame) -> pl.DataFrame:
    """`rates` has the columns of the input table `fertility`, with `file`, `row` and `own`.

    A schedule whose ages are wrong is doubted once, and not rate by rate.
    """
    rates = rates.rename({"fertility_rate": "value"}).with_columns(pl.col("revision").fill_null(0))
    # The last group is as wide as the one before it.
    width = _AGE.diff().shift(-1).forward_fill().over(_SCHEDULE).fill_null(_GROUP_WIDTH)
    rates = rates.sort(*_SCHEDULE, "age").with_columns(width=width)
    by_ages = pl.concat([_out_of_age(rates), _mean_age(rates)], how="diagonal_relaxed")
    by_rates = _standing_out(rates)
    # One rate that is far out moves the mean age too, and must not hide behind it.
    of_schedules = (
        pl.concat([by_ages, by_rates.join(by_ages, _SCHEDULE, "semi")], how="diagonal_relaxed")
        .sort("is_unbelievable", descending=True, maintain_order=True)
        .unique(_SCHEDULE, keep="first", maintain_order=True)
    )
    alone = by_rates.join(by_ages, _SCHEDULE, "anti")
    return pl.concat([of_schedules, alone], how="diagonal_relaxed")


def _out_of_age(rates: pl.DataFrame) -> pl.DataFrame:
    rows = rates.filter(_VALUE > 0, ~_AGE.is_between(_YOUNGEST, _OLDEST)).with_columns(expected=0.0)
    rows = rows.with_columns(last_age=_AGE + _WIDTH - 1, basis=pl.lit("mothers_age"))
    return doubted(rows, Limits(1, 1), _SMALL_RATE)


def _mean_age(rates: pl.DataFrame) -> pl.DataFrame:
    births = _VALUE * _WIDTH
    means = rates.group_by(_SCHEDULE).agg(
        pl.col("file", "row", "own").first(),
        value=(births * (_AGE + _WIDTH / 2)).sum() / births.sum(),
    )
    means = means.drop_nans("value").with_columns(expected=_VALUE.clip(*_USUAL_MEAN_AGE))
    return doubted(means, _MEAN_AGE, floor=0).with_columns(basis=pl.lit("mean_age"))


def _standing_out(rates: pl.DataFrame) -> pl.DataFrame:
    """A five-year group is expected between those of the years around it, and the projection's."""
    groups = rates.group_by(*_SCHEDULE, _AGE // _GROUP_WIDTH * _GROUP_WIDTH).agg(
        pl.col("file", "row", "own").first(), _VALUE.mean()
    )
    series, is_projected = ["state_code", "revision", "age"], pl.col("revision") > 0
    projected = groups.filter(is_projected).select("state_code", "age", "year", projected="value")
    rows = (
        groups.sort("year")
        .join_asof(
            projected.sort("year"),
            on="year",
            by=["state_code", "age"],
            strategy="nearest",
            check_sortedness=False,
        )
        .sort(*series, "year")
    )
    around = [neighbour("value", step, series) for step in (-2, -1, 1, 2)]
    expected = nearest(_VALUE, *around, pl.when(~is_projected).then("projected"))
    rows = rows.with_columns(expected=expected, basis=pl.lit("rate"))
    return doubted(rows, _RATE, _SMALL_RATE)
