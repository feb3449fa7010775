"""Share municipalities out among their districts, as at the last census (IPECE).

`districts` has `district_code`, `municipality_code` and that census's `population`, `urban`
and `rural`. `municipalities` has those three, as whole numbers, for each `year`. Both methods
return whole numbers. Where the census gave districts no split, theirs is null, except that a
municipality's only district takes the municipality's.
"""

import polars as pl

from povo.demography.aibi import Period
from povo.demography.geography import CODE, SEAT, district_code, municipality_of
from povo.demography.rounding import apportion, split_urban
from povo.demography.shares import share_of

_DISTRICT = "district_code"
_COLUMNS = [_DISTRICT, CODE, "year", "population", "urban", "rural"]
_ALONE = pl.col("siblings") == 1


def by_situation(districts: pl.DataFrame, municipalities: pl.DataFrame) -> pl.DataFrame:
    """The urban and the rural population are each shared out by their own census shares."""
    # A municipality that gains its first urban (or rural) people spreads them like all others.
    districts = _with_siblings(districts).with_columns(
        pl.when(pl.col(part).sum().over(CODE) > 0).then(part).otherwise("population").alias(part)
        for part in ("urban", "rural")
    )
    rows = _with_totals(districts, municipalities)
    has_split = pl.col("has_split") & pl.col("total_urban").is_not_null()
    split = _share_out(_share_out(rows.filter(has_split), "urban"), "rural")
    whole = _share_out(rows.filter(~has_split), "population")
    return _finish(
        split.with_columns(population=pl.col("urban") + pl.col("rural")),
        whole.with_columns(urban=None, rural=None),
    )


def share_of_total(districts: pl.DataFrame, municipalities: pl.DataFrame) -> pl.DataFrame:
    """Each district's urban and rural people keep their share of the total (equations 7 to 12).

    Its urban figures therefore need not add up to the municipality's, which has its own trend.
    """
    share = pl.when("has_split").then(pl.col("urban") / (pl.col("urban") + pl.col("rural")))
    districts = _with_siblings(districts).with_columns(urban_share=share)
    return _finish(split_urban(_share_out(_with_totals(districts, municipalities), "population")))


def on_map(districts: pl.DataFrame, successors: pl.DataFrame, codes: pl.Series) -> pl.DataFrame:
    """The census's districts that have people, under the municipalities in `codes`.

    The districts of a municipality that left the map go to its `successor`. A municipality
    with none gets one, with the code that IBGE gives a seat: its own and 05.
    """
    placed = (
        districts.filter(pl.col("population") > 0)
        .with_columns(municipality_of(pl.col(_DISTRICT)).alias(CODE))
        .with_columns(pl.col(CODE).replace(successors[CODE], successors["successor"]))
        .filter(pl.col(CODE).is_in(codes.implode()))
    )
    seats = (
        codes.to_frame(CODE)
        .join(placed, on=CODE, how="anti")
        .with_columns(
            district_code(pl.col(CODE), SEAT).alias(_DISTRICT), population=pl.lit(1, pl.Int64)
        )
    )
    return pl.concat([placed, seats], how="diagonal")


def between_censuses(
    later: pl.DataFrame, earlier: pl.DataFrame, period: Period, year: int
) -> pl.DataFrame:
    """`later`'s districts with the counts that they would have in `year`, as shares move evenly.

    A district that the earlier census lacks keeps its later share, at the cost of those whose
    shares fell. The people of one that is gone go to those whose shares rose.
    """
    back = (period.later - year) / (period.later - period.earlier)
    counted = earlier.select(
        _DISTRICT,
        share_of(pl.col("population", "urban", "rural"), municipality_of(pl.col(_DISTRICT)))
        .fill_nan(None)
        .name.suffix("_then"),
    )
    rows = later.join(counted, _DISTRICT, "left", validate="1:1")

    def moved(part: str, then: pl.Expr) -> pl.Expr:
        now = share_of(part, CODE)
        known = then.fill_null(now)
        # The earlier shares add up to over 1 if a district is new, and under 1 if one is gone.
        gap = 1 - known.sum().over(CODE)
        towards_the_gap = ((now - known) * gap.sign()).clip(0)
        at_first = known + gap * share_of(towards_the_gap, CODE).fill_nan(0)
        share = now + back * (at_first - now)
        return (share * pl.col(part).sum().over(CODE)).fill_nan(0).clip(0)

    rows = rows.with_columns(total=moved("population", pl.col("population_then")))
    # Where the earlier census has no split, both parts follow the whole.
    whole = pl.col("total") / pl.col("population")
    return rows.with_columns(
        *(
            pl.when(pl.col(f"{part}_then").is_not_null().any().over(CODE))
            .then(moved(part, pl.col(f"{part}_then")))
            .otherwise(pl.col(part) * whole)
            .alias(part)
            for part in ("urban", "rural")
        ),
        population="total",
    ).select(later.columns)


def _with_siblings(districts: pl.DataFrame) -> pl.DataFrame:
    return districts.select(
        _DISTRICT,
        CODE,
        pl.col("population", "urban", "rural").cast(pl.Float64),
        siblings=pl.len().over(CODE),
        has_split=pl.col("urban").is_not_null().all().over(CODE),
    )


def _with_totals(districts: pl.DataFrame, municipalities: pl.DataFrame) -> pl.DataFrame:
    totals = pl.col("population", "urban", "rural").name.prefix("total_")
    return districts.join(municipalities.select(CODE, "year", totals), on=CODE, validate="m:m")


def _share_out(rows: pl.DataFrame, value: str) -> pl.DataFrame:
    return apportion(rows, value, f"total_{value}", [CODE, "year"], [_DISTRICT])


def _finish(*parts: pl.DataFrame) -> pl.DataFrame:
    split = [
        pl.when(_ALONE).then(f"total_{part}").otherwise(part).cast(pl.Int64).alias(part)
        for part in ("urban", "rural")
    ]
    rows = pl.concat(part.with_columns(split).select(_COLUMNS) for part in parts)
    return rows.sort(_DISTRICT, "year")
