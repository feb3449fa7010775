"""Short lists of files, places and states for messages. They read in both languages."""

from collections.abc import Iterable

import polars as pl

from povo.demography.geography import uf
from povo.schemas.states import STATES

_EXAMPLES = 5


def file_names(rows: pl.DataFrame) -> str:
    """The files that `rows` came from."""
    return ", ".join(rows["file"].unique().sort())


def some(items: Iterable[object]) -> str:
    """The first few of `items`, with an ellipsis if there are more."""
    texts = [str(item) for item in items]
    return ", ".join(texts[:_EXAMPLES] + ["…"] * (len(texts) > _EXAMPLES))


def some_places(codes: Iterable[int], names: pl.DataFrame) -> str:
    """The first few municipalities, by name and code."""
    name_of = dict(names.iter_rows())
    return some(f"{name_of[c]} ({c})" if c in name_of else c for c in sorted(set(codes)))


def ufs(state_codes: Iterable[int]) -> str:
    """The states' letters, or their number if they are all there."""
    distinct = set(state_codes)
    return f"{len(STATES)} UFs" if distinct == set(STATES) else ", ".join(sorted(map(uf, distinct)))
