"""States inside regions inside Brazil."""

from typing import NamedTuple

import polars as pl

from povo.demography.geography import region_of, uf
from povo.schemas.states import BRAZIL, REGIONS, STATES

# Larger areas come first, which is the order in which deaths are reconciled.
PARTS = {
    BRAZIL: list(REGIONS),
    **{region: [state for state in STATES if region_of(state) == region] for region in REGIONS},
}


class Place(NamedTuple):
    """An area, in the year of a census or a survey."""

    area: int
    year: int

    def __str__(self) -> str:
        return f"{REGIONS.get(self.area) or uf(self.area)} {self.year}"


def with_larger_areas(counts: pl.DataFrame, within: list[str]) -> pl.DataFrame:
    """Add each region, and Brazil, where all its parts are there and it is not itself.

    The columns other than `area_code` and `within` are summed. A null makes the sum null.
    """
    values = pl.exclude("area_code", *within)
    for area, parts in reversed(PARTS.items()):
        sums = (
            counts.filter(pl.col("area_code").is_in(parts))
            .filter(pl.len().over(within) == len(parts))
            .group_by(within)
            .agg(pl.when(values.null_count() == 0).then(values.sum()))
            .join(counts.filter(area_code=area), on=within, how="anti")
            .with_columns(area_code=pl.lit(area, pl.Int64))
        )
        counts = pl.concat([counts, sums], how="diagonal")
    return counts
