"""Read a run's workings, retrace one figure, and put the steps into words."""

import textwrap
from itertools import count
from typing import Any

import polars as pl

from povo.demography.aibi import Period
from povo.demography.calendar import headline_year
from povo.demography.geography import CODE, place_label, state_of
from povo.demography.municipal.method import MunicipalMethod
from povo.demography.municipal.methods import METHODS
from povo.demography.municipal.retrace.estimate import retrace
from povo.demography.municipal.retrace.record import Record
from povo.demography.municipal.retrace.worksheet import RATIO, Line
from povo.demography.states.bands import TESTED_YEARS
from povo.schemas.problems import UsageError
from povo.schemas.states import STATES
from povo.schemas.tables import outputs
from povo.schemas.tables.backtest import INDICATOR_WEIGHTS
from povo.schemas.tables.local_assumptions import LOCAL_ASSUMPTIONS
from povo.schemas.tables.older_censuses import OLDER_CENSUSES
from povo.schemas.tables.territory import PLACES
from povo.schemas.text.language import Language, Wording, joined
from povo.tasks.explain import TEXTS
from povo.tasks.publish.official.fpm import fund_of
from povo.tasks.publish.official.lead import lead, lead_figures
from povo.tasks.publish.stored_run import StoredRun
from povo.tasks.readers.places import find_place

_WORKINGS = (
    outputs.BASE_COUNTS,
    outputs.BOUNDARY_MOVES,
    outputs.FITTED_TRENDS,
    outputs.FITTED_TOTALS,
    INDICATOR_WEIGHTS,
    LOCAL_ASSUMPTIONS,
    OLDER_CENSUSES,
    outputs.UNROUNDED,
    outputs.STATES,
)
_WIDTH, _INDENT = 100, "   "


def explanation(
    run: StoredRun, place: str, year: int | None, language: Language, width: int = _WIDTH
) -> list[str]:
    """The lines to print. `year` defaults to the published year nearest the edition's."""
    municipalities = run.read(outputs.MUNICIPALITIES)
    year = _published(year, municipalities["year"].unique().sort().to_list(), run)
    places = municipalities.filter(year=year)
    row = places.row(by_predicate=pl.col(CODE) == place_code(run, place), named=True)
    basis = run.manifest.basis
    record = Record(
        period=Period(basis.earlier_census, basis.later_census),
        census_adjustment=basis.census_adjustment,
        release_year=basis.release_year,
        **{table.name: run.read(table) for table in _WORKINGS},
    )
    names = dict(places[CODE, "municipality_name"].rows())
    writer = _Writer(run, TEXTS.wording(language), names, width)
    sheet = retrace(record, _method_that_ran(run), row[CODE], year)
    steps = [text for line in sheet.lines for text in writer.write(line)]
    return [*writer.opening(row), *steps, *writer.closing(row)]


def _method_that_ran(run: StoredRun) -> MunicipalMethod:
    """A run that recorded only the method asked for is left to that method's explanation."""
    name = run.manifest.basis.method or run.manifest.settings["method"]
    if name not in METHODS:
        raise UsageError(TEXTS("refusal.method", method=name))
    return METHODS[name]


def place_code(run: StoredRun, place: str) -> int:
    """A real place may be missing only because the run does not cover it."""
    try:
        return find_place(place, run.read(outputs.MUNICIPALITIES).unique(CODE))
    except UsageError as error:
        if run.manifest.sample:
            why = TEXTS("refusal.sample")
        elif states := run.manifest.settings["state"]:
            why = TEXTS("refusal.states", states=", ".join(states))
        else:
            raise
        raise UsageError(joined([why, error.text])) from None


def _published(year: int | None, years: list[int], run: StoredRun) -> int:
    if year is None:
        return headline_year(years, run.manifest.settings["edition"])
    if year not in years:
        raise UsageError(TEXTS("refusal.year", year=year, first=years[0], last=years[-1]))
    return year


