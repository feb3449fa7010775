"""Ages as people label them, and which of the groups that overlap count everyone once."""

import re
from collections.abc import Iterable
from typing import NamedTuple

OPEN = 999

_YEARS = r"(?: ?(?:anos?|years?)(?: de idade| old)?)?"
_INFANTS = r"(?:menos de |menor(?:es)? (?:de )?|under |< ?)(?P<under>0?[15])"
_AND_OVER = r"(?:[- ]?(?:(?:ou|e|and|or)[- ]?)?(?P<over>\+|mais|plus|over|more|older))"
_LAST = r"(?: ?(?:[-–]|a|e|at[eé]|to)? ?(?<![0-9])(?P<last>[0-9]{1,3}))"
_LABEL = re.compile(
    rf"(?:{_INFANTS}|(?P<from>(?:>=|≥) ?|a partir de )?(?:de )?(?P<first>[0-9]{{1,3}}){_LAST}?)"
    rf"{_YEARS}{_AND_OVER}?{_YEARS}"
)


class Span(NamedTuple):
    first: int
    # The first age after the group, or OPEN.
    end: int


def age_span(label: str) -> Span | None:
    """The ages that a label covers.

    >>> [tuple(age_span(label)) for label in ("7", "20 a 24 anos", "Menor 1 ano", "80_mais")]
    [(7, 8), (20, 25), (0, 1), (80, 999)]
    """
    found = _LABEL.fullmatch(label.lower().replace("_", " ").strip())
    if not found:
        return None
    if found["under"]:
        return Span(0, int(found["under"]))
    first = int(found["first"])
    last = int(found["last"] or first)
    if last < first:
        return None
    return Span(first, OPEN if found["over"] or found["from"] else last + 1)


def finest_groups(labels: Iterable[str]) -> dict[str, int]:
    """The first age of each chosen label. They run without a gap from 0, or else from 1, upwards.

    >>> finest_groups(["Total", "0 a 4 anos", "Menos de 1 ano", "1 a 4 anos", "5 anos ou mais"])
    {'Menos de 1 ano': 0, '1 a 4 anos': 1, '5 anos ou mais': 5}
    """
    spans = {label: span for label in labels if (span := age_span(label))}
    # From each age, the longest run of groups that reaches the open one.
    runs: dict[int, dict[str, int]] = {OPEN: {}}
    for label, (first, end) in sorted(spans.items(), key=lambda item: item[1], reverse=True):
        if end in runs and len(runs[end]) >= len(runs.get(first, ())):
            runs[first] = {label: first} | runs[end]
    return runs.get(0) or runs.get(1, {})
