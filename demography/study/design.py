"""The design population: the people for whom a plan sizes its works.

AGEVAP (2014), PMSB de Tabuleiro, Estudo Populacional, Tables 16 to 18 and 21.
"""

import polars as pl

from povo.demography.parts.urban_rural import toward_ceiling
from povo.demography.study.floating import grown
from povo.schemas.settings.study_file import Census, Figure


def through_estimate(
    projection: pl.DataFrame, census: Figure, estimate: Figure | None
) -> pl.DataFrame:
    """A projection (`year`, `population`, `low`, `high`) scaled to pass through the estimate.

    From the census to the estimate it grows at a constant rate, so that it has no step.
    """
    if estimate is None or estimate.year not in projection["year"]:
        return projection
    year, people = pl.col("year"), pl.col("population")
    scale = estimate.population / people.filter(year == estimate.year).first()
    part = (year - census.year) / (estimate.year - census.year)
    on_the_way = census.population * (estimate.population / census.population) ** part
    return projection.with_columns(
        pl.when(year > estimate.year).then(pl.col("low", "high") * scale),
        population=pl.when(year > estimate.year).then(people * scale).otherwise(on_the_way),
    ).with_columns(pl.exclude("year").round().cast(pl.Int64))


def design_population(
    residents: pl.DataFrame,
    census: Census,
    urban_ceiling: float,
    floating: int,
    floating_growth: float = 0,
    *,
    urban_shares: pl.DataFrame | None = None,
) -> pl.DataFrame:
    """Add `urban_share`, `urban`, `rural`, `floating` and `design` to a yearly `population`.

    The urban share is that of `urban_shares`, held after their last year. Without them it goes in
    a straight line from the census's to the ceiling, in the series' last year, and is null if the
    census has no split. The floating population is the census year's.
    """
    people, years = pl.col("population"), pl.col("year") - census.year
    residents = residents.sort("year")
    if urban_shares is None:
        horizon = max(residents["year"]) - census.year
        share = pl.lit(census.urban_share, pl.Float64)
        split = residents.with_columns(
            urban_share=toward_ceiling(share, years, urban_ceiling, horizon)
        )
    else:
        split = residents.join_asof(urban_shares.sort("year"), on="year")
    return (
        split.with_columns(urban=(people * pl.col("urban_share")).round().cast(pl.Int64))
        .with_columns(
            rural=people - pl.col("urban"), floating=grown(floating, floating_growth, years)
        )
        .with_columns(design=people + pl.col("floating"))
    )


def urbanisation_pace(first_share: float, last_share: float, years: int) -> float:
    """The percentage points by which the urban share rises each year."""
    return 100 * (last_share - first_share) / years


def is_hasty(pace: float, past_pace: float) -> bool:
    """Whether a projected pace is over twice the past one, and more than a quarter of a point."""
    return pace > max(2 * past_pace, 0.25)
