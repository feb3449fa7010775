"""What stops a run: the faults in its data, or a request that makes no sense."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from pathlib import Path

from povo.schemas.text.language import Text, joined, spoken, translated

_text = partial(translated, Path(__file__).with_name("texts.toml"))


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the data: why it is wrong, what to do, and where it is."""

    cause: Text
    fix: Text
    _: KW_ONLY
    # A text, where words name a part of the file or describe the value.
    file: str | Text | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | Text | None = None
    # The codes that would let it through, as `accepted` in the file's sidecar.
    accepts: tuple[int, ...] = ()

    def at(
        self,
        file: str | Path | Text | None,
        sheet: str | None = None,
        *,
        row: int | None = None,
        column: str | None = None,
        value: str | Text | None = None,
    ) -> "Fault":
        file = str(file) if isinstance(file, Path) else file
        return replace(self, file=file, sheet=sheet, row=row, column=column, value=value)

    @property
    def text(self) -> Text:
        parts = {"sheet": self.sheet, "row": self.row, "column": self.column}
        labelled = [_text(f"place.{name}", at=at) for name, at in parts.items() if at is not None]
        place = [self.file, *labelled] if self.file else labelled
        found = [] if self.value is None else [_text("place.value", at=self.value)]
        where = [joined(place, ", ")] if place else []
        return joined([*where, *found, joined([self.cause, self.fix])], ": ")

    def __str__(self) -> str:
        return str(self.text)


class PovoError(Exception):
    """A failure that is no defect in Povo. It reads in the language of the run that raised it."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text, self._language = text, spoken()

    def __str__(self) -> str:
        return self.text.in_language(self._language)


class DataError(PovoError):
    """Bad data or a failed check (exit status 1), with every fault that was found."""

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults = [faults] if isinstance(faults, Fault) else list(faults)
        super().__init__(joined((fault.text for fault in self.faults), "\n"))
        self.args = (self.faults,)  # What a copy is made from.


class UsageError(PovoError):
    """A request that makes no sense whatever the data (exit status 2)."""
