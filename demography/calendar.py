"""The dates and years that IBGE's estimates turn on."""

from collections.abc import Iterable
from datetime import date, datetime
from zoneinfo import ZoneInfo

# The censuses so far. A later one is known by its counts on file.
CENSUS_YEARS = (1940, 1950, 1960, 1970, 1980, 1991, 2000, 2010, 2022)
NEXT_CENSUS_DUE = 2030
# A census is due as each decade starts. Those of 1991 and 2022 came up to so many years late.
_LONGEST_DELAY = 2
# The mid-decade counts, which are never a base census.
CONTAGEM_YEARS = (1996, 2007)
# That year's list is the 2022 census on new boundaries.
YEAR_OF_NO_ESTIMATE = 2023
# Brazil in the preview of the 2022 census, which its final count replaced.
PREVIEW_TOTAL = 207_750_291
# The month and day. SQL gets them from here: see `map_date` in `sql/macros.sql`.
MAP_CLOSES = (4, 30)


TIME_ZONE = "America/Sao_Paulo"


def map_date(year: int) -> date:
    """The last day whose boundary changes are in that year's map, and so in its edition."""
    return date(year, *MAP_CLOSES)


def census_date(year: int) -> date:
    """The last day whose boundary changes are in the map of that year's census."""
    return date(year, 7, 31)


def may_be_next_census(year: int, censuses: Iterable[int]) -> bool:
    """Whether the year is one in which a census is due that is not among the `censuses`.

    >>> may_be_next_census(2031, [2010, 2022]), may_be_next_census(2031, [2022, 2030])
    (True, False)
    """
    decade, delay = divmod(year, 10)
    return delay <= _LONGEST_DELAY and decade > max(censuses) // 10


def is_municipal_election(year: int) -> bool:
    """The Federal District, which has no mayor, does not vote in those years."""
    return year % 4 == 0


def headline_year(years: Iterable[int], edition: int) -> int:
    """The edition's year, or the published year nearest to it."""
    return min(years, key=lambda year: abs(year - edition))


def edition_due(scheduled: datetime) -> int:
    """The edition of a run that was due at `scheduled`, however late it starts."""
    return scheduled.astimezone(ZoneInfo(TIME_ZONE)).year
