"""Review a study's one place, by the rules for any place."""

from collections.abc import Collection

import polars as pl

from povo.demography.geography import CODE
from povo.demography.review.populations import doubted_populations
from povo.demography.review.steps import steps_between
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError, Fault
from povo.schemas.tables.inputs import BOUNDARY_CHANGES, CENSUS_COUNTS, OFFICIAL_ESTIMATES
from povo.schemas.text.language import Text, joined
from povo.tasks.review import TEXTS

_POPULATIONS = (CENSUS_COUNTS.name, OFFICIAL_ESTIMATES.name)


def review_history(
    history: pl.DataFrame, place: str, file: str, accepted: Collection[int]
) -> list[Text]:
    """The warnings, or a `DataError`. `history` has `year`, `population`, `is_census`, `is_users`.

    All are taken to be on one map. The figures of the years `accepted` are only mentioned.
    """
    figures = history.with_row_index("id").with_columns(
        pl.lit(0, pl.Int64).alias(CODE),
        boundary_year=pl.col("year").max(),
        value=pl.col("population").cast(pl.Float64),
        is_used=True,
    )
    doubts = doubted_populations(figures, steps_between(figures, BOUNDARY_CHANGES.empty()))
    faults, notices = [], []
    for doubt in doubts.filter("is_users").sort("factor", descending=True).iter_rows(named=True):
        cause = TEXTS("study.figure", place=place, **doubt)
        fix = TEXTS("fix.study", years=[doubt["year"]])
        if doubt["year"] in accepted:
            notices.append(joined([cause, TEXTS("study.accepted")]))
        elif doubt["is_unbelievable"]:
            faults.append(Fault(cause, fix).at(file))
        else:
            notices.append(joined([cause, fix]))
    if faults:
        raise DataError(faults)
    return notices


def notices_of(edition: Edition, code: int) -> tuple[Text, ...]:
    """The populations of the place that a reviewed edition lists as needing a decision."""
    rows = edition.review.filter(
        "to_check", pl.col(CODE) == code, pl.col("table").is_in(_POPULATIONS)
    )
    return tuple(TEXTS("study.in_folder", **row) for row in rows.iter_rows(named=True))
