"""Each step's figures on the map that the lines were fitted on, for `povo explain` to retrace."""

import polars as pl

from povo.demography.aibi import as_bases
from povo.demography.geography import CODE, state_of
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.lines import with_release
from povo.schemas.tables.outputs import FITTED_TRENDS
from povo.tasks.estimate.censuses import Censuses


def fitted_trends(censuses: Censuses, bases: Bases, workings: pl.DataFrame | None) -> pl.DataFrame:
    """The rows of the table `fitted_trends`. `workings` has the method's own columns."""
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
    figures += [columns for columns in (bases.calibration, workings) if columns is not None]
    fitted = with_release(pl.concat(figures, how="align_full"), bases.release)
    # The other methods' columns stay empty.
    return pl.concat(
        [FITTED_TRENDS.empty(), fitted.with_columns(state_of())], how="diagonal_relaxed"
    )
