"""What municipal populations are, once their layout has been read: census, estimate or neither."""

from collections.abc import Callable, Iterable

import polars as pl

from povo.demography.calendar import (
    CENSUS_YEARS,
    CONTAGEM_YEARS,
)
from povo.demography.geography import (
    joined_code,
    short_code,
    state_of,
    with_check_digit,
)
from povo.schemas.inputs import CENSUS_COUNTS, OFFICIAL_ESTIMATES
from povo.schemas.problems import Notice
from povo.schemas.unused import OTHER_POPULATIONS
from povo.tasks.readers.cells import parse_counts
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.reading import Reading


def as_census(draft: Draft, description: str) -> list[Reading]:
    """Counts, on their own year's map unless the draft has another."""
    if "boundary_year" not in draft.texts:
        draft = draft.with_columns(boundary_year=pl.col("year"))
    return split_by_year(
        draft, CONTAGEM_YEARS, _as_contagem, lambda rest: [rest.read(CENSUS_COUNTS, description)]
    )


def as_census_by_year(draft: Draft, description: str) -> list[Reading]:
    """Counts, but for the past years in which IBGE counted nobody."""
    why = Notice(
        "No census was taken in some of the table's years: no run uses their figures.",
        "Não houve censo em alguns dos anos da tabela: nenhuma execução usa esses números.",
    )
    return split_by_year(
        draft,
        set(range(min(CENSUS_YEARS), max(CENSUS_YEARS))) - {*CENSUS_YEARS, *CONTAGEM_YEARS},
        lambda part: as_unused(part, "populations of a year with no census", why),
        lambda rest: as_census(rest, description),
    )


def as_estimates(draft: Draft, description: str) -> list[Reading]:
    """Estimates. IBGE publishes none for a year in which it counts."""

    def counted(part: Draft) -> list[Reading]:
        return split_by_year(part, CONTAGEM_YEARS, _as_contagem, _as_census_year)

    return split_by_year(
        draft,
        (*CENSUS_YEARS, *CONTAGEM_YEARS),
        counted,
        lambda rest: [rest.read(OFFICIAL_ESTIMATES, description)],
    )


def as_unused(draft: Draft, description: str, why: Notice) -> list[Reading]:
    return [draft.noting(why).read(OTHER_POPULATIONS, description)]


def split_by_year(
    draft: Draft,
    years: Iterable[int],
    read_those: Callable[[Draft], list[Reading]],
    read_rest: Callable[[Draft], list[Reading]],
) -> list[Reading]:
    those = parse_counts(draft.texts["year"].cast(pl.String)).is_in(list(years)).fill_null(False)
    if not those.any():
        return read_rest(draft)
    if those.all():
        return read_those(draft)
    return read_rest(draft.where(~those)) + read_those(draft.where(those))


def _as_contagem(draft: Draft) -> list[Reading]:
    why = Notice(
        "The counts of 1996 and 2007 (Contagem) are never a base census: no run uses them.",
        "As Contagens de 1996 e 2007 nunca são censo de base: nenhuma execução as usa.",
    )
    return as_unused(draft, "a population count (Contagem)", why)


def _as_census_year(draft: Draft) -> list[Reading]:
    why = Notice(
        "No run uses the figures of a census year that are not marked as the census. "
        "If they are, give them in a plain table with boundary_year.",
        "Nenhuma execução usa números de um ano de censo que não estejam identificados como "
        "o censo. Se forem, informe-os em uma tabela simples com boundary_year.",
    )
    return as_unused(draft, "populations of a census year", why)


def join_codes(states: pl.Series, parts: pl.Series) -> pl.Series:
    """Codes, as text, from a state's code and the rest, which may lack its check digit."""
    numbers = parse_counts(parts)
    seven = joined_code(states, numbers)
    # Leading zeros are often stripped, so only the check digits tell 15 as 0001-5 from 0015.
    first = seven.drop_nulls().head(200).to_numpy()
    checked = with_check_digit(short_code(first)) == first
    # The 1990s' lists pad four digits to five, so the width decides only where rows are few.
    has_digit = (
        (numbers >= 10_000).any()
        or sum(checked) > len(checked) / 2
        or (len(checked) < 20 and parts.str.contains("^[0-9]{5}").any())
    )
    joined = seven if has_digit else joined_code(states, numbers, short=True)
    codes = numbers.zip_with(state_of(numbers) > 0, joined)  # Some rows have the whole code.
    return codes.cast(pl.String).alias(parts.name)
