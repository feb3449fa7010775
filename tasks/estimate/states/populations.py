"""Which of the populations on file a projection starts from."""

from dataclasses import dataclass
from itertools import count, takewhile

import polars as pl

from povo.schemas.edition import Edition
from povo.schemas.problems import DataError
from povo.schemas.states import BRAZIL
from povo.schemas.text.language import Text
from povo.tasks.estimate.states import TEXTS
from povo.tasks.toolkit.lists import file_names

_AREA = pl.col("state_code")


@dataclass(frozen=True, kw_only=True)
class Populations:
    # The projected areas in `years`, which follow one another.
    rows: pl.DataFrame
    years: list[int]
    is_published: bool
    # The other populations that the projection must meet on its way.
    later: pl.DataFrame
    notices: tuple[Text, ...]


def published(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("revision").is_not_null())


def own(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(pl.col("revision").is_null())


def finest(rows: pl.DataFrame) -> pl.DataFrame:
    """Without IBGE's five-year table, wherever there is another for the same state and year."""
    grouped = pl.col("age_width").is_not_null()
    if rows["age_width"].null_count() in (0, rows.height):
        return rows
    return rows.filter(~grouped | grouped.all().over("state_code", "revision", "year"))


def states_or_brazil(rows: pl.DataFrame) -> pl.DataFrame:
    states = rows.filter(_AREA != BRAZIL)
    return rows if states.is_empty() else states


def starting_populations(edition: Edition) -> Populations:
    """The revision's populations, unless the operator's own are older or the only ones."""
    on_file = finest(edition.age_sex_populations)
    if on_file.is_empty():
        raise DataError(TEXTS.fault("inputs.no_base", edition=edition.year))
    revision, mine = published(on_file), own(on_file)
    notices = []
    if revision.height and mine.height and _years(states_or_brazil(mine))[0] < _years(revision)[0]:
        notices.append(TEXTS("earlier_base", files=file_names(mine), revision=edition.revision))
        revision = revision.clear()
    rows = states_or_brazil(revision if revision.height else mine)
    years = _shared_run(rows)
    later = rows.filter(pl.col("year") > years[-1])
    if revision.height:
        kept = later.join(mine, on=["state_code", "year"], how="anti")
        later = pl.concat([kept, mine])
    elif BRAZIL not in rows["state_code"]:
        later = pl.concat([later, mine.filter(_AREA == BRAZIL)])
    later = later.filter(pl.col("year") >= years[0])
    if rows["age"].n_unique() <= rows["age"].to_numpy().max():
        notices.append(TEXTS("graduated"))
    rows = rows.filter(pl.col("year").is_between(years[0], years[-1]))
    return Populations(
        rows=rows,
        years=years,
        is_published=bool(revision.height),
        later=later,
        notices=tuple(notices),
    )


def _years(rows: pl.DataFrame) -> list[int]:
    return rows["year"].unique().sort().to_list()


def _shared_run(rows: pl.DataFrame) -> list[int]:
    """The first year that every area has, and each year after it until one is missing."""
    present = rows.select("state_code", "year").unique()
    shared = set(_years(present.filter(pl.len().over("year") == _AREA.n_unique())))
    if not shared:
        raise DataError(TEXTS.fault("inputs.no_shared_year").at(file_names(rows)))
    return list(takewhile(shared.__contains__, count(min(shared))))
