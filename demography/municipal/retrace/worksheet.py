"""Arithmetic that remembers its sums.

Every result is rounded as it will be printed, and later sums use the rounded figure. So each
line holds on a calculator to its last digit.
"""

import math
import operator
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

# Decimals. A ratio needs many, since it may multiply tens of millions of people.
PEOPLE, RATIO = 2, 12

# Each sign's operation, and how tightly it binds.
_SIGNS = {
    "+": (operator.add, 1),
    "−": (operator.sub, 1),
    "×": (operator.mul, 2),
    "÷": (operator.truediv, 2),
}
_SINGLE = 3


@dataclass(frozen=True)
class Figure:
    """A value, and the numbers and signs that give it.

    >>> sum_ = (Figure.of(7) - Figure.of(1)) / Figure.of(4)
    >>> sum_.value, sum_.terms
    (1.5, ('(', 7, ' − ', 1, ')', ' ÷ ', 4))
    """

    value: float
    terms: tuple[float | str, ...]
    binding: int = _SINGLE

    @classmethod
    def of(cls, value: float, decimals: int = PEOPLE) -> "Figure":
        value = round(value, decimals)
        return cls(value, ("(", value, ")") if value < 0 else (value,))

    def __add__(self, other: "Figure") -> "Figure":
        return self._join("+", other)

    def __sub__(self, other: "Figure") -> "Figure":
        return self._join("−", other)

    def __mul__(self, other: "Figure") -> "Figure":
        return self._join("×", other)

    def __truediv__(self, other: "Figure") -> "Figure":
        return self._join("÷", other)

    def exp(self) -> "Figure":
        return Figure(math.exp(self.value), ("exp(", *self.terms, ")"))

    def log(self) -> "Figure":
        return Figure(math.log(self.value), ("ln(", *self.terms, ")"))

    def is_close(self, value: float, within: float = 0.02) -> bool:
        """By default, as close as the rounding of a few figures of people allows."""
        return abs(self.value - value) <= within

    def _join(self, sign: str, other: "Figure") -> "Figure":
        operation, binding = _SIGNS[sign]
        left = self.terms if self.binding >= binding else ("(", *self.terms, ")")
        right = other.terms if other.binding > binding else ("(", *other.terms, ")")
        # A candidate sum that divides by nothing is then close to no figure, and is passed over.
        value = math.inf if sign == "÷" and not other.value else operation(self.value, other.value)
        return Figure(value, (*left, f" {sign} ", *right), binding)


ONE = Figure.of(1)


@dataclass(frozen=True)
class Line:
    """A line to print. `key` names its words, and `fields` fill them in."""

    kind: Literal["step", "note", "figure"]
    key: str
    fields: dict[str, Any]
    _: KW_ONLY
    value: float | None = None
    # The sum that gives the value; empty if the run gave it.
    terms: tuple[float | str, ...] = ()


@dataclass
class Worksheet:
    lines: list[Line] = field(default_factory=list)

    def step(self, key: str, /, **fields: Any) -> None:
        self.lines.append(Line("step", key, fields))

    def note(self, key: str, /, **fields: Any) -> None:
        self.lines.append(Line("note", key, fields))

    def given(self, key: str, value: float, decimals: int = PEOPLE, /, **fields: Any) -> Figure:
        """Write down a figure that the run gives."""
        figure = Figure.of(value, decimals)
        self.lines.append(Line("figure", key, fields, value=figure.value))
        return figure

    def work(self, key: str, sum_: Figure, decimals: int = PEOPLE, /, **fields: Any) -> Figure:
        """Write down a sum and its result."""
        figure = Figure.of(sum_.value, decimals)
        self.lines.append(Line("figure", key, fields, value=figure.value, terms=sum_.terms))
        return figure
