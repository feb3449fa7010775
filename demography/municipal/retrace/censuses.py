"""From the counts in the files to the adjusted censuses."""

import polars as pl

from povo.demography.geography import CODE
from povo.demography.municipal.retrace.boundaries import Lineage
from povo.demography.municipal.retrace.record import Pair, Record
from povo.demography.municipal.retrace.worksheet import RATIO, Figure, Worksheet


def counts(sheet: Worksheet, record: Record, code: int) -> Pair:
    """The two counts on the map that the lines were fitted on."""
    lineage = Lineage.of(code, record.boundary_moves.filter("in_release"))
    if not lineage.days:
        return _restated(sheet, record, code)
    if not lineage.is_within(record.states):
        sheet.step("moves.step", code=code)
        lineage.write_shares(sheet)
        sheet.note("moves.other_state")
        row, (earlier, later) = record.fitted(code), record.period
        return Pair(
            sheet.given("moves.count", row["earlier_count"], code=code, year=earlier),
            sheet.given("moves.count", row["later_count"], code=code, year=later),
        )
    sources = {
        source: _restated(sheet, record, source)
        for source in lineage.sources(record.codes("restated"))
    }
    sheet.step("moves.step", code=code)
    lineage.write_shares(sheet)
    return Pair._make(
        lineage.follow(sheet, {s: pair[census] for s, pair in sources.items()}, "moves.count", year)
        for census, year in enumerate(record.period)
    )


def _restated(sheet: Worksheet, record: Record, code: int) -> Pair:
    """The counts as the files give them, and then on the censuses' newest map."""
    sheet.step("counts.step", code=code)
    given = record.base_counts.filter(pl.col(CODE) == code).sort("year", "boundary_year")
    changed = pl.col("population").ne_missing(pl.col("population").shift()).over("year")
    for row in given.filter(changed).iter_rows(named=True):
        sheet.given("counts.given", row["population"], **row)
    row, (earlier, later) = record.fitted(code), record.period
    return Pair(
        _on_newest_map(sheet, given, earlier, later, row["earlier_restated"]),
        _on_newest_map(sheet, given, later, earlier, row["later_restated"]),
    )


def _on_newest_map(
    sheet: Worksheet, given: pl.DataFrame, year: int, other_year: int, restated: float
) -> Figure:
    """A census that the files do not restate follows the other one in the same ratio."""
    own, other = (
        dict(given.filter(year=census)["boundary_year", "population"].rows())
        for census in (year, other_year)
    )
    if own:
        count = Figure.of(own[max(own)])
        if count.is_close(restated):
            return count
        if since := [people for boundary, people in other.items() if boundary >= max(own)]:
            followed = count * Figure.of(since[-1]) / Figure.of(since[0])
            if followed.is_close(restated):
                return sheet.work("counts.followed", followed, year=year, other=other_year)
    return sheet.given("counts.carried", restated, year=year)


def adjusted(sheet: Worksheet, record: Record, code: int, counted: Pair) -> Pair:
    """The counts, scaled so that the state's add up to its total in each census year."""
    sheet.step("adjustment.step", code=code)
    sheet.note(f"adjustment.{record.census_adjustment}")
    if record.census_adjustment == "none":
        return counted
    row, state = record.fitted(code), record.of_state(code, "adjusted")
    figures = []
    for (census, year), count in zip(record.period._asdict().items(), counted, strict=True):
        total = sheet.given("adjustment.total", float(state[census].sum()), year=year)
        summed = sheet.given("adjustment.summed", float(state[f"{census}_count"].sum()), year=year)
        factor = sheet.work("adjustment.state_factor", total / summed, RATIO, year=year)
        result, exact_count = row[f"{census}_adjusted"], row[f"{census}_count"]
        if exact_count and not (count * factor).is_close(result):
            factor = sheet.given("adjustment.own_factor", result / exact_count, RATIO, year=year)
        figures.append(sheet.work("adjustment.adjusted", count * factor, year=year))
    return Pair(*figures)
