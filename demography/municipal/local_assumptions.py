"""What a scenario assumes of single municipalities, within their state's total.

    a place that is held:  its whole people, plus those added; or the total given; or its ceiling
    any other:             Pᵢ · (state − Σ held) / Σ Pⱼ,   over the places j that are not held

`add` and `population` apply in the file's order. A ceiling holds against both, and against the
room that other places leave.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from povo.demography import TEXTS
from povo.demography.geography import CODE, state_of, uf
from povo.demography.rounding import split_urban, whole_municipalities
from povo.schemas.problems import DataError
from povo.schemas.tables.local_assumptions import LOCAL_ASSUMPTIONS
from povo.schemas.text.language import Text

_STATE = ["state_code", "year"]


@dataclass(frozen=True, kw_only=True)
class Assumption:
    """One `[[place]]` block, with its municipality found and its path drawn."""

    # `add`, `population` or `at_most`.
    kind: str
    # Of the people added: their one sex, and `labour` or the shares of the groups from each age.
    sex: str | None
    age_pattern: str | Mapping[int, float] | None
    # Its number among the file's blocks, from 1, and the words that point a user to it.
    number: int
    source: Text
    code: int
    name: str
    # Whole people, in each year after the start.
    path: Mapping[int, int]

    @property
    def has_own_ages(self) -> bool:
        return self.sex is not None or self.age_pattern is not None

    def refusal(self, key: str, /, **fields: object) -> DataError:
        fault = TEXTS.fault(
            f"local.{key}", place=self.name, state=uf(state_of(self.code)), **fields
        )
        return DataError(fault.at(self.source))


@dataclass(frozen=True, kw_only=True)
class Local:
    """A scenario's assumptions about municipalities, and what they did."""

    assumptions: Sequence[Assumption]
    # The municipalities without them, and the rows of the table `local_assumptions`.
    before: pl.DataFrame
    steps: pl.DataFrame


def steps(populations: pl.DataFrame, assumptions: Sequence[Assumption]) -> pl.DataFrame:
    """The rows of the table `local_assumptions`: what each block does in each year."""
    rows = []
    for (state, year), places in populations.sort(_STATE).group_by(_STATE, maintain_order=True):
        if own := [a for a in assumptions if state_of(a.code) == state and year in a.path]:
            rows += _StateYear(places, year).steps(own)
    return pl.DataFrame(rows, LOCAL_ASSUMPTIONS.dtypes, orient="row")


def held(steps: pl.DataFrame) -> pl.DataFrame:
    """Each place's people after its last step in each year."""
    return steps.group_by(CODE, "year").agg(held=pl.col("population").sort_by("step").last())


def with_room_made(populations: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    """The `populations` after the `steps`. Bands and urban people keep their proportions."""
    if steps.is_empty():
        return populations
    is_free, estimate = pl.col("held").is_null(), pl.col("estimate")
    rows = populations.join(held(steps), [CODE, "year"], "left", validate="1:1")
    is_touched = (~is_free).any().over(_STATE)
    touched = rows.filter(is_touched)
    totals = touched.group_by(_STATE).agg(pl.sum("population"))

    room = (pl.sum("population") - pl.sum("held")).over(_STATE)
    people = pl.coalesce("held", estimate * room / estimate.filter(is_free).sum().over(_STATE))
    changed = touched.with_columns(
        pl.when(estimate > 0).then(pl.col("lower", "upper") * people / estimate),
        population=people,
        baseline_estimate=pl.coalesce("baseline_estimate", "estimate"),
    )
    changed = split_urban(whole_municipalities(changed, totals)).select(rows.columns)
    return pl.concat([rows.filter(~is_touched), changed]).drop("held").sort(CODE, "year")


class _StateYear:
    """One state's places in one year, as the assumptions take hold of them."""

    def __init__(self, places: pl.DataFrame, year: int) -> None:
        self.year = year
        self.whole: dict[int, int] = dict(places[CODE, "population"].rows())
        self.unrounded: dict[int, float] = dict(places[CODE, "estimate"].rows())
        self.held: dict[int, int] = {}
        self.rows: list[tuple[object, ...]] = []

    def steps(self, assumptions: Sequence[Assumption]) -> list[tuple[object, ...]]:
        """No rows where nothing changes, so that such a year stays exactly as it was."""
        ceilings = [one for one in assumptions if one.kind == "at_most"]
        for one in assumptions:
            if one.kind == "add":
                self._hold(one, self._so_far(one.code) + one.path[self.year])
            elif one.kind == "population":
                self._hold(one, one.path[self.year])
        # Each place that meets its ceiling leaves more room for the others.
        while over := [one for one in ceilings if self._people(one.code) > one.path[self.year]]:
            lowest = min(over, key=lambda one: one.path[self.year])
            self._hold(lowest, lowest.path[self.year])

        if all(self.whole[code] == people for code, people in self.held.items()):
            return []
        self._check_room(assumptions)
        return self.rows

    @property
    def _room(self) -> int:
        """The people who are left for the places that are not held."""
        return sum(self.whole.values()) - sum(self.held.values())

    def _so_far(self, code: int) -> int:
        return self.held.get(code, self.whole[code])

    def _people(self, code: int) -> float:
        if code in self.held:
            return self.held[code]
        free = sum(people for other, people in self.unrounded.items() if other not in self.held)
        return self.unrounded[code] * self._room / free if free else 0

    def _hold(self, one: Assumption, people: int) -> None:
        before = self._so_far(one.code)
        if people < 0:
            raise one.refusal("below_nobody", year=self.year, people=before, lost=before - people)
        self.held[one.code] = people
        step = sum(row[0] == one.code for row in self.rows) + 1
        assumed = one.path[self.year]
        self.rows.append((one.code, self.year, step, one.number, one.kind, assumed, before, people))

    def _check_room(self, assumptions: Sequence[Assumption]) -> None:
        has_others = len(self.held) < len(self.whole)
        if self._room > 0 if has_others else self._room == 0:
            return
        named = [one for one in assumptions if one.code in self.held]
        most_changed = max(named, key=lambda one: abs(self.held[one.code] - self.whole[one.code]))
        raise most_changed.refusal(
            "above_state" if has_others else "whole_state",
            year=self.year,
            people=sum(self.held.values()),
            total=sum(self.whole.values()),
        )
