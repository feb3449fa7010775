"""Choose the edition's base censuses, and put every census on one map."""

from dataclasses import dataclass

import polars as pl

from povo.demography.aibi import Period
from povo.demography.geography import CODE, state_of
from povo.demography.maps.boundaries import nearly_merged
from povo.demography.maps.restatement import on_one_map
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError
from povo.schemas.states import STATES
from povo.schemas.text.language import Text
from povo.tasks.estimate import TEXTS
from povo.tasks.toolkit.lists import some_places, ufs
from povo.tasks.toolkit.step import step


@dataclass(frozen=True)
class Censuses:
    """Every census of the edition, on the newest map that any of them is counted on."""

    period: Period
    # municipality_code, state_code, year, population, urban (null where unknown); unrounded.
    counts: pl.DataFrame
    # The boundary changes that came after that map, each with its `share` of the origin.
    later_moves: pl.DataFrame
    notices: tuple[Text, ...]


@step(TEXTS("step.censuses"))
def restate_censuses(edition: Edition) -> Censuses:
    given = edition.census_counts.with_columns(state_of())
    period = _base_period(given["year"], edition.year)
    in_both = pl.col("year").filter(pl.col("year").is_in(period)).n_unique() == 2
    given = given.filter(in_both.over("state_code"))
    states = given["state_code"].unique()
    if states.is_empty():
        raise DataError(TEXTS.fault("censuses.no_state", **period._asdict()))
    one_map = on_one_map(given, _changes_within(edition.boundary_changes, states))

    notices = [TEXTS("sample")] if edition.is_sample else []
    if len(states) < len(STATES) and not edition.is_sample:
        notices.append(TEXTS("some_states", count=len(states), states=ufs(states)))
    unexplained = one_map.without_origin.filter(pl.col("year").is_in(period))
    for (year,), rows in unexplained.group_by("year", maintain_order=True):
        places = some_places(rows[CODE], edition.names)
        notices.append(TEXTS("without_origin", count=rows.height, places=places, year=year))
    if places := some_places(nearly_merged(one_map.later_moves), edition.names):
        notices.append(TEXTS("nearly_merged", places=places))
    return Censuses(period, one_map.counts, one_map.later_moves, tuple(notices))


def _base_period(years: pl.Series, edition: int) -> Period:
    censuses = years.unique().sort().to_list()
    if not censuses:
        raise DataError(TEXTS.fault("censuses.none", edition=edition))
    if len(censuses) == 1:
        raise DataError(TEXTS.fault("censuses.only_one", edition=edition, year=censuses[0]))
    return Period(*censuses[-2:])


def _changes_within(changes: pl.DataFrame, states: pl.Series) -> pl.DataFrame:
    """The changes among the run's states. One that crosses out of them cannot be applied."""
    gives, receives = (state_of(end).is_in(states.implode()) for end in ("from_code", "to_code"))
    if not (crossing := changes.filter(gives != receives)).is_empty():
        raise DataError(
            TEXTS.fault("censuses.crossing", **row).at(row["file"], row=row["row"])
            for row in crossing.iter_rows(named=True)
        )
    return changes.filter(gives)
