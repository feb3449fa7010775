"""Share each municipality out among its districts."""

from dataclasses import dataclass
from itertools import pairwise

import polars as pl

from povo.demography.aibi import Period
from povo.demography.geography import CODE, municipality_of, state_of
from povo.demography.maps.boundaries import successors
from povo.demography.municipal.bases import Bases
from povo.demography.older_censuses import complete_censuses
from povo.demography.parts import districts
from povo.schemas.edition import Edition
from povo.schemas.settings.run import DistrictMethod
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.estimate.states.totals import States
from povo.tasks.estimate.urban_rural import Split
from povo.tasks.toolkit.lists import some_places, ufs
from povo.tasks.toolkit.step import step

_METHODS = {"by-situation": districts.by_situation, "share-of-total": districts.share_of_total}


@dataclass(frozen=True)
class Districts:
    # The columns of the output table `districts`, for the published years.
    populations: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step.districts"))
def share_out_districts(
    edition: Edition, bases: Bases, states: States, split: Split, method: DistrictMethod
) -> Districts:
    municipalities = split.populations.filter(pl.col("year").is_in(states.years))
    state = state_of(municipality_of(pl.col("district_code")))
    counts = edition.district_counts.with_columns(state_code=state).filter(
        pl.col("year") == pl.col("year").max().over("state_code"),
        pl.col("state_code").is_in(municipalities["state_code"].unique().implode()),
    )
    covered = state_of().is_in(counts["state_code"].unique().implode())
    codes = municipalities.filter(covered)[CODE].unique()
    placed = districts.on_map(counts, successors(bases.moves), codes)
    names = placed.join(edition.names, on=CODE, how="left", validate="m:1").select(
        "district_code",
        # A district that Povo had to add bears its municipality's name, as a seat does.
        district_name=pl.when(pl.col("year").is_null())
        .then("municipality_name")
        .otherwise("district_name"),
    )
    parts, uncounted = [], set()
    for year in (year for year in states.years if year < bases.period.later):
        then = _in_year(placed, edition.district_counts, bases, year)
        parts.append(_METHODS[method](then, municipalities.filter(year=year)))
        uncounted |= set(state_of(placed[CODE])) - set(state_of(then[CODE]))
    since_later = municipalities.filter(pl.col("year") >= bases.period.later)
    parts.append(_METHODS[method](placed, since_later))
    rows = (
        pl.concat(parts)
        .sort("district_code", "year")
        .join(names, "district_code", validate="m:1", maintain_order="left")
    )

    notices = []
    if not (bare := municipalities.filter(~covered)).is_empty():
        notices.append(TEXTS("no_districts", states=ufs(bare["state_code"].unique())))
    if uncounted:
        notices.append(
            TEXTS("older.no_districts", states=ufs(uncounted), year=bases.period.earlier)
        )
    if not (left_out := _left_out(edition, counts, placed)).is_empty():
        places = some_places(left_out, edition.names)
        notices.append(TEXTS("one_district", count=left_out.len(), places=places))
    if not (old := counts.filter(pl.col("year") < bases.period.later)).is_empty():
        notices.append(
            TEXTS("old_districts", states=ufs(old["state_code"]), year=bases.period.later)
        )
    if unsplit := rows.filter(pl.col("urban").is_null())["district_code"].n_unique():
        notices.append(TEXTS("no_district_split", count=unsplit))
    if method == "share-of-total" and placed["urban"].count():
        notices.append(TEXTS("share_of_total"))
    return Districts(rows, tuple(notices))


def _in_year(placed: pl.DataFrame, counts: pl.DataFrame, bases: Bases, year: int) -> pl.DataFrame:
    """The districts' counts in a `year` before the later census, taken back a census at a time.

    Before the earlier base census, a state has districts only as far back as they were counted.
    """
    censuses = complete_censuses(bases.counts)
    for earlier, later in reversed(list(pairwise(censuses))):
        if year >= later:
            break
        counted = counts.filter(year=earlier)
        if earlier < bases.period.earlier:
            states = state_of(municipality_of(counted["district_code"])).unique()
            placed = placed.filter(state_of().is_in(states.implode()))
        if counted.height:
            period = Period(earlier, later)
            placed = districts.between_censuses(placed, counted, period, max(year, earlier))
    return placed


def _left_out(edition: Edition, counts: pl.DataFrame, placed: pl.DataFrame) -> pl.Series:
    """The municipalities that had to be given a district although that census counted them."""
    return (
        edition.census_counts.filter(pl.col("population") > 0, boundary_year=pl.col("year"))
        .with_columns(state_of())
        .join(counts, on=["state_code", "year"], how="semi")
        .join(placed.filter(pl.col("year").is_null()), on=CODE, how="semi")[CODE]
    )
