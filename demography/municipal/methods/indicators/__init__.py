"""`indicators`: births, votes and the like, with weights learnt between earlier censuses.

A form of ratio correlation (Schmitt and Crosetti 1954), in logs. `maps` puts the indicators on the
censuses' map, `terms` turns them into each place's terms, and `model` weighs those.
`docs/backtest.md` has the evidence.
"""

from dataclasses import replace

import polars as pl

from povo.demography.geography import CODE
from povo.demography.maps.territory import locations
from povo.demography.municipal import intervals
from povo.demography.municipal.bases import Bases
from povo.demography.municipal.method import Caution, SharedOut
from povo.demography.municipal.methods import aibi, trend
from povo.demography.municipal.methods.indicators import model
from povo.demography.municipal.methods.indicators.maps import on_census_map
from povo.demography.municipal.methods.indicators.terms import WINDOW, Traits, term_name
from povo.demography.municipal.retrace.record import Pair, Record
from povo.demography.municipal.retrace.worksheet import RATIO, Figure, Worksheet
from povo.schemas.edition import Edition
from povo.schemas.tables.backtest import INDICATOR_WEIGHTS


def share_out(edition: Edition, bases: Bases) -> SharedOut:
    """It leaves `trend` at the later census. With nothing to learn from, it stays with it."""
    period = bases.period
    indicators = on_census_map(edition.indicators, edition.census_counts, bases.counts, bases.moves)
    traits = Traits(locations(edition.meshes), edition.municipal_ages)
    training = model.gather(bases.counts, period, indicators, traits)
    if training is None:
        why = Caution("no_indicators", {"year": period.later, "places": model.FEWEST_PLACES})
        return replace(trend.share_out(edition, bases), fell_back_on="trend", cautions=[why])

    weights = model.learn(training)
    rates = model.yearly_rates(training, weights)
    trend_rates = trend.rates(bases.adjusted, period)
    by_trend = trend.at_rates(trend_rates, bases.totals, period)
    return SharedOut(
        populations=model.carry_forward(by_trend, period, rates),
        past_errors=intervals.earlier_errors(training.past_periods, model.held_out(training)),
        workings=trend_rates.select(CODE, *trend.PARTS).join(rates, on=CODE, validate="1:1"),
        weights=pl.DataFrame(list(weights.items()), INDICATOR_WEIGHTS.dtypes, orient="row"),
        cautions=_cautions(edition, bases, training),
    )


def _cautions(edition: Edition, bases: Bases, training: model.TrainingData) -> list[Caution]:
    cautions = []
    if unused := set(edition.indicators["indicator"].unique()) - set(training.last_years):
        cautions.append(Caution("unused_indicators", {"names": ", ".join(sorted(unused))}))
    last_year = pl.col("indicator").replace_strict(training.last_years, default=None)
    latest = edition.indicators.filter(pl.col("year") >= last_year - WINDOW)
    if bare := training.bases.join(latest, on=CODE, how="anti")[CODE].to_list():
        cautions.append(Caution("without_indicators", codes=bare))
    if (bases.totals["year"] > training.reach).any():
        cautions.append(Caution("past_indicators", {"year": training.reach}))
    return cautions


def explain(
    sheet: Worksheet, record: Record, code: int, year: int, adjusted: Pair
) -> Figure | None:
    # A run with no weights fell back, and is too old to have recorded that.
    if year <= record.period.later or record.indicator_weights.is_empty():
        return _without_indicators(sheet, record, code, year, adjusted)
    sheet.step("indicators.step")
    sheet.note("indicators.about", year=record.period.later)
    for term, weight in record.indicator_weights.iter_rows():
        sheet.given("indicators.weight", weight, model.WEIGHT_DECIMALS, term=term_name(term))
    if record.fitted(code)["indicator_rate"] is None:
        sheet.note("indicators.no_rate")
        return None
    return _at_its_rate(sheet, record, code, year, adjusted.later)


def _at_its_rate(sheet: Worksheet, record: Record, code: int, year: int, later: Figure) -> Figure:
    census, row = record.period.later, record.fitted(code)
    state = _carried_state(record, code, year)
    reach = max(min(row["indicator_reach"], year), census)
    rate = sheet.given("indicators.rate", row["indicator_rate"], RATIO)
    growth = rate * Figure.of(reach - census)
    if year > reach:
        whole = state.filter(pl.col(CODE) == code)["growth"].item()
        since_reach = whole - row["indicator_rate"] * (reach - census)
        growth += sheet.given("indicators.past_reach", since_reach, RATIO, year=reach)
    own = sheet.work("trend.carried", later * growth.exp(), year=year)

    sheet.step("line.total_step")
    total = sheet.given("line.projected", record.total(code, year), code=code, year=year)
    summed = sheet.given("trend.summed", float((state["later"] * state["growth"].exp()).sum()))
    return sheet.work("limit.estimate", own * total / summed)


def _carried_state(record: Record, code: int, year: int) -> pl.DataFrame:
    """Each place of the state, with its `later` census and the log of its `growth` to `year`."""
    period, state = record.period, record.of_state(code, "adjusted")
    totals = record.fitted_totals.filter(pl.col("year").is_between(period.later, year))
    rates = state.select(CODE, "later", "indicator_rate", "indicator_reach")
    growth = (pl.last("carried") / pl.first("carried")).log().fill_nan(0)
    return (
        model.carried(trend.at_rates(state, totals, period), period, rates)
        .group_by(CODE, maintain_order=True)
        .agg(pl.first("later"), growth=growth)
    )


def _without_indicators(
    sheet: Worksheet, record: Record, code: int, year: int, adjusted: Pair
) -> Figure:
    if record.has_trend_rates:
        return trend.explain(sheet, record, code, year, adjusted)
    # A run from before there was a `trend` took AiBi's line.
    if record.indicator_weights.is_empty():
        return aibi.explain(sheet, record, code, year, adjusted)
    return aibi.along_line(sheet, record, code, year, adjusted, record.of_state(code, "adjusted"))
