"""Check every code and name on file against the municipalities that IBGE's own files know.

In a state for which the folder has neither a census of IBGE's nor its register, the operator's
censuses stand in.
"""

from collections import defaultdict
from collections.abc import Collection
from difflib import get_close_matches
from math import inf
from typing import Any

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from povo.demography.geography import has_check_digit, place_label, short_code, state_of
from povo.schemas.problems import Fault
from povo.schemas.states import STATES
from povo.schemas.tables.inputs import (
    BOUNDARY_CHANGES,
    CENSUS_COUNTS,
    INDICATORS,
    OFFICIAL_ESTIMATES,
)
from povo.schemas.tables.territory import MUNICIPAL_REGIONS, MUNICIPAL_REGISTER
from povo.schemas.text.language import Text
from povo.tasks.readers.gazetteer import FORMER_NAMES, letters, sound_of
from povo.tasks.readers.places import are_few
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.validate import first_faults
from povo.tasks.warehouse import TEXTS

_IS_CENSUS = pl.col("input_table") == CENSUS_COUNTS.name
_IS_RELEASE = pl.col("input_table") == OFFICIAL_ESTIMATES.name
_IS_CHANGE = pl.col("input_table") == BOUNDARY_CHANGES.name
_IS_REGISTER = pl.col("input_table") == MUNICIPAL_REGISTER.name
_IS_REGIONS = pl.col("input_table") == MUNICIPAL_REGIONS.name
# Names this alike are two spellings, whatever place of another state bears one of them.
_ALIKE = 0.6


def place_problems(connection: DuckDBPyConnection) -> tuple[list[Fault], list[Text]]:
    """The faults of places that do not exist or bear another's name, and the warnings."""
    mentions = connection.sql("FROM on_file('source_places')").pl().with_columns(state_of("code"))
    # A table of regions is no authority on places, whoever published it.
    mentions = mentions.with_columns(pl.col("own") | _IS_REGIONS).sort("file", "row", "code")
    mentions = mentions.filter((_IS_CENSUS | _is_whole_register()).any().over("state_code"))
    origins = connection.sql("SELECT from_code, to_code FROM best_boundary_changes").fetchall()
    places = _Places(mentions, origins)
    faults: dict[str, list[Fault]] = defaultdict(list)
    warned: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row in places.suspects().iter_rows(named=True):
        verdict = places.code_verdict(row) or places.name_verdict(row)
        given = f"{row['name']} ({row['code']})" if row["name"] else str(row["code"])
        if isinstance(verdict, Fault):
            faults[row["file"]].append(
                verdict.at(row["file"], row["sheet"], row=row["row"], value=given)
            )
        elif verdict:
            warned[row["file"], verdict].append(given)
    notices = [
        TEXTS(f"place.{kind}", file=file, count=len(given), places=some(given))
        for (file, kind), given in warned.items()
    ]
    return [fault for found in faults.values() for fault in first_faults(found)], notices


def _is_whole_register() -> pl.Expr:
    """A register of a few places says nothing of the others."""
    most = (
        pl.col("code").filter(_IS_REGISTER).n_unique()
        > 0.8 * pl.col("code").filter(_IS_CENSUS).n_unique()
    )
    return _IS_REGISTER & most.over("state_code")


