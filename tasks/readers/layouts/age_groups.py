"""Choose, among age groups that overlap, the finest that count everyone once."""

import re
from collections.abc import Iterable

from povo.tasks.readers.cells import fold

_OPEN = 999


def finest_groups(labels: Iterable[str]) -> dict[str, int]:
    """The first age of each chosen label. They run without a gap from 0, or else from 1, upwards.

    >>> finest_groups(["Total", "0 a 4 anos", "Menos de 1 ano", "1 a 4 anos", "5 anos ou mais"])
    {'Menos de 1 ano': 0, '1 a 4 anos': 1, '5 anos ou mais': 5}
    """
    spans = {label: span for label in labels if (span := _span(fold(label)))}
    # From each age, the longest run of groups that reaches the open one.
    runs: dict[int, dict[str, int]] = {_OPEN: {}}
    for label, (first, end) in sorted(spans.items(), key=lambda item: item[1], reverse=True):
        if end in runs and len(runs[end]) >= len(runs.get(first, ())):
            runs[first] = {label: first} | runs[end]
    return runs.get(0) or runs.get(1, {})


def _span(words: str) -> tuple[int, int] | None:
    if re.fullmatch(r"meno[sr] de 1 ano", words):
        return 0, 1
    found = re.fullmatch(r"(\d+)(?: [ae] (\d+))? anos?( (?:ou|e) mais)?", words)
    return found and (int(found[1]), _OPEN if found[3] else int(found[2] or found[1]) + 1)
