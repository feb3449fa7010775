"""How far estimates landed from a census, in percent, or from a release, in fractions."""

import polars as pl

from povo.demography import fpm
from povo.demography.geography import CODE, region_of, state_of
from povo.schemas.states import REGIONS

# Each group by its smallest count, at the census before the one that is estimated.
SIZE_GROUPS = {
    0: "under 5,000",
    5_000: "5,000 to 9,999",
    10_000: "10,000 to 19,999",
    20_000: "20,000 to 49,999",
    50_000: "50,000 to 99,999",
    100_000: "100,000 or more",
}
FAR_OFF = 0.1
_WORST = 10

_ESTIMATE, _CENSUS = pl.col("estimate"), pl.col("census")


def size_group(count: pl.Expr) -> pl.Expr:
    """The position in `SIZE_GROUPS` of a count's group."""
    return pl.sum_horizontal(count >= smallest for smallest in SIZE_GROUPS if smallest)


def error_scores(error: pl.Expr) -> list[pl.Expr]:
    """Aggregates of `error`, a fraction, over rows that have a `census` population."""
    return [
        pl.len().cast(pl.Int64).alias("places"),
        (100 * error.abs().mean()).alias("mean_error"),
        (100 * error.abs().median()).alias("median_error"),
        (100 * error.mean()).alias("bias"),
        (100 * (error.abs() * _CENSUS).sum() / _CENSUS.sum()).alias("weighted_error"),
        (100 * (error.abs() > FAR_OFF).mean()).alias("far_off"),
    ]


def municipal_scores(estimates: pl.DataFrame) -> pl.DataFrame:
    """Each `method`'s scores overall, by region and by size.

    `estimates` has `estimate`, `lower`, `upper`, `census`, and `size`: the census before.
    """
    wrong_bracket = fpm.coefficient(_ESTIMATE) != fpm.coefficient(_CENSUS)
    scores = [
        *error_scores(_ESTIMATE / _CENSUS - 1),
        (wrong_bracket & ~fpm.is_capital(pl.col(CODE))).sum().cast(pl.Int64).alias("wrong_bracket"),
        (100 * _CENSUS.is_between(pl.col("lower"), pl.col("upper")).mean()).alias("coverage"),
    ]
    groupings = {
        "all": (pl.lit(0), {0: "all"}),
        "region": (region_of(state_of()), REGIONS),
        "size": (size_group(pl.col("size")), dict(enumerate(SIZE_GROUPS.values()))),
    }
    counted = estimates.filter(_CENSUS > 0).sort("method", CODE)
    return pl.concat(
        counted.with_columns(group=position)
        .group_by("group", "method")
        .agg(scores)
        .sort("group", "method")
        .with_columns(pl.col("group").replace_strict(labels), grouping=pl.lit(grouping))
        for grouping, (position, labels) in groupings.items()
    )


def with_differences(rows: pl.DataFrame) -> pl.DataFrame:
    """`rows` with the `difference` of `population` from `official_population`, and its `error`."""
    official = pl.col("official_population")
    difference = pl.col("population") - official
    return rows.with_columns(
        difference=difference, error=pl.when(official > 0).then(difference / official)
    )


def agreement() -> dict[str, pl.Expr]:
    """Aggregates of those differences, with the codes of the `worst`."""
    error = pl.col("error").abs()
    return {
        "municipalities": pl.len(),
        "within_one_person": (pl.col("difference").abs() <= 1).mean(),
        "within_a_thousandth": (error <= 0.001).mean(),
        "mean_error": error.mean(),
        "median_error": error.median(),
        "worst": pl.col(CODE).sort_by(-error, CODE, nulls_last=True).head(_WORST).implode(),
    }


def age_scores(estimates: pl.DataFrame, census: pl.DataFrame) -> pl.DataFrame:
    """One row: the mean over municipalities of half the summed gaps in shares, and two groups'.

    Both have `municipality_code`, `sex`, `age` and `population`, in the same groups.
    """
    both = estimates.join(census, [CODE, "sex", "age"], suffix="_census", validate="1:1")
    ours, counted = (
        pl.col(name) / pl.col(name).sum() for name in ("population", "population_census")
    )

    def error(ages: pl.Expr) -> pl.Expr:
        gap = (ours.filter(ages).sum() / counted.filter(ages).sum() - 1).abs()
        return pl.when(gap.is_finite()).then(gap)

    places = (
        both.sort(CODE, "sex", "age")
        .group_by(CODE, maintain_order=True)
        .agg(
            misplaced=(ours - counted).abs().sum() / 2,
            under_5_error=error(pl.col("age") < 5),
            over_60_error=error(pl.col("age") >= 60),
        )
    )
    return places.select(pl.len().cast(pl.Int64).alias("places"), pl.exclude(CODE).mean() * 100)
