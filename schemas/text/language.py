"""Texts, numbers and dates in English and Brazilian Portuguese."""

import datetime as dt
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, Literal

Language = Literal["en", "pt"]
UNKNOWN = "–"

_SPOKEN: ContextVar[Language] = ContextVar("language", default="en")
_MARKS = {
    "en": str.maketrans({"-": "−"}),
    "pt": str.maketrans({"-": "−", ",": ".", ".": ","}),
}
_COMMON = Path(__file__).parents[1] / "texts.toml"


@dataclass(frozen=True)
class Text:
    """Something to tell a user, in both languages. `str` gives the one being spoken."""

    en: str
    pt: str
    # Of a warning: that it needs no decision. Such warnings are counted, and the others shown.
    routine: bool = False

    def __str__(self) -> str:
        return self.in_language(spoken())

    def in_language(self, language: Language) -> str:
        return self.en if language == "en" else self.pt


def spoken() -> Language:
    """The language of the command or the flow that is running."""
    return _SPOKEN.get()


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    before = _SPOKEN.set(language)
    try:
        yield
    finally:
        _SPOKEN.reset(before)


def verbatim(words: object) -> Text:
    """What Povo cannot translate: a name, a path, or another program's message."""
    return words if isinstance(words, Text) else Text(str(words), str(words))


def joined(parts: Iterable[object], separator: str = " ") -> Text:
    """Texts, and names or paths among them, as one text."""
    texts = [verbatim(part) for part in parts]
    return Text(
        separator.join(text.en for text in texts),
        separator.join(text.pt for text in texts),
        routine=any(text.routine for text in texts),
    )


def translated(file: Path, key: str, /, **values: object) -> Text:
    """The text at a dotted key of a `texts.toml`, with its fields filled in."""
    return Text(
        Wording("en", file)(key, **values),
        Wording("pt", file)(key, **values),
        routine=entry(file, key).get("routine", False),
    )


def entry(file: Path, key: str) -> Any:
    found = _loaded(file)
    for part in key.split("."):
        found = found[part]
    return found


@cache
def _loaded(file: Path) -> dict[str, Any]:
    return tomllib.loads(file.read_text(encoding="utf-8"))


class Wording(Formatter):
    """A `texts.toml` in one language, with that language's formats: what a page is written in.

    A field with a format is localised, and one without (a year) is left alone. The format
    `date` spells a day out.

    >>> Wording("pt").format("{year}: {people:,} ({rate:+.2%})", year=2010, people=4079, rate=0.01)
    '2010: 4.079 (+1,00%)'
    """

    def __init__(self, language: Language, file: Path = _COMMON) -> None:
        self.language, self._file = language, file

    def __call__(self, key: str, /, **values: object) -> str:
        return self.vformat(entry(self._file, key)[self.language], (), values)

    def format_field(self, value: Any, format_spec: str) -> str:
        if value is None:
            return UNKNOWN
        if isinstance(value, Text):
            return value.in_language(self.language)
        if format_spec == "date":
            return self.date(value)
        text = format(value, format_spec)
        return text.translate(_MARKS[self.language]) if format_spec else text

    def number(self, value: float | None, decimals: int = 0, signed: bool = False) -> str:
        return self.format_field(value, f"{'+' if signed else ''}z,.{decimals}f")

    def percent(self, share: float | None, decimals: int = 1, signed: bool = False) -> str:
        return self.format_field(share, f"{'+' if signed else ''}z,.{decimals}%")

    @property
    def decimal_mark(self) -> str:
        return ".".translate(_MARKS[self.language])

    def date(self, day: dt.date) -> str:
        common = Wording(self.language)
        month = common("date.months").split()[day.month - 1]
        number = common("date.first") if day.day == 1 else day.day
        return common("date.long", day=number, month=month, year=day.year)

    def listing(self, items: Sequence[object]) -> str:
        """Items as in “1991, 2000 and 2010”."""
        *first, last = [str(item) for item in items] or [""]
        return Wording(self.language)("and", first=", ".join(first), last=last) if first else last
