"""The whole path from the census counts to a published figure, in the run's own order."""

import math
from functools import partial

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.municipal.method import MunicipalMethod
from povo.demography.municipal.retrace import censuses
from povo.demography.municipal.retrace.boundaries import Lineage
from povo.demography.municipal.retrace.older_years import between_older_censuses
from povo.demography.municipal.retrace.record import Record
from povo.demography.municipal.retrace.scenario import under_scenario
from povo.demography.municipal.retrace.worksheet import ONE, RATIO, Figure, Worksheet
from povo.demography.rounding import apportion

# Past this, more than the printed decimals keeps the sums from the run's own figure.
_DISAGREEMENT = 1.0
# A state's sum that is nearer than this to its total prints as that total.
_HALF_A_HUNDREDTH = 0.005
# `apportion` rounds its quotas to this many decimals.
_QUOTA_DECIMALS = 6


def retrace(record: Record, method: MunicipalMethod, code: int, year: int) -> Worksheet:
    """`method` is the one that made the run's figures."""
    sheet = Worksheet()
    published = record.unrounded.filter(state_of() == state_of(code), year=year)
    baseline = published.with_columns(estimate=pl.coalesce("baseline_estimate", "estimate"))
    estimate = _in_baseline(sheet, record, method, baseline, code, year)
    if published["baseline_estimate"].count():
        estimate = under_scenario(sheet, record, published, code, estimate)
    _rounding(sheet, record, published, code, estimate)
    return sheet


def _in_baseline(
    sheet: Worksheet,
    record: Record,
    method: MunicipalMethod,
    state: pl.DataFrame,
    code: int,
    year: int,
) -> Figure:
    """The method's figure for each place that its people were in, and then the later changes."""
    lineage = Lineage.of(code, record.boundary_moves.filter(~pl.col("in_release")))
    sources = lineage.sources(record.codes("base"))
    is_within = lineage.is_within(record.states)
    shown = sources if is_within else [source for source in sources if source == code]
    figures = {
        source: figure
        for source in shown
        if (figure := _on_fitted_map(sheet, record, method, source, year)) is not None
    }
    if lineage.days:
        sheet.step("moves.step", code=code)
        lineage.write_shares(sheet)
    if not is_within:
        sheet.note("moves.other_state")
    if not is_within or len(figures) < len(sources):
        stored = state.filter(pl.col(CODE) == code)["estimate"].item()
        return sheet.given("moves.estimate", stored, code=code, year=year)
    moved = lineage.follow(sheet, figures, "moves.estimate", year) if sources else None
    return _with_newcomers(sheet, record, state, code, moved)


def _on_fitted_map(
    sheet: Worksheet, record: Record, method: MunicipalMethod, code: int, year: int
) -> Figure | None:
    if year < record.period.earlier:
        by_method = partial(_on_fitted_map, sheet, record, method, code)
        return between_older_censuses(sheet, record, code, year, by_method)
    adjusted = censuses.adjusted(sheet, record, code, censuses.counts(sheet, record, code))
    estimate = method.explain(sheet, record, code, year, adjusted)
    return None if estimate is None else _on_release_map(sheet, record, code, year, estimate)


def _on_release_map(
    sheet: Worksheet, record: Record, code: int, year: int, estimate: Figure
) -> Figure:
    """As `release_map` goes. A state that it left alone has no `map_scale`."""
    state = record.fitted_totals.filter(state_code=state_of(code), year=year)
    if (scale := state["map_scale"].item()) is None:
        return estimate
    row, release_year = record.fitted(code), record.release_year
    sheet.step("release_map.step", year=release_year)
    if row["map_factor"] is not None:
        sheet.note("release_map.about")
        released = sheet.given("calibration.released", row["release_population"], year=release_year)
        line = sheet.given(
            "calibration.expected", released.value / row["map_factor"], year=release_year
        )
        estimate *= sheet.work("calibration.ratio", released / line, RATIO)
    return sheet.work("limit.estimate", estimate * sheet.given("release_map.scale", scale, RATIO))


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
    if not Figure.of(summed).is_close(row["total"], _HALF_A_HUNDREDTH):
        after_moves = sheet.given("rounding.summed", summed)
        total = sheet.given("rounding.total", row["total"])
        sheet.work("rounding.scaled", estimate * total / after_moves)
    quotas = (state["estimate"] / summed * row["total"]).round(_QUOTA_DECIMALS)
    quota = quotas.filter(state[CODE] == code).item()
    whole = math.floor(quota)
    sheet.note(
        "rounding.about",
        total=row["total"],
        left=row["total"] - int(quotas.floor().sum()),
        rank=(quotas % 1 > quota % 1).sum() + 1,
    )
    sheet.work("rounding.population", Figure.of(whole) + Figure.of(row["people"] - whole))
