"""From the adjusted censuses to the estimate, as `damped_trend` goes."""

from typing import Any

import polars as pl

from povo.demography.municipal.damped_trend import FASTEST, PARTS, carried_on
from povo.demography.municipal.retrace.record import Pair, Record
from povo.demography.municipal.retrace.worksheet import ONE, RATIO, Figure, Worksheet


def along_trend(sheet: Worksheet, record: Record, code: int, year: int, bases: Pair) -> Figure:
    period, row = record.period, record.fitted(code)
    state = record.of_state(code, "adjusted")
    sheet.step("trend.step", code=code)
    if year < period.later:
        sheet.note("trend.between")
        back = Figure.of(year - period.later) / Figure.of(period.later - period.earlier)
        if bases.earlier.value and bases.later.value:
            carried = bases.later * ((bases.later / bases.earlier).log() * back).exp()
        else:
            carried = bases.later + back * (bases.later - bases.earlier)
    else:
        carried = bases.later * _growth(sheet, record, row, year, bases, state).exp()
    own = sheet.work("trend.carried", carried, year=year)
    sheet.step("line.total_step")
    total = sheet.given("line.projected", record.total(code, year), code=code, year=year)
    summed = sheet.given(
        "trend.summed", float(state.with_columns(year=year).select(carried_on(period).sum()).item())
    )
    return sheet.work("limit.estimate", own * total / summed)


def _growth(
    sheet: Worksheet,
    record: Record,
    row: dict[str, Any],
    year: int,
    bases: Pair,
    state: pl.DataFrame,
) -> Figure:
    period = record.period
    whole = row["size_rate"] + row["own_rate"]
    if abs(whole) < FASTEST - 1e-9 and bases.earlier.value and bases.later.value:
        s0, s1 = (
            sheet.work(
                "limit.census_share",
                base / sheet.given("line.summed", float(state[name].sum()), year=census),
                RATIO,
                year=census,
            )
            for base, (name, census) in zip(bases, period._asdict().items(), strict=True)
        )
        rate = sheet.work(
            "trend.rate", (s1 / s0).log() / Figure.of(period.later - period.earlier), RATIO
        )
    else:
        rate = sheet.given("trend.limited_rate", whole, RATIO)
    of_size = sheet.given("trend.size_rate", row["size_rate"], RATIO)
    own = sheet.work("trend.own_rate", rate - of_size, RATIO)
    terms = []
    for part, (weight, damping) in zip((of_size, own), PARTS.values(), strict=True):
        phi, ahead = Figure.of(damping), Figure.of(year - period.later)
        years = phi * (ONE - (ahead * phi.log()).exp()) / (ONE - phi)
        terms.append(
            Figure.of(weight) * part * sheet.work("trend.years", years, RATIO, damping=damping)
        )
    return sheet.work("trend.growth", terms[0] + terms[1], RATIO)
