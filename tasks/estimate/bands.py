"""The 80% band of a municipal method, from that method's errors at earlier censuses."""

import numpy as np
import polars as pl

from povo.demography import intervals
from povo.demography.aibi import aibi, as_bases
from povo.demography.geography import CODE
from povo.demography.grouping import grouped_bases
from povo.demography.hindsight import Trial, trials
from povo.demography.indicators.model import held_out
from povo.schemas.edition import Edition
from povo.schemas.settings import Method
from povo.tasks.estimate.bases import Bases
from povo.tasks.estimate.indicators import gather_lessons


def with_bands(
    estimates: pl.DataFrame, edition: Edition, bases: Bases, method: Method
) -> pl.DataFrame:
    """`estimates`, on the map of `bases`, with unrounded `lower` and `upper`.

    They are null before the later census, and where no earlier period exists.
    """
    errors = _earlier_errors(edition, bases, method)
    if errors is None:
        return estimates.with_columns(
            lower=pl.lit(None, pl.Float64), upper=pl.lit(None, pl.Float64)
        )
    counts, years = as_bases(bases.counts, bases.period), estimates["year"].unique().to_list()
    factors = intervals.factors(errors, counts, bases.period, years)
    return estimates.join(
        factors, on=[CODE, "year"], how="left", validate="1:1", maintain_order="left"
    ).with_columns(pl.col("lower", "upper") * pl.col("population"))


def _earlier_errors(edition: Edition, bases: Bases, method: Method) -> pl.DataFrame | None:
    if method == "indicators" and (lessons := gather_lessons(edition, bases)):
        return intervals.earlier_errors(lessons.trials, held_out(lessons))
    if not (earlier := trials(bases.counts)):
        return None
    return intervals.earlier_errors(earlier, [_by_trend(trial, method) for trial in earlier])


def _by_trend(trial: Trial, method: Method) -> np.ndarray:
    line = trial.bases
    if method == "aibi-grouped":
        line = grouped_bases(line.with_columns(earlier_count="earlier", later_count="later"))
    totals = trial.bases.group_by("state_code").agg(population=pl.col("census").sum())
    totals = totals.with_columns(year=trial.target)
    estimates = aibi(line.select("state_code", CODE, "earlier", "later"), totals, trial.period)
    return estimates["population"].to_numpy()
