"""Text, numbers and dates in English or Brazilian Portuguese."""

import datetime as dt
import tomllib
from collections.abc import Sequence
from pathlib import Path
from string import Formatter
from typing import Any

from povo.schemas.problems import Notice
from povo.schemas.settings import Language

UNKNOWN = "–"

_MARKS = {
    "en": str.maketrans({"-": "−"}),
    "pt": str.maketrans({"-": "−", ",": ".", ".": ","}),
}
_MONTHS = (
    ("January", "janeiro"), ("February", "fevereiro"), ("March", "março"), ("April", "abril"),
    ("May", "maio"), ("June", "junho"), ("July", "julho"), ("August", "agosto"),
    ("September", "setembro"), ("October", "outubro"), ("November", "novembro"),
    ("December", "dezembro"),
)  # fmt: skip


class Wording(Formatter):
    """One feature's texts in one language, with that language's formats.

    `texts` is a TOML file in which every text is a pair, `key.en` and `key.pt`. A text is a
    format string. A field with a format is localised, and one without (a year) is left alone.

    >>> Wording("pt").format("{year}: {people:,} ({rate:+.2%})", year=2010, people=4079, rate=0.01)
    '2010: 4.079 (+1,00%)'
    """

    def __init__(self, language: Language, texts: Path | None = None) -> None:
        self.language = language
        self._texts = tomllib.loads(texts.read_text(encoding="utf-8")) if texts else {}

    def __call__(self, key: str, /, **values: object) -> str:
        """The text at a dotted key, with its fields filled in."""
        entry = self._texts
        for part in key.split("."):
            entry = entry[part]
        return self.vformat(entry[self.language], (), values)

    def format_field(self, value: Any, format_spec: str) -> str:
        if value is None:
            return UNKNOWN
        if format_spec == "date":
            return self.date(value)
        text = format(value, format_spec)
        return text.translate(_MARKS[self.language]) if format_spec else text

    def number(self, value: float | None, decimals: int = 0, signed: bool = False) -> str:
        return self.format_field(value, f"{'+' if signed else ''}z,.{decimals}f")

    def percent(self, share: float | None, decimals: int = 1, signed: bool = False) -> str:
        return self.format_field(share, f"{'+' if signed else ''}z,.{decimals}%")

    def date(self, day: dt.date) -> str:
        english, portuguese = _MONTHS[day.month - 1]
        if self.language == "en":
            return f"{day.day} {english} {day.year}"
        return f"{'1º' if day.day == 1 else day.day} de {portuguese} de {day.year}"

    def listing(self, items: Sequence[object]) -> str:
        """Items as in “1991, 2000 and 2010”."""
        *first, last = [str(item) for item in items] or [""]
        conjunction = "and" if self.language == "en" else "e"
        return f"{', '.join(first)} {conjunction} {last}" if first else last

    def notice(self, notice: Notice) -> str:
        return notice.en if self.language == "en" else notice.pt
