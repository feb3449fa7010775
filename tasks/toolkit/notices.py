"""The annual run's warnings, whose texts are in `notice_texts.toml`."""

from collections.abc import Callable, Iterable
from pathlib import Path

import polars as pl

from povo.demography.geography import uf
from povo.schemas.problems import Notice
from povo.schemas.states import STATES
from povo.tasks.toolkit.language import Wording

_EXAMPLES = 5


def notices_from(texts: Path) -> Callable[..., Notice]:
    """A function from a key of `texts`, and its fields, to that warning in both languages."""
    english, portuguese = Wording("en", texts), Wording("pt", texts)

    def notice(key: str, /, **values: object) -> Notice:
        return Notice(english(key, **values), portuguese(key, **values))

    return notice


notice = notices_from(Path(__file__).with_name("notice_texts.toml"))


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
    """The states' letters, or their number if they are all there. It reads in both languages."""
    distinct = set(state_codes)
    return f"{len(STATES)} UFs" if distinct == set(STATES) else ", ".join(sorted(map(uf, distinct)))
