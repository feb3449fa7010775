"""Populations of the years since the last census that Povo knows of.

Only the folder can say which of those years had a census, so such a table waits for it.
"""

from collections.abc import Callable, Collection
from dataclasses import replace

from povo.demography.calendar import CENSUS_YEARS, NEXT_CENSUS_DUE, may_be_next_census
from povo.schemas.tables.unused import OTHER_POPULATIONS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.reading import Reading
from povo.tasks.toolkit.lists import some

# How a table is read, once the years of the censuses are known.
ByCensuses = Callable[[Collection[int]], list[Reading]]


def may_be_census(year: int) -> bool:
    """Whether a census was taken in that year, or may yet be."""
    return year in CENSUS_YEARS or year > max(CENSUS_YEARS)


def given_censuses(draft: Draft, read: ByCensuses) -> list[Reading]:
    """What `read` gives, at once unless the table's years or its sidecar leave it in doubt."""
    if draft.sheet.sidecar.table or max(draft.years, default=0) < NEXT_CENSUS_DUE:
        return read(CENSUS_YEARS)
    waiting = draft.read(OTHER_POPULATIONS, TEXTS("unused.census_year.is"))
    return [replace(waiting, settle=lambda on_file: read({*CENSUS_YEARS, *on_file}))]


def with_stated_census(draft: Draft, words: str, censuses: Collection[int]) -> set[int]:
    """The `censuses`, and a year that may be the next one's if the table's `words` say that it is.

    Where neither they nor a sidecar say what the figures of such a year are, the user is asked.
    """
    sheet = draft.sheet
    doubtful = sorted(year for year in draft.years if may_be_next_census(year, censuses))
    if not doubtful or sheet.sidecar.table or "estima" in fold(words):
        return set(censuses)
    is_alone = draft.years - set(censuses) == {doubtful[0]}
    if is_alone and {"censo", "censos", "census"} & set(fold(words).split()):
        return {*censuses, doubtful[0]}
    fault = TEXTS.fault("figures.census_or_not", years=some(doubtful), sidecar=sheet.sidecar_name)
    raise sheet.refusal(fault)
