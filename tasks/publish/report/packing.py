"""Many figures in few characters, and as many years of them as the page has room for."""

import json
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np
import polars as pl

# Characters that need no escape in a script. The first 72 end a number, and the other 18 say that
# more follow. So a change of up to 36 people takes one character, and one of up to 684 takes two.
_DIGITS = np.array([code for code in range(35, 127) if chr(code) not in "<\\"], np.uint8)
_ENDING, _GOING_ON = 72, 18
_NULL = ord("!")
# The spacings of years to try, the closest first. The last leaves only the years that must stay.
_STEPS = (1, 2, 5, 10, 20, 50, 10_000)


def packed(values: pl.Series, width: int, order: int = 2) -> list[str]:
    """A text for each run of `width` whole numbers. `unpacked` in `formats.js` undoes this.

    What is written is each number's change, or at `order` 2 the change in that change, which for
    a smooth series takes one character. A null is passed over.

    >>> packed(pl.Series([10, 20, None, 31, 42]), 5)
    ['7#!%#']
    """
    if values.is_empty():
        return []
    is_known = values.is_not_null().to_numpy().reshape(-1, width)
    numbers = values.fill_null(0).cast(pl.Int64).to_numpy().reshape(-1, width)
    for _ in range(order):
        numbers = numbers - _known_before(numbers, is_known)
    # 0, −1, 1, −2 become 0, 1, 2, 3.
    left = np.where(numbers < 0, -2 * numbers - 1, 2 * numbers)[is_known]
    at = np.flatnonzero(is_known)
    # A layer for each number's first character, its second, and so on. Zero is no character.
    layers = [np.where(is_known, 0, _NULL).astype(np.uint8)]
    while at.size:
        ends = left < _ENDING
        rest, digit = np.divmod(left - _ENDING, _GOING_ON)
        layers[-1].flat[at] = _DIGITS[np.where(ends, left, _ENDING + digit)]
        layers.append(np.zeros(is_known.shape, np.uint8))
        left, at = rest[~ends], at[~ends]
    rows = np.stack(layers, axis=-1).reshape(len(is_known), -1)
    lines = np.pad(rows, ((0, 0), (0, 1)), constant_values=ord("\n"))
    return lines[lines > 0].tobytes().decode().splitlines()


def _known_before(numbers: np.ndarray, is_known: np.ndarray) -> np.ndarray:
    """For each number, the nearest known one to its left, or 0."""
    last_known = np.maximum.accumulate(is_known * np.arange(1, numbers.shape[1] + 1), axis=1)
    left = ((0, 0), (1, 0))
    return np.take_along_axis(np.pad(numbers, left), np.pad(last_known, left)[:, :-1], axis=1)


def as_json(data: object) -> str:
    """Compact, and safe inside a script: no name can close it."""
    return json.dumps(data, separators=(",", ":"), ensure_ascii=False).replace("<", "\\u003c")


def size_of(data: object) -> int:
    return len(as_json(data).encode())


def in_years_that_fit(
    build: Callable[[list[int]], dict[str, Any]],
    years: Sequence[int],
    *,
    kept: Collection[int],
    figures_a_year: int,
    room: int,
) -> dict[str, Any]:
    """What `build` makes of every year, or of the closest round years that fit in `room` bytes."""
    for step in _STEPS:
        chosen = [year for year in years if year % step == 0 or year in kept]
        # A figure takes a character at least, so some choices need not be built to be ruled out.
        if len(chosen) * figures_a_year <= room and size_of(data := build(chosen)) <= room:
            return data
    return build(chosen)
