"""What municipal populations are, once their layout has been read: census, estimate or neither."""

import re
from collections.abc import Callable, Collection, Iterable

import polars as pl

from povo.demography.calendar import CENSUS_YEARS, CONTAGEM_YEARS
from povo.demography.geography import (
    has_check_digit,
    joined_code,
    state_of,
)
from povo.schemas.tables.inputs import CENSUS_COUNTS, OFFICIAL_ESTIMATES
from povo.schemas.tables.unused import INTERCENSAL_COUNTS, OTHER_POPULATIONS
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import distinct_texts, fold, parse_counts
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts.headers import Header
from povo.tasks.readers.reading import Reading, Sheet

OTHER_PUBLISHER = (
    r"\b(?:projec|seade|datasus|ripsa|ipardes|ipece|fjp|interpol|intercens|retroproj|povo\b)"
)
_SOURCE = r"\b(?:fonte|source|tipo|type|metodo|method)\b"
_MOST_SOURCES = 20
# Whether codes have a check digit is told by their first rows, if there are enough of them.
_SAMPLE_ROWS, _ENOUGH_ROWS = 200, 20
_FIVE_DIGITS = 10_000


def named_sources(sheet: Sheet, header: Header) -> str:
    """The words in the unread columns that say where the figures come from."""
    body = sheet.stored_below(header.index)
    return "".join(
        f" {fold(text)}"
        for at, heading in header.ignored.items()
        if re.search(_SOURCE, fold(heading)) and not sheet.ignores(heading)
        for text in distinct_texts(body[str(at)]).head(_MOST_SOURCES)
    )


def as_census(draft: Draft, description: Text) -> list[Reading]:
    """Counts, on their own year's map unless the draft has another."""
    if "boundary_year" not in draft.texts:
        draft = draft.with_columns(boundary_year=pl.col("year"))
    return split_by_year(
        draft, CONTAGEM_YEARS, _as_contagem, lambda rest: [rest.read(CENSUS_COUNTS, description)]
    )


def as_census_by_year(draft: Draft, description: Text) -> list[Reading]:
    """Counts, but for the past years in which IBGE counted nobody."""
    return split_by_year(
        draft,
        set(range(min(CENSUS_YEARS), max(CENSUS_YEARS))) - {*CENSUS_YEARS, *CONTAGEM_YEARS},
        lambda part: as_unused(part, "no_census"),
        lambda rest: as_census(rest, description),
    )


def as_estimates(
    draft: Draft, description: Text, censuses: Collection[int] = CENSUS_YEARS
) -> list[Reading]:
    """Estimates. IBGE publishes none for a year in which it counts."""

    def counted(part: Draft) -> list[Reading]:
        return split_by_year(
            part, CONTAGEM_YEARS, _as_contagem, lambda rest: as_unused(rest, "census_year")
        )

    return split_by_year(
        draft,
        (*censuses, *CONTAGEM_YEARS),
        counted,
        lambda rest: [rest.read(OFFICIAL_ESTIMATES, description)],
    )


def as_unused(draft: Draft, kind: str) -> list[Reading]:
    """Populations that no run uses. `kind` is a key of `[unused]` in the texts."""
    draft = draft.noting(TEXTS(f"unused.{kind}.why"))
    return [draft.read(OTHER_POPULATIONS, TEXTS(f"unused.{kind}.is"))]


def split_by_year(
    draft: Draft,
    years: Iterable[int],
    read_those: Callable[[Draft], list[Reading]],
    read_rest: Callable[[Draft], list[Reading]],
) -> list[Reading]:
    those = parse_counts(draft.texts["year"]).is_in(list(years)).fill_null(False)
    if not those.any():
        return read_rest(draft)
    if those.all():
        return read_those(draft)
    return read_rest(draft.where(~those)) + read_those(draft.where(those))


def join_codes(states: pl.Series, parts: pl.Series) -> pl.Series:
    """Codes, as text, from a state's code and the rest, which may lack its check digit."""
    numbers = parse_counts(parts)
    seven = joined_code(states, numbers)
    # Leading zeros are often stripped, so only the check digits tell 15 as 0001-5 from 0015.
    first = seven.drop_nulls().head(_SAMPLE_ROWS).to_numpy()
    checked = has_check_digit(first)
    # The 1990s' lists pad four digits to five, so the width decides only where rows are few.
    has_digit = (
        (numbers >= _FIVE_DIGITS).any()
        or sum(checked) > len(checked) / 2
        or (len(checked) < _ENOUGH_ROWS and parts.str.contains("^[0-9]{5}").any())
    )
    joined = seven if has_digit else joined_code(states, numbers, short=True)
    codes = numbers.zip_with(state_of(numbers) > 0, joined)  # Some rows have the whole code.
    return codes.cast(pl.String).alias(parts.name)


def _as_contagem(draft: Draft) -> list[Reading]:
    draft = draft.noting(TEXTS("unused.contagem.why"))
    return [draft.read(INTERCENSAL_COUNTS, TEXTS("unused.contagem.is"))]
