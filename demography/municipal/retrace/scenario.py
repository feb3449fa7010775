"""From a place's figure in the baseline to its figure in a scenario."""

import polars as pl

from povo.demography.geography import CODE, state_of
from povo.demography.municipal.local_assumptions import held
from povo.demography.municipal.retrace.record import Record
from povo.demography.municipal.retrace.worksheet import Figure, Worksheet


def under_scenario(
    sheet: Worksheet, record: Record, state: pl.DataFrame, code: int, estimate: Figure
) -> Figure:
    """`state` has the rows of `unrounded` for the place's state, in one year."""
    year = state["year"][0]
    steps = record.local_assumptions.filter(state_of() == state_of(code), year=year)
    before, after = float(state["baseline_estimate"].sum()), float(state["estimate"].sum())
    if steps.is_empty() or not Figure.of(before).is_close(after):
        sheet.step("following.step")
        sheet.note("following.about")
        baseline = sheet.given("following.baseline", before, code=code, year=year)
        total = sheet.given("following.total", after, code=code, year=year)
        estimate = sheet.work("following.estimate", estimate * total / baseline)
    if steps.is_empty():
        return estimate
    if code in steps[CODE]:
        return _held(sheet, steps.filter(municipality_code=code).sort("step"))

    others = state.join(steps, CODE, "anti")["baseline_estimate"]
    sheet.step("local.room_step")
    sheet.note("local.room_about", codes=steps[CODE].unique().sort().to_list())
    total = sheet.given("following.total", after, code=code, year=year)
    taken = sheet.given("local.taken", float(held(steps)["held"].sum()))
    free = sheet.given("local.free", float(others.sum()) * after / before)
    return sheet.work("following.estimate", estimate * (total - taken) / free)


def _held(sheet: Worksheet, steps: pl.DataFrame) -> Figure:
    sheet.step("local.step", code=steps[CODE][0])
    people = sheet.given("local.before", steps["before"][0])
    for row in steps.iter_rows(named=True):
        assumed = sheet.given(
            f"local.assumed.{row['kind']}", row["assumed"], year=row["year"], block=row["block"]
        )
        change = assumed if row["kind"] == "add" else sheet.work("local.change", assumed - people)
        people = sheet.work("local.after", people + change)
    return people
