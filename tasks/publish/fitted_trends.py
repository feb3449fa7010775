"""Each step's figures on the map that the lines were fitted on, for `povo explain` to retrace."""

import polars as pl

from povo.demography.aibi import as_bases
from povo.demography.geography import CODE, state_of
from povo.demography.municipal.damped_trend import PARTS, rates
from povo.demography.municipal.trends import with_release
from povo.schemas.settings.run import Method
from povo.tasks.estimate.bases import Bases
from povo.tasks.estimate.censuses import Censuses


def fitted_trends(
    censuses: Censuses, bases: Bases, line: pl.DataFrame, method: Method
) -> pl.DataFrame:
    """The rows of the table `fitted_trends`. `line` is the bases' own, or the grouped one."""
    steps = {
        "restated": as_bases(censuses.counts, bases.period),
        "count": as_bases(bases.counts, bases.period),
        "adjusted": bases.adjusted,
        "base": bases.line,
    }
    figures = [
        rows.select(CODE, pl.col("earlier", "later").name.suffix(f"_{step}"))
        for step, rows in steps.items()
    ]
    grouped = line.select(CODE, earlier_grouped="earlier")
    regrouped = grouped.join(
        bases.line, left_on=grouped.columns, right_on=[CODE, "earlier"], how="anti"
    )
    adjusted = bases.adjusted if method in ("trend", "indicators") else bases.adjusted.clear()
    parts = rates(adjusted, bases.period).select(CODE, *PARTS)
    fitted = pl.concat([*figures, regrouped, parts], how="align_full")
    return with_release(fitted, bases.release).with_columns(state_of())
