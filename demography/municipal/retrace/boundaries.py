"""Follow one municipality's people through boundary changes, as `boundaries.move` does."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from operator import add, sub

import polars as pl

from povo.demography.geography import state_of
from povo.demography.municipal.retrace.worksheet import ONE, RATIO, Figure, Worksheet


@dataclass(frozen=True)
class Lineage:
    """The changes that bear on one municipality."""

    code: int
    # Each day's moves, and the places whose figures are needed after that day.
    days: list[tuple[pl.DataFrame, set[int]]]
    # Every place that its people were in at any time, itself included.
    places: set[int]

    @classmethod
    def of(cls, code: int, moves: pl.DataFrame) -> "Lineage":
        days: list[tuple[pl.DataFrame, set[int]]] = []
        needed = {code}
        for day in reversed(moves.sort("effective_date").partition_by("effective_date")):
            day = day.filter(pl.col("from_code").is_in(needed) | pl.col("to_code").is_in(needed))
            if day.height:
                days.insert(0, (day, needed & {*day["from_code"], *day["to_code"]}))
                needed = needed | set(day["from_code"])
        return cls(code, days, needed)

    def sources(self, on_map: set[int]) -> list[int]:
        """Those of its places that existed before the changes, itself first."""
        return sorted(self.places & on_map, key=lambda place: (place != self.code, place))

    def is_within(self, states: pl.DataFrame) -> bool:
        return {state_of(place) for place in self.places} <= set(states["state_code"])

    def write_shares(self, sheet: Worksheet) -> None:
        for day, _ in self.days:
            for move in day.iter_rows(named=True):
                sheet.given("moves.share", move["share"], RATIO, **move)
                if move["source"] not in (None, "typed"):
                    sheet.note(f"moves.{move['source']}")

    def follow(self, sheet: Worksheet, before: Mapping[int, Figure], key: str, year: int) -> Figure:
        """Its figure after the changes, from those of its sources `before` them."""
        figures = dict(before)
        for day, needed in self.days:
            figures |= {
                place: sheet.work(key, _after(place, day, figures), code=place, year=year)
                for place in sorted(needed)
            }
        return figures[self.code]


def _after(place: int, day: pl.DataFrame, figures: Mapping[int, Figure]) -> Figure:
    """What the place keeps, and its share of each place that gives to it."""
    given = [Figure.of(share, RATIO) for share in day.filter(from_code=place)["share"]]
    parts = [
        figures[origin] * Figure.of(share, RATIO)
        for origin, share in day.filter(to_code=place)["from_code", "share"].rows()
    ]
    if place in figures:
        parts.insert(0, figures[place] * reduce(sub, given, ONE) if given else figures[place])
    return reduce(add, parts)
