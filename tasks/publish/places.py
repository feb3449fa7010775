"""Each municipality's regions, and what changed on the map with no people to show for it."""

import polars as pl

from povo.demography.geography import CODE, municipality_of, short_code, state_of
from povo.demography.maps import territory
from povo.schemas.edition import Edition
from povo.schemas.tables.table import Tables
from povo.schemas.tables.territory import DISTRICT_CHANGES, LEVELS, PLACES
from povo.schemas.text.language import Text
from povo.tasks.publish import TEXTS
from povo.tasks.toolkit.lists import some, some_places


def places(edition: Edition, codes: pl.Series) -> pl.DataFrame:
    """The rows of the table `places`."""
    changes, counts = edition.boundary_changes, edition.census_counts
    regions = territory.with_new_places(
        edition.municipal_regions, territory.main_origins(changes, counts)
    )
    rows = (
        codes.unique()
        .to_frame(CODE)
        .with_columns(
            state_of(),
            datasus_code=short_code(pl.col(CODE)),
            change_on_file=pl.col(CODE).is_in(territory.moved_in(edition.year, changes, counts)),
        )
    )
    by_level = [
        regions.filter(level=level).select(
            CODE,
            pl.col("region_code").alias(f"{level}_code"),
            pl.col("region_name").alias(f"{level}_name"),
        )
        for level in LEVELS
    ]
    for facts in (edition.names, *by_level, territory.area_changed(edition.areas, edition.year)):
        rows = rows.join(facts, CODE, "left", validate="1:1")
    return rows


def changed_districts(edition: Edition, codes: pl.Series, census: int) -> pl.DataFrame:
    """The rows of the table `district_changes`."""
    changes = territory.district_changes(edition.district_register, edition.district_counts, census)
    return changes.filter(municipality_of(pl.col("district_code")).is_in(codes.unique().implode()))


def to_do(places: pl.DataFrame) -> pl.DataFrame:
    """The places whose boundary moved, with nothing on file to say how many people did."""
    return places.filter("area_changed", ~pl.col("change_on_file"))


def territory_notices(tables: Tables, edition: Edition) -> list[Text]:
    notices = []
    if count := (codes := to_do(tables[PLACES])[CODE]).len():
        shown = some_places(codes, edition.names)
        notices.append(TEXTS("areas_changed", count=count, year=edition.year, places=shown))
    for (change,), rows in (
        tables[DISTRICT_CHANGES].sort("change").group_by("change", maintain_order=True)
    ):
        newest = rows.sort(-pl.col("year"), "district_code")
        shown = some(
            f"{name} ({code})" for code, name in newest["district_code", "district_name"].rows()
        )
        notices.append(TEXTS(f"{change}_districts", count=rows.height, districts=shown))
    return notices
