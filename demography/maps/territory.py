"""What areas, registers and regions say about an edition's places."""

from itertools import pairwise

import polars as pl

from povo.demography.calendar import map_date
from povo.demography.geography import CODE, municipality_of, state_of

# In square kilometres. IBGE's redrawing of a river or a coast changes an area by less.
AREA_CHANGE = 0.01
# Rounding to these decimals keeps the floats' noise from deciding at exactly that limit.
_AREA_DECIMALS = 6


def area_changed(areas: pl.DataFrame, year: int) -> pl.DataFrame:
    """`area_changed` for the places of `year`, in the states whose areas the year before has."""
    before = areas.filter(year=year - 1).select(CODE, state_of(), before="area")
    now = areas.filter(year=year).with_columns(state_of()).join(before, "state_code", "semi")
    change = (pl.col("area") - pl.col("before")).abs().round(_AREA_DECIMALS)
    # A place that had no area the year before is new.
    changed = (change > AREA_CHANGE).fill_null(True)
    return now.join(before, CODE, "left", validate="1:1").select(CODE, area_changed=changed)


def area_changed_since(areas: pl.DataFrame, first: int, last: int) -> pl.DataFrame:
    """The places whose area is not the same in all the years on file from `first` to `last`."""
    change = (pl.max("area") - pl.min("area")).round(_AREA_DECIMALS)
    return (
        areas.filter(pl.col("year").is_between(first, last))
        .group_by(CODE)
        .agg(change=change)
        .filter(pl.col("change") > AREA_CHANGE)
        .select(CODE)
    )


def moved_in(year: int, changes: pl.DataFrame, counts: pl.DataFrame) -> set[int]:
    """The places whose people a change, or a count restated on that year's map, moves in `year`."""
    recent = changes.filter(pl.col("effective_date") > map_date(year - 1))
    differs = pl.col("population").diff().over(CODE, "year", order_by="boundary_year") != 0
    restated = counts.filter(differs, boundary_year=year)
    return {*recent["from_code"], *recent["to_code"], *restated[CODE]}


def main_origins(changes: pl.DataFrame, counts: pl.DataFrame) -> pl.DataFrame:
    """Each created place, oldest first, with its `effective_date` and largest `from_code`."""
    sizes = counts.group_by(CODE).agg(
        size=pl.col("population").sort_by("year", "boundary_year").last(),
        since=pl.min("boundary_year"),
    )
    people = pl.coalesce("population", pl.col("share") * pl.col("size"), 0)
    return (
        changes.join(sizes.select(from_code=CODE, size="size"), "from_code", "left")
        .join(sizes.select(to_code=CODE, since="since"), "to_code", "left")
        .filter((pl.col("since") >= pl.col("effective_date").dt.year()).fill_null(True))
        .sort("effective_date", -people, "from_code")
        .unique("to_code", keep="first", maintain_order=True)
        .select("to_code", "from_code", "effective_date")
    )


def with_new_places(regions: pl.DataFrame, origins: pl.DataFrame) -> pl.DataFrame:
    """A place that is newer than a table of `regions` goes where its main origin is."""
    for place, origin, day in origins.iter_rows():
        lacking = ~pl.col("level").is_in(regions.filter(pl.col(CODE) == place)["level"].implode())
        is_older = (pl.col("year") < day.year).fill_null(True)
        inherited = regions.filter(pl.col(CODE) == origin, lacking, is_older)
        regions = regions.vstack(inherited.with_columns(pl.lit(place, pl.Int64).alias(CODE)))
    return regions


def district_changes(register: pl.DataFrame, counted: pl.DataFrame, census: int) -> pl.DataFrame:
    """The districts that are `new` or `extinct` from the year of the `census` on.

    IBGE's lists say so, and so does each register against the one before it, or against the
    `counted` districts if it is the first after the census.
    """
    columns = ["district_code", "district_name", "year"]
    whole = register.filter(pl.col("change").is_null()).select(columns)
    if census not in whole["year"]:
        whole = pl.concat([whole, counted.filter(year=census).select(columns)])
    whole = whole.with_columns(state=state_of(municipality_of(pl.col("district_code"))))
    found = [register.drop_nulls("change").select(*columns, "change")]
    for before, after in pairwise(whole.sort("year").partition_by("year")):
        for change, rows, others in (("new", after, before), ("extinct", before, after)):
            lone = rows.join(others, "state", "semi").join(others, "district_code", "anti")
            year = pl.lit(after["year"][0], pl.Int64)
            found.append(lone.with_columns(year=year).select(*columns, change=pl.lit(change)))
    changes = pl.concat(found).filter(pl.col("year") >= census)
    return changes.sort("year", maintain_order=True).unique(
        ["district_code", "change"], keep="first"
    )


def locations(meshes: pl.DataFrame) -> pl.DataFrame:
    """`x` and `y`: a point of each outline, which is near enough to tell neighbours."""
    point = pl.col("geometry").str.extract_groups(r"\[(?<x>-?[0-9.]+),(?<y>-?[0-9.]+)")
    return meshes.select(CODE, point.struct.unnest().cast(pl.Float64))