class _Places:
    """What all the `mentions` of places say. A verdict is a fault, or a warning's key."""

    def __init__(self, mentions: pl.DataFrame, changes: list[tuple[int, int]]) -> None:
        own = pl.col("own")
        self._mentions = mentions = mentions.with_columns(is_register=_is_whole_register())
        is_ibges = pl.col("is_register") | (_IS_CENSUS & ~own)
        counted = mentions.filter(is_ibges | (_IS_CENSUS & ~is_ibges.any().over("state_code")))
        self._since = dict(counted.group_by("code").agg(pl.min("year").fill_null(0)).iter_rows())
        self._last_year = max(counted["year"].drop_nulls().top_k(1), default=0)
        self._changes = changes
        self._settled = counted.select("code", "name").unique()

        # A list of the whole state may hold a new municipality: a mistyped one would be missing.
        givers = [origin for origin, _ in changes]
        lasting = pl.col("code").is_in(set(counted.filter(_IS_CENSUS)["code"]) - set(givers))
        found = pl.col("code").filter(lasting).n_unique()
        is_whole = found.over("state_code", "file", "input_table") == found.over("state_code")
        registered = pl.col("year").filter("is_register").max().over("state_code").fill_null(0)
        listed = _IS_CENSUS | (_IS_RELEASE & pl.col("name").is_not_null())
        listed &= pl.col("year").max().over("file", "input_table") > registered
        merged = _IS_CENSUS & pl.col("code").is_in(givers)
        known = self._mentions.filter(~own | _IS_CHANGE | merged | (is_whole & listed))
        self._known = set(known["code"])

        # IBGE's spellings, or where it gives none those of the table that brought the place in.
        rank = pl.when(~own).then(0).when(_IS_CENSUS).then(1).otherwise(2)
        named = known.drop_nulls("name").filter(rank == rank.min().over("code"))
        self._names = _by_code(named)
        self._census_names = _by_code(counted.drop_nulls("name"))
        self._bearers: dict[str, set[int]] = defaultdict(set)
        for code, names in (self._names | self._census_names).items():
            for name in names:
                self._bearers[sound_of(name)].add(code)
        self._by_six_digits = {short_code(code): code for code in self._since}

    def suspects(self) -> pl.DataFrame:
        """The mentions that do not simply repeat a census."""
        is_bare = pl.col("name").is_null() & pl.col("code").is_in(list(self._since))
        return self._mentions.filter(~is_bare).join(
            self._settled, ["code", "name"], "anti", maintain_order="left"
        )

    def code_verdict(self, row: dict[str, Any]) -> Fault | str | None:
        code = row["code"]
        if code in self._since:
            return None
        origins = [origin for origin, to in self._changes if to == code]
        twins = self._bearing(row["name"], code, {state_of(c) for c in (code, *origins)})
        twins += [twin] if (twin := self._by_six_digits.get(short_code(code))) else []
        if not row["own"] and row["input_table"] != BOUNDARY_CHANGES.name:
            # IBGE has given one place two codes, but never at the same time.
            twins = [twin for twin in twins if self._since.get(twin, inf) <= (row["year"] or 0)]
        elif code in self._names and row["name"] not in self._names[code]:
            twins = []  # The code is known, so it is the name that is in doubt.
        if twins:
            return TEXTS.fault("place.exists", place=self._label(twins[0]))
        if code in self._known:
            return None
        is_people = row["input_table"] in (CENSUS_COUNTS.name, OFFICIAL_ESTIMATES.name)
        is_recent = (row["year"] or inf) > self._last_year
        if is_people or not has_check_digit(np.array([code])).all():
            return TEXTS.fault("place.unknown")
        may_be_withdrawn = row["input_table"] == INDICATORS.name and self._lacks_few(row["file"])
        return "maybe_new" if is_recent or may_be_withdrawn else TEXTS.fault("place.unknown")

    def _lacks_few(self, file: str) -> bool:
        codes = set(self._mentions.filter(file=file)["code"])
        return are_few(unknown=len(codes - self._known), known=len(codes & self._known))

    def name_verdict(self, row: dict[str, Any]) -> Fault | str | None:
        code, name = row["code"], row["name"]
        # A release is held against the censuses and the register, and a plain table against all.
        names = (self._names if row["own"] else self._census_names).get(code)
        if not name or not names or letters(name) in map(letters, names):
            return None
        sounds = {sound_of(known) for known in (*names, FORMER_NAMES.get(code, ""))}
        if sound_of(name) not in sounds and row["input_table"] != MUNICIPAL_REGIONS.name:
            is_alike = code in FORMER_NAMES or get_close_matches(sound_of(name), sounds, 1, _ALIKE)
            if others := self._bearing(name, code, {state_of(code)} if is_alike else STATES):
                return TEXTS.fault(
                    "place.other_name", place=self._label(code), other=self._label(others[0])
                )
        return "respelled" if row["own"] else None

    def _bearing(self, name: str | None, code: int, states: Collection[int]) -> list[int]:
        """The other municipalities of that name in `states`, those of the code's own first."""
        others = self._bearers.get(sound_of(name or ""), set()) - {code}
        found = (other for other in others if state_of(other) in states)
        return sorted(found, key=lambda other: (state_of(other) != state_of(code), other))

    def _label(self, code: int) -> str:
        names = self._census_names.get(code) or self._names.get(code, [])
        return f"{place_label(code, max(names, default=None))} ({code})"


def _by_code(mentions: pl.DataFrame) -> dict[int, list[str]]:
    return dict(mentions.group_by("code").agg(pl.col("name").unique()).iter_rows())
