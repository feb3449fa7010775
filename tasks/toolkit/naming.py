"""Choices that everything a person reads of a run makes in the same way."""

from collections.abc import Iterable

from povo.schemas.states import STATES


def place_label(code: int, name: str | None) -> str:
    """A municipality as in `Tabuleiro/MG`. Its code stands in for a name that is not known."""
    return f"{name or code}/{STATES[code // 100_000].uf}"


def headline_year(years: Iterable[int], edition: int) -> int:
    """The edition's year, or the published year nearest to it."""
    return min(years, key=lambda year: abs(year - edition))
