"""Add to an edition the boundary changes that only its releases show."""

from dataclasses import replace
from datetime import timedelta

import polars as pl

from povo.demography.calendar import map_date
from povo.demography.geography import CODE, state_of
from povo.demography.maps.derived_changes import derive_changes
from povo.schemas.edition import Edition
from povo.tasks.toolkit.lists import file_names, some_places
from povo.tasks.warehouse import TEXTS

_ENDS = ("from_code", "to_code")


def with_derived_changes(edition: Edition) -> Edition:
    changes = edition.boundary_changes.with_columns(source=pl.lit("typed"))
    counted, notices = edition.census_counts, list(edition.notices)
    since = edition.first_releases.filter(pl.col("year") > (counted["year"].max() or 0))
    for first in since.sort("year").partition_by("year"):
        year = first["year"][0]
        # A giver must be on the map, and a few corrected rows are no release.
        on_map = {*counted[CODE], *changes["to_code"]}
        reissue = (
            edition.official_estimates.filter(year=year)
            .filter(pl.len().over(state_of(), "file") > pl.len().over(state_of()) / 2)
            .filter(state_of().is_in(set(state_of(first[CODE])) & set(state_of(counted[CODE]))))
            .filter(pl.col(CODE).is_in(on_map) | ~pl.col(CODE).is_in(first[CODE].implode()))
        )
        recent = changes.filter(pl.col("effective_date") > map_date(year - 1), source="typed")
        derived = derive_changes(first, reissue, {code for end in _ENDS for code in recent[end]})
        # They came after the first release's map closed, and before the next year's did.
        earliest = map_date(year) + timedelta(days=1)
        day = pl.col("released").fill_null(earliest).clip(earliest, map_date(year + 1))
        origins = reissue.select(
            "file", "row", to_code=CODE, to_name="municipality_name", effective_date=day
        )
        derived = derived.join(origins, "to_code", validate="m:1")
        changes = pl.concat([changes, derived], how="diagonal")
        for (source,), rows in derived.sort("source").group_by("source", maintain_order=True):
            places = some_places(rows["to_code"], edition.names)
            files = {
                "first": file_names(
                    first.join(rows, left_on=CODE, right_on="from_code", how="semi")
                ),
                "reissue": file_names(rows),
            }
            notices.append(TEXTS(f"changes.{source}", count=rows.height, places=places, **files))
    return replace(
        edition, boundary_changes=changes.sort("effective_date", *_ENDS), notices=tuple(notices)
    )
