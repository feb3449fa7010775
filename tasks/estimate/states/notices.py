"""The state step's warnings, whose texts are in `notice_texts.toml`."""

from collections.abc import Iterable
from pathlib import Path

from povo.schemas.states import BRAZIL, STATES
from povo.tasks.toolkit.notices import notices_from

notice = notices_from(Path(__file__).with_name("notice_texts.toml"))


def areas(codes: Iterable[int]) -> str:
    """Their UFs, in a form that reads in both languages."""
    distinct = set(codes)
    if distinct == set(STATES):
        return f"{len(STATES)} UFs"
    return ", ".join(sorted("BR" if code == BRAZIL else STATES[code].uf for code in distinct))
