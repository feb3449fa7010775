"""From the adjusted censuses to a line through the official release."""

import polars as pl

from povo.demography.aibi import aibi, pace
from povo.demography.geography import CODE
from povo.demography.municipal.calibration import FURTHEST_CENSUS, LEAST_PACE
from povo.demography.municipal.retrace.record import Pair, Record
from povo.demography.municipal.retrace.worksheet import PEOPLE, RATIO, Figure, Worksheet


def calibrated(sheet: Worksheet, record: Record, code: int, adjusted: Pair, year: int) -> Pair:
    """The two bases, as `calibration.calibrate` finds them from the release of `year`."""
    sheet.step("calibration.step", code=code, year=year)
    state = record.of_state(code, "adjusted")
    lines = aibi(state[CODE, "state_code", "earlier", "later"], record.fitted_totals, record.period)
    expected = lines.filter(year=year).select(CODE, expected="population")
    state = state.join(expected, on=CODE, validate="1:1")
    row = state.row(by_predicate=pl.col(CODE) == code, named=True)
    total = sheet.given("calibration.total", record.total(code, year), year=year)
    level = _level(sheet, state, row["release_population"], row["expected"], total, year)

    earlier, later = adjusted
    p0, p1 = (Figure.of(float(state[census].sum())) for census in Pair._fields)
    through_both = Pair(later - (level - later) * (p1 - p0) / (total - p1), later)
    is_through_both = row["through_both"]
    if is_through_both is None:
        is_through_both = _guess_through_both(record, state, year, earlier, through_both.earlier)
    if is_through_both:
        sheet.note("calibration.through_both")
        sums = through_both
    else:
        straight = later + (later - earlier) * (total - p1) / (p1 - p0)
        sums = _scaled(sheet, adjusted, level, straight, row["expected"], year)
    stored = (row["earlier_base"], row["later_base"])
    return Pair._make(
        _balanced(sheet, sum_, base, census)
        for sum_, base, census in zip(sums, stored, record.period, strict=True)
    )


def _guess_through_both(
    record: Record, state: pl.DataFrame, year: int, census: Figure, on_line: Figure
) -> bool:
    """For a run that did not record it: the rule of `calibrate`, on the earlier `census`."""
    at = pace(state, record.fitted_totals, record.period).filter(year=year)["pace"].item()
    is_plausible = census.value / FURTHEST_CENSUS <= on_line.value <= census.value * FURTHEST_CENSUS
    return bool(record.census_adjustment == "uniform" and at >= LEAST_PACE and is_plausible)


def _scaled(
    sheet: Worksheet, adjusted: Pair, level: Figure, straight: Figure, expected: float, year: int
) -> Pair:
    """Both censuses, in the ratio of the release to what they alone would give."""
    sheet.note("calibration.scaled")
    if straight.is_close(expected):
        alone = sheet.work("calibration.expected", straight, year=year)
    else:
        alone = sheet.given("calibration.expected_limited", expected, year=year)
    if not alone.value:
        return Pair(level, level)
    ratio = sheet.work("calibration.ratio", level / alone, RATIO)
    return Pair(adjusted.earlier * ratio, adjusted.later * ratio)


def _level(
    sheet: Worksheet,
    state: pl.DataFrame,
    released: int | None,
    expected: float,
    total: Figure,
    year: int,
) -> Figure:
    """The place's figure in the release, scaled if the release does not add up to the state."""
    if released is None:
        level = sheet.given("calibration.not_released", expected, year=year)
    else:
        level = sheet.given("calibration.released", released, year=year)
    figures = state.select(pl.coalesce("release_population", "expected").sum()).item()
    if total.is_close(figures):
        return level
    summed = sheet.given("calibration.summed", figures)
    return sheet.work("calibration.level", level * total / summed)


def _balanced(sheet: Worksheet, sum_: Figure, base: float, year: int) -> Figure:
    """Each line is moved on its own, and then all are tilted so that they add up to the state."""
    if round(base - sum_.value, PEOPLE):
        sum_ += sheet.given("calibration.balance", base - sum_.value, year=year)
    return sheet.work("calibration.base", sum_, year=year)
