"""The design population: the people for whom a plan sizes its works.

AGEVAP (2014), PMSB de Tabuleiro, Estudo Populacional, Tables 16 to 18 and 21.
"""

import polars as pl

from povo.demography.urban_rural import toward_ceiling
from povo.schemas.study_file import Census


def design_population(
    residents: pl.DataFrame, census: Census, urban_ceiling: float, floating: int
) -> pl.DataFrame:
    """Add `urban_share`, `urban`, `rural` and `design` to a series of `year` and `population`.

    The urban share goes in a straight line from the census's to the ceiling, in the series'
    last year. It is null if the census has no split. The floating population does not grow.
    """
    horizon = max(residents["year"]) - census.year
    share = pl.lit(census.urban_share, pl.Float64)
    people = pl.col("population")
    return (
        residents.sort("year")
        .with_columns(
            urban_share=toward_ceiling(share, pl.col("year") - census.year, urban_ceiling, horizon)
        )
        .with_columns(urban=(people * pl.col("urban_share")).round().cast(pl.Int64))
        .with_columns(rural=people - pl.col("urban"), design=people + floating)
    )


def urbanisation_pace(first_share: float, last_share: float, years: int) -> float:
    """The percentage points by which the urban share rises each year."""
    return 100 * (last_share - first_share) / years


def is_hasty(pace: float, past_pace: float) -> bool:
    """Whether a projected pace is over twice the past one, and more than a quarter of a point."""
    return pace > max(2 * past_pace, 0.25)
