"""A year before the earlier base census, as `older_censuses` goes."""

from collections.abc import Callable

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.municipal.retrace.record import Record
from povo.demography.municipal.retrace.worksheet import ONE, RATIO, Figure, Worksheet
from povo.demography.older_censuses import carried_shares


def between_older_censuses(
    sheet: Worksheet, record: Record, code: int, year: int, by_method: Callable[[int], object]
) -> Figure:
    """`by_method` writes the method's own sums for a year."""
    anchors = record.older_censuses.with_columns(state_of(), population="anchor")
    state = anchors.filter(state_code=state_of(code))
    carried = carried_shares(state, record.fitted_totals.filter(year=year))
    row = carried.row(by_predicate=pl.col(CODE) == code, named=True)
    start, end = row["start"], row["end"]

    first = last = _share(sheet, record, state.filter(year=start), code)
    if year > start:
        if end == record.period.earlier:
            by_method(end)
        last = _share(sheet, record, state.filter(year=end), code)
    sheet.step("older.step", code=code, year=year)
    share = first
    if year > start:
        sheet.note("older.about")
        years = Figure.of(year - start) / Figure.of(end - start)
        gone = sheet.work("older.gone", years, RATIO, start=start, end=end)
        if first.value and last.value:
            moved = first * ((last / first).log() * gone).exp()
        else:
            moved = first * (ONE - gone) + last * gone
        own = sheet.work("older.carried", moved, RATIO, year=year)
        summed = sheet.given("older.summed", float(carried["share"].sum()), RATIO)
        share = own / summed
    total = sheet.given("line.projected", record.total(code, year), code=code, year=year)
    return sheet.work("older.estimate", share * total)


def _share(sheet: Worksheet, record: Record, census: pl.DataFrame, code: int) -> Figure:
    """The place's share of its state at one census."""
    row = census.row(by_predicate=pl.col(CODE) == code, named=True)
    year = row["year"]
    sheet.step("older.census_step", code=code, year=year)
    if year == record.period.earlier:
        anchor = sheet.given("older.by_method", row["anchor"], year=year)
    else:
        if row["own_count"] is not None:
            sheet.given("older.own_count", row["own_count"], year=year)
        anchor = sheet.given("older.restated", row["restated"], year=year)
        if row["anchor"] != row["restated"]:
            factor = row["anchor"] / row["restated"]
            raised = anchor * sheet.given("adjustment.own_factor", factor, RATIO, year=year)
            anchor = sheet.work("adjustment.adjusted", raised, year=year)
    summed = sheet.given("line.summed", float(census["anchor"].sum()), year=year)
    return sheet.work("limit.census_share", anchor / summed, RATIO, year=year)