class _Writer:
    def __init__(
        self, run: StoredRun, say: Wording, names: dict[int, str | None], width: int
    ) -> None:
        self.run, self.say, self.names, self.width = run, say, names, width
        self._steps = count(1)

    def opening(self, row: dict[str, Any]) -> list[str]:
        say, manifest = self.say, self.run.manifest
        figures = lead_figures(self.run.read, pl.DataFrame([row]), fund_of(manifest))
        facts = figures.row(0, named=True)
        paragraphs = [
            textwrap.wrap(text.in_language(say.language), self.width) for text in lead(facts)
        ]
        is_of_edition = row["year"] == facts["official_year"] == manifest.settings["edition"]
        title = "title_official" if is_of_edition and facts["kind"] == "estimate" else "title"
        return [
            say(title, place=self._label(row[CODE]), **facts),
            *(line for paragraph in paragraphs for line in ("", *paragraph)),
            "",
            say("steps", **row),
            say("run", run=manifest.run_id, edition=manifest.settings["edition"]),
            *([say("sample")] if manifest.sample else []),
            *([say("scenario", name=manifest.scenario)] if manifest.scenario else []),
        ]

    def write(self, line: Line) -> list[str]:
        text = self.say(line.key, **self._fields(line.fields))
        if line.kind == "step":
            return ["", f"{next(self._steps)}. {text}"]
        if line.value is None:
            return textwrap.wrap(
                text, self.width, initial_indent=_INDENT, subsequent_indent=_INDENT
            )
        # A sum of one number would only repeat its result.
        terms = (*line.terms, " = ") if len(line.terms) > 1 else ()
        sum_ = "".join(t if isinstance(t, str) else self._number(t) for t in (*terms, line.value))
        return [f"{_INDENT}{text}: {sum_}", *(f"{_INDENT}  ← {file}" for file in self._files(line))]

    def closing(self, row: dict[str, Any]) -> list[str]:
        """What the run has beside the figure."""
        keys = {CODE: row[CODE], "year": row["year"]}
        facts = [
            self.say(f"beside.{name}", **row)
            for name in ("urban", "lower", "total_lower")
            if row[name] is not None
        ]
        years_since = row["year"] - self.run.manifest.basis.later_census
        if row["total_lower"] is not None and years_since > TESTED_YEARS:
            facts.append(self.say("beside.extrapolated", years=TESTED_YEARS))
        for on_file in self.run.read(PLACES).filter("area_changed", municipality_code=row[CODE])[
            "change_on_file"
        ]:
            key = "beside.area_changed" if on_file else "beside.area_unexplained"
            facts.append(self.say(key, year=self.run.manifest.settings["edition"]))
        for release in self.run.read(outputs.COMPARISON).filter(**keys).iter_rows(named=True):
            facts.append(self.say("beside.official", **release))
        for order in self.run.read(outputs.COURT_ORDERS).filter(**keys).iter_rows(named=True):
            facts.append(
                self.say(f"beside.court{'_minimum' if order['is_minimum'] else ''}", **order)
            )
        return ["", *facts] if facts else []

    def _fields(self, fields: dict[str, Any]) -> dict[str, Any]:
        """A line's fields, with names for its codes."""
        named = {"code": "place", "from_code": "origin", "to_code": "destination"}
        words = {name: self._label(fields[code]) for code, name in named.items() if code in fields}
        if "code" in fields:
            words["state"] = STATES[state_of(int(fields["code"]))].name
        if "codes" in fields:
            words["places"] = self.say.listing([self._label(code) for code in fields["codes"]])
        words["projected"] = self.say(f"states.{self.run.manifest.settings['states']}")
        return fields | words

    def _files(self, line: Line) -> list[str]:
        basis = self.run.manifest.basis
        if line.key == "calibration.released":
            return basis.release_files
        if line.key == "line.projected":
            return basis.projection_files
        if line.key == "following.total" or line.key.startswith("local.assumed"):
            return [i.name for i in self.run.manifest.inputs if i.description == "scenario"]
        return [line.fields["file"]] if "file" in line.fields else []

    def _label(self, code: int) -> str:
        return place_label(code, self.names.get(code))

    def _number(self, value: float) -> str:
        """With as many decimals as it has."""
        decimals = next(n for n in range(RATIO + 1) if round(value, n) == value)
        return self.say.number(value, decimals)
