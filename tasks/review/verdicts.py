"""Decide what each doubt comes to: listed, to be checked, or the end of the run."""

from collections.abc import Iterable, Mapping

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.schemas.settings.sidecar import Sidecar
from povo.schemas.tables.inputs import INDICATORS
from povo.schemas.tables.review import REVIEW
from povo.tasks.warehouse.edition import is_accepted

# A slip in an indicator reaches an estimate about as its root of this degree.
_INDICATOR_ROOT = 4
_FLAGS = ("is_users", "is_used", "is_unbelievable", "is_routine", "is_urgent")
# Those that are read here, and that only some doubts have.
_COLUMNS = (
    dict(REVIEW.dtypes)
    | dict.fromkeys((*_FLAGS, "is_census"), pl.Boolean())
    | dict.fromkeys(("boundary_year", "from_code", "to_code"), pl.Int64())
    | dict.fromkeys(("factor", "strain"), pl.Float64())
)


def with_verdicts(
    doubts: Iterable[pl.DataFrame], sidecars: Mapping[str, Sidecar], for_any_edition: bool
) -> pl.DataFrame:
    """The doubts as one frame, the gravest first, with the columns of `review` and `stops`.

    A doubt needs a decision if the edition uses its figure. So does the user's unbelievable
    figure, and any that `is_urgent`, which a later edition or a reader would meet.
    A folder that is tried `for_any_edition` is stopped by what would stop one of them.
    """
    rows = pl.concat([pl.DataFrame(schema=_COLUMNS), *doubts], how="diagonal_relaxed")
    rows = rows.with_columns(
        pl.col(_FLAGS).fill_null(False),
        state_code=pl.coalesce(state_of(), "state_code"),
    )
    is_users, is_used, is_unbelievable, is_routine, is_urgent = map(pl.col, _FLAGS)
    basis, is_series = pl.col("basis"), pl.col("state_code").is_null()
    wins = pl.col("file").is_in([name for name, sidecar in sidecars.items() if sidecar.wins])
    # A boundary change goes by either of its two places.
    codes = (pl.coalesce(CODE, "state_code"), pl.col("from_code"), pl.col("to_code"))
    by_code = pl.any_horizontal(is_accepted(sidecars, code) for code in codes)
    accepted = (by_code & (basis != "superseded")) | (is_series & wins)
    verdict = (
        pl.when(accepted)
        .then(pl.lit("accepted"))
        .when(is_series)
        .then(pl.lit("other_series"))
        .when(is_unbelievable)
        .then(pl.lit("unbelievable"))
        .when(basis.is_in(["correction", "superseded"]))
        .then(basis)
        .otherwise(pl.lit("unusual"))
    )
    to_check = (is_used & ~is_routine) | (is_users & is_unbelievable) | is_urgent
    root = pl.when(table=INDICATORS.name).then(_INDICATOR_ROOT).otherwise(1)
    effect = (pl.col("factor").log() / root).fill_null(float("inf"))
    # Of those that need no decision, the user's corrections come first, and then the rarest.
    is_notable = ~pl.col("to_check") & (pl.col("verdict") != "unusual")
    gravity = pl.when("to_check").then(effect).otherwise(pl.col("strain").fill_null(0))
    return (
        rows.with_columns(
            verdict=verdict,
            to_check=to_check & ~accepted,
            stops=is_users & (is_used | for_any_edition) & is_unbelievable & ~accepted & ~wins,
        )
        .sort("file", "row", CODE, "year", "subject")
        .sort(
            "stops", "to_check", is_notable, is_used, gravity, descending=True, maintain_order=True
        )
        .with_columns(rank=pl.int_range(1, pl.len() + 1))
    )
