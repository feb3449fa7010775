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
    # Asking again would not help: the server refuses programs, or has no such file.
    is_lasting: bool
    # The folder has a copy, which may be out of date.
    is_held: bool
    # The source is needed, and the folder has no copy of any year.
    stops_the_estimate: bool


def as_faults(failures: Iterable[Failure], data: Path) -> list[Fault]:
    """One for each cause, with a line for each source: a refusal is said once, not for 14 files."""
    causes: dict[tuple[Text, bool], dict[object, list[Failure]]] = defaultdict(dict)
    for failure in failures:
        source = failure.source
        # The files of a listing each have a name of their own.
        line = (source.key, failure.is_held, failure.address if source.names else None)
        causes[failure.cause, failure.is_lasting].setdefault(line, []).append(failure)
    faults = []
    for (cause, is_lasting), lines in causes.items():
        advice = TEXTS("by_hand.in_browser" if is_lasting else "by_hand.advice")
        listed = [_line(years, data) for years in lines.values()]
        faults.append(Fault(cause, joined([advice, *listed, TEXTS("by_hand.where")], "\n    ")))
    return faults


def _line(failures: list[Failure], data: Path) -> Text:
    """The newest year's address, the other years, and what is lost without them."""
    *earlier, newest = failures
    source = newest.source
    parts = [
        TEXTS(
            "by_hand.held" if newest.is_held else "by_hand.missing",
            title=joined(filter(None, [source.title, newest.year]), ", "),
            address=newest.address,
            path=data / source.local(newest.year or source.since),
        )
    ]
    if earlier:
        parts.append(TEXTS("by_hand.years", years=", ".join(str(f.year) for f in earlier)))
    if not newest.is_held and not source.needed:
        parts.append(TEXTS(f"cost.{source.key}"))
    return joined(parts, "\n      ")
