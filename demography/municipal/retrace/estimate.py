"""The whole path from the census counts to a published figure, in the run's own order."""

import math

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.municipal.indicators.terms import term_name
from povo.demography.municipal.retrace import censuses, line
from povo.demography.municipal.retrace.boundaries import Lineage
from povo.demography.municipal.retrace.calibration import calibrated
from povo.demography.municipal.retrace.record import Record
from povo.demography.municipal.retrace.trend import along_trend
from povo.demography.municipal.retrace.worksheet import ONE, RATIO, Figure, Worksheet
from povo.demography.rounding import apportion

# Past this, more than the printed decimals keeps the sums from the run's own figure.
_DISAGREEMENT = 1.0


def retrace(record: Record, code: int, year: int) -> Worksheet:
    sheet = Worksheet()
    published = record.unrounded.filter(state_of() == state_of(code), year=year)
    state = published.with_columns(estimate=pl.coalesce("baseline_estimate", "estimate"))
    stored = state.filter(pl.col(CODE) == code)["estimate"].item()
    lineage = Lineage.of(code, record.boundary_moves.filter(~pl.col("in_release")))
    if record.indicator_weights.height and year > record.period.later:
        estimate = _by_indicators(sheet, record, lineage, stored)
    elif lineage.is_within(record.states):
        estimate = _with_newcomers(sheet, record, state, code, _moved(sheet, record, lineage, year))
    else:
        if code in record.codes("base"):
            _on_fitted_map(sheet, record, code, year)
        sheet.step("moves.step", code=code)
        lineage.write_shares(sheet)
        sheet.note("moves.other_state")
        estimate = sheet.given("moves.estimate", stored, code=code, year=year)
    if published["baseline_estimate"].count():
        estimate = _under_scenario(sheet, published, code, estimate)
    _rounding(sheet, record, published, code, estimate)
    return sheet


def _on_fitted_map(sheet: Worksheet, record: Record, code: int, year: int) -> Figure:
    bases = censuses.adjusted(sheet, record, code, censuses.counts(sheet, record, code))
    if record.fitted(code)["own_rate"] is not None:
        return along_trend(sheet, record, code, year, bases)
    state = record.of_state(code, "adjusted")
    # The indicator method starts from the censuses, whatever the release says.
    if record.release_year is not None and record.indicator_weights.is_empty():
        bases = calibrated(sheet, record, code, bases, record.release_year)
        state = record.of_state(code, "base")
    if year >= record.period.later:
        bases = line.grouped(sheet, record, code, bases)
        state = state.with_columns(earlier=pl.coalesce("earlier_grouped", "earlier"))
    return line.along_line(sheet, record, code, year, bases, state)


def _moved(sheet: Worksheet, record: Record, lineage: Lineage, year: int) -> Figure | None:
    """The estimate after the changes that came later than the lines; None if it has no line."""
    sources = {
        source: _on_fitted_map(sheet, record, source, year)
        for source in lineage.sources(record.codes("base"))
    }
    if not lineage.days:
        return sources.get(lineage.code)
    sheet.step("moves.step", code=lineage.code)
    lineage.write_shares(sheet)
    return lineage.follow(sheet, sources, "moves.estimate", year)


def _with_newcomers(
    sheet: Worksheet, record: Record, state: pl.DataFrame, code: int, estimate: Figure | None
) -> Figure:
    """A place known only from a release has a share of the state, which all the others give."""
    explained = record.codes("base") | set(record.boundary_moves["to_code"])
    newcomers = state.filter(~pl.col(CODE).is_in(explained))
    summed = float(state["estimate"].sum())
    if estimate is None:
        sheet.step("newcomer.step", code=code)
        own = newcomers.filter(pl.col(CODE) == code)["estimate"].item()
        share = sheet.given("newcomer.share", own / summed, RATIO)
        total = sheet.given("line.projected", summed, code=code, year=state["year"][0])
        return sheet.work("newcomer.estimate", share * total)
    if newcomers.is_empty():
        return estimate
    sheet.step("newcomer.room_step")
    taken = float(newcomers["estimate"].sum()) / summed
    share = sheet.given("newcomer.taken", taken, RATIO, codes=newcomers[CODE].to_list())
    return sheet.work("newcomer.estimate", estimate * (ONE - share))


def _by_indicators(sheet: Worksheet, record: Record, lineage: Lineage, stored: float) -> Figure:
    """The regression's terms are not kept with a run, so only its two ends can be shown."""
    for source in lineage.sources(record.codes("base")):
        censuses.adjusted(sheet, record, source, censuses.counts(sheet, record, source))
    if lineage.days:
        sheet.step("moves.step", code=lineage.code)
        lineage.write_shares(sheet)
    sheet.step("indicators.step")
    sheet.note("indicators.about", year=record.period.later)
    for term, weight in record.indicator_weights.iter_rows():
        sheet.given("indicators.weight", weight, 4, term=term_name(term))
    return sheet.given("indicators.estimate", stored)


def _under_scenario(sheet: Worksheet, state: pl.DataFrame, code: int, baseline: Figure) -> Figure:
    """The place keeps the share of its state that it has in the baseline."""
    sheet.step("following.step")
    sheet.note("following.about")
    fields = {"code": code, "year": state["year"][0]}
    before = sheet.given("following.baseline", float(state["baseline_estimate"].sum()), **fields)
    after = sheet.given("following.total", float(state["estimate"].sum()), **fields)
    return sheet.work("following.estimate", baseline * after / before)


def _rounding(
    sheet: Worksheet, record: Record, state: pl.DataFrame, code: int, estimate: Figure
) -> None:
    """The whole part, and one more person for the state's largest fractions."""
    sheet.step("rounding.step")
    published = record.states.select("state_code", "year", total="population")
    state = state.with_columns(state_of(), people="estimate").join(
        published, ["state_code", "year"], validate="m:1"
    )
    row = apportion(state, "people", "total", ["year"], [CODE]).row(
        by_predicate=pl.col(CODE) == code, named=True
    )
    if not estimate.is_close(row["estimate"], _DISAGREEMENT):
        sheet.note("rounding.disagrees")
    if estimate.value != Figure.of(row["estimate"]).value:
        estimate = sheet.given("rounding.exact", row["estimate"])
    summed = float(state["estimate"].sum())
    if not Figure.of(summed).is_close(row["total"], within=0.005):
        after_moves = sheet.given("rounding.summed", summed)
        total = sheet.given("rounding.total", row["total"])
        sheet.work("rounding.scaled", estimate * total / after_moves)
    quotas = (state["estimate"] / summed * row["total"]).round(6)
    quota = quotas.filter(state[CODE] == code).item()
    whole = math.floor(quota)
    sheet.note(
        "rounding.about",
        total=row["total"],
        left=row["total"] - int(quotas.floor().sum()),
        rank=(quotas % 1 > quota % 1).sum() + 1,
    )
    sheet.work("rounding.population", Figure.of(whole) + Figure.of(row["people"] - whole))
