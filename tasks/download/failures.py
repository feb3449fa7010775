"""What could not be downloaded, as a list of what to save by hand."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from povo.schemas.problems import Fault
from povo.schemas.text.language import Text, joined
from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import Source


@dataclass(frozen=True, kw_only=True)
class Failure:
    """A source's file that could not be had: why, and where a browser will find it."""

    source: Source
    year: int | None
    cause: Text
    address: Text
    # The folder has a copy, which may be out of date.
    is_held: bool

    @property
    def stops_the_estimate(self) -> bool:
        return self.source.needed and not self.is_held


def as_faults(failures: Iterable[Failure], data: Path) -> list[Fault]:
    """One for each cause, so that being offline is said once and not for every file."""
    lists: dict[Text, list[Text]] = defaultdict(lambda: [TEXTS("by_hand.advice")])
    for failure in failures:
        source = failure.source
        line = TEXTS(
            "by_hand.held" if failure.is_held else "by_hand.missing",
            title=joined(filter(None, [source.title, failure.year]), ", "),
            address=failure.address,
            path=data / source.local(failure.year or source.since),
        )
        lists[failure.cause].append(line)
    return [Fault(cause, joined(lines, "\n    ")) for cause, lines in lists.items()]
