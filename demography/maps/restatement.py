"""Put every census on one map, before any trend is taken.

The maps are walked from the oldest to the newest. At each, the censuses restated on it are
taken as given, and the others follow: first through the changes on file, then in the ratio
by which the newest census known on both maps changed.
"""

from dataclasses import dataclass

import polars as pl

from povo.demography.calendar import census_date, map_date
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import WHOLE, as_moves, move
from povo.demography.shares import share_of

_COUNTS = ["population", "urban"]


@dataclass(frozen=True)
class OneMap:
    """The censuses on the newest map that any of them is counted on."""

    # municipality_code, state_code, year, population, urban (null where unknown), unrounded.
    counts: pl.DataFrame
    # The changes that came after that map, each with its `share`.
    later_moves: pl.DataFrame
    # municipality_code, year: carried back to a census with no origin on file.
    without_origin: pl.DataFrame


def on_one_map(census_counts: pl.DataFrame, changes: pl.DataFrame) -> OneMap:
    """Restate `census_counts`, which has a row per municipality, census and `boundary_year`."""
    census_counts = census_counts.with_columns(state_of(), pl.col(_COUNTS).cast(pl.Float64))
    counts = census_counts.select(CODE, "year", *_COUNTS).clear()
    without_origin = counts.select(CODE, "year")
    for given in census_counts.sort("boundary_year", CODE, "year").partition_by("boundary_year"):
        contained = _is_contained(changes, counts, given)
        counted_before = state_of("from_code").is_in(state_of(counts[CODE]).implode())
        moves = as_moves(changes.filter(contained & counted_before), counts, given)
        counts, unexplained = _restate(move(counts, moves, _COUNTS), given)
        changes = changes.filter(~contained)
        without_origin = pl.concat([without_origin, unexplained]).join(
            given, on=[CODE, "year"], how="anti"
        )
    return OneMap(
        counts.select(CODE, state_of(), "year", *_COUNTS).sort(CODE, "year"),
        as_moves(changes, counts, counts.clear()),
        without_origin.sort(CODE, "year"),
    )


def _is_contained(changes: pl.DataFrame, counts: pl.DataFrame, given: pl.DataFrame) -> pl.Expr:
    """A map holds the changes up to its year's `map_date`, or up to a census taken that year."""
    year = given["boundary_year"][0]
    cutoff = census_date(year) if year in given["year"] else map_date(year)
    due = pl.col("effective_date") <= cutoff
    passed_on = changes.filter(due)["from_code"]
    # A creation whose code the map lacks is not in it, whatever its date.
    on_map = pl.col("to_code").is_in(pl.concat([given[CODE], passed_on]).implode())
    # Nor is a merger whose origin it still has.
    remaining = given.filter(~pl.col(CODE).is_in(changes.filter(due)["to_code"].implode()))[CODE]
    is_merger = pl.col("share").sum().over("effective_date", "from_code") >= WHOLE
    unmerged = is_merger & pl.col("from_code").is_in(remaining.implode())
    unmoved = pl.all_horizontal(pl.col("from_code", "to_code").is_in(_unchanged(counts, given)))
    covered = state_of("from_code").is_in(given["state_code"].implode())
    return due & on_map & covered & ~unmerged & ~unmoved


def _unchanged(counts: pl.DataFrame, given: pl.DataFrame) -> list[int]:
    """The places whose count a restatement only repeats: nobody moved between two of them."""
    newest = given.filter(pl.col("year") == pl.col("year").max().over("state_code"))
    return newest.join(counts, on=[CODE, "year", "population"], how="semi")[CODE].to_list()


def _restate(counts: pl.DataFrame, given: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The counts on `given`'s map, and the rows that had to be carried back with no origin."""
    counts = counts.with_columns(state_of(), urban_share=pl.col("urban") / pl.col("population"))
    # States that this map leaves out stay as they are. In its own, other censuses follow it.
    elsewhere = counts.join(given, on="state_code", how="anti")
    following = counts.join(given, on="state_code", how="semi").join(
        given, on=["state_code", "year"], how="anti"
    )
    bridge = _bridge(counts, given)
    ratio = (pl.col("new") / pl.col("old")).fill_nan(1).fill_null(1)
    followed = following.join(bridge, on=[CODE, "state_code"], validate="m:1").with_columns(
        old_population="population", population=pl.col("population") * ratio
    )
    newcomers = _carry_back(bridge.join(counts, on=CODE, how="anti"), followed)

    # A restated count with no urban figure keeps the share that it had on the old map.
    old_shares = counts.select(CODE, "year", "urban_share")
    restated = given.join(old_shares, on=[CODE, "year"], how="left", validate="1:1").with_columns(
        urban_share=pl.coalesce(pl.col("urban") / pl.col("population"), "urban_share")
    )

    parts = (elsewhere, restated, _make_room(followed, newcomers), newcomers)
    merged = pl.concat(part.select(CODE, "year", "population", "urban_share") for part in parts)
    urban = (pl.col("population") * pl.col("urban_share")).fill_nan(None)
    return merged.select(CODE, "year", "population", urban=urban), newcomers.select(CODE, "year")


def _bridge(counts: pl.DataFrame, given: pl.DataFrame) -> pl.DataFrame:
    """Each place's `new` and `old` count in its state's newest census known on both maps.

    Where no census is, `new` is the earliest count on the new map and `old` is null.
    """
    shared = counts.select("state_code", "year", shared=True).unique()
    year = pl.coalesce(pl.col("year").filter("shared").max(), pl.col("year").min())
    return (
        given.join(shared, on=["state_code", "year"], how="left", validate="m:1")
        .filter(pl.col("year") == year.over("state_code"))
        .select(CODE, "state_code", "year", new="population")
        .with_columns(state_share=share_of("new", "state_code"))
        .join(counts.select(CODE, "year", old="population"), [CODE, "year"], "left", validate="1:1")
        .drop("year")
    )


def _carry_back(new_places: pl.DataFrame, followed: pl.DataFrame) -> pl.DataFrame:
    """A place with no origin on file gets the share of its state that it was first counted at."""
    states = followed.group_by("state_code", "year").agg(state=pl.col("old_population").sum())
    return new_places.join(states, on="state_code", validate="m:m").with_columns(
        population=pl.col("state_share") * pl.col("state"), urban_share=pl.lit(None, pl.Float64)
    )


def _make_room(followed: pl.DataFrame, newcomers: pl.DataFrame) -> pl.DataFrame:
    """With no count on both maps, nothing says who gave the newcomers: the whole state does."""
    taken = newcomers.group_by("state_code", "year").agg(taken=pl.col("state_share").sum())
    kept = pl.when(pl.col("old").is_null()).then(1 - pl.col("taken")).fill_null(1)
    return followed.join(taken, on=["state_code", "year"], how="left", validate="m:1").with_columns(
        pl.col("population") * kept
    )
