from datetime import date

import numpy as np
import polars as pl
import pytest

from povo.demography.aibi import Period, aibi, as_bases
from povo.demography.geography import CODE, state_of
from povo.demography.municipal.methods.indicators import model
from povo.demography.municipal.methods.indicators.maps import on_census_map
from povo.demography.municipal.methods.indicators.terms import Traits, terms
from povo.demography.municipal.regression import non_negative, robust_fit
from povo.demography.shares import state_sums

PERIOD = Period(2000, 2010)
CODES = np.array([state * 100_000 + n for state in (23, 31, 42) for n in range(100)])


@pytest.fixture(scope="module")
def truth():
    """Growth is drawn afresh each decade, so only an indicator can tell it."""
    rng = np.random.default_rng(1)
    rates = rng.normal(0.01, 0.01, (3, len(CODES))).repeat(10, axis=0)
    people = rng.lognormal(10, 0.8, len(CODES)) * np.exp(rates.cumsum(axis=0))
    rows = (
        pl.DataFrame({CODE: CODES, "year": 1991 + t, "population": row})
        for t, row in enumerate(people)
    )
    return pl.concat(rows).with_columns(state_of())


@pytest.fixture(scope="module")
def counts(truth):
    return truth.filter(pl.col("year").is_in([1991, 2000, 2010]))


def indicator(truth, name="pupils"):
    rows = truth.filter(pl.col("year") < 2020)
    return rows.select(CODE, "year", indicator=pl.lit(name), value=pl.col("population") / 5)


def estimate(counts, indicators, totals):
    training = model.gather(counts, PERIOD, indicators)
    trend = aibi(as_bases(counts, PERIOD), totals, PERIOD)
    return trend, model.carry_forward(
        trend, PERIOD, model.yearly_rates(training, model.learn(training))
    )


def test_a_users_own_indicator_is_learnt_and_noise_is_not(truth, counts):
    noise = indicator(truth, "noise")
    noise = noise.with_columns(
        pl.col("value").first().over(CODE) * np.random.default_rng(2).lognormal(0, 0.2, len(noise))
    )
    indicators = pl.concat([indicator(truth), noise])
    weights = model.learn(model.gather(counts, PERIOD, indicators))
    assert weights["pupils level"] + weights["pupils change"] > 0.9
    assert weights["noise level"] + weights["noise change"] < 0.05

    by_trend, by_indicators = (
        (rows.filter(year=2020)["population"] / truth.filter(year=2020)["population"] - 1).abs()
        for rows in estimate(counts, indicators, state_sums(truth))
    )
    assert by_trend.mean() > 0.09
    assert by_indicators.mean() < 0.025


def test_past_the_indicators_each_place_passes_to_its_trend_and_states_add_up(truth, counts):
    totals = state_sums(truth)
    trend, found = estimate(counts, indicator(truth).filter(pl.col("year") <= 2014), totals)
    assert np.allclose(state_sums(found)["population"], totals["population"])
    ratio = found.with_columns(ratio=pl.col("population") / trend["population"])
    assert np.allclose(ratio.filter(pl.col("year") <= 2010)["ratio"], 1)

    def in_ceara(year):
        ratios = ratio.filter(year=year, state_code=23)["ratio"]
        return ratios / ratios[0]

    gaps = [
        np.log(in_ceara(year) / in_ceara(year - 1)).abs().sum() for year in (2014, 2015, 2016, 2020)
    ]
    assert gaps[1] == pytest.approx(gaps[0], rel=0.05)
    assert np.array(gaps[2:]) / gaps[1] == pytest.approx([0.8, 0.8**5], rel=0.1)


def test_an_earlier_period_never_sees_more_years_than_the_present(truth, counts):
    indicators = indicator(truth).filter(pl.col("year") <= 2014)
    without_late_years = indicators.filter(~pl.col("year").is_between(2005, 2007))
    assert model.learn(model.gather(counts, PERIOD, indicators)) == model.learn(
        model.gather(counts, PERIOD, without_late_years)
    )


@pytest.mark.parametrize("years", [range(2011, 2020), range(1991, 2005), range(0)])
def test_an_indicator_must_cover_both_the_present_and_an_earlier_period(truth, counts, years):
    indicators = indicator(truth).filter(pl.col("year").is_in(years))
    assert model.gather(counts, PERIOD, indicators) is None


def test_held_out_estimates_owe_nothing_to_their_own_states_outcome(truth, counts):
    in_ceara = (pl.col("state_code") == 23) & (pl.col("year") == 2010)
    people = pl.col("population")
    swapped = counts.with_columns(
        population=pl.when(in_ceara).then(people.reverse().over(in_ceara)).otherwise(people)
    )
    (before,), (after,) = (
        model.held_out(model.gather(rows, PERIOD, indicator(truth))) for rows in (counts, swapped)
    )
    assert np.allclose(before[:100], after[:100])
    assert not np.allclose(before[100:], after[100:])


def level(counts, indicators):
    found = terms(as_bases(counts, PERIOD), PERIOD, indicators, {"pupils": 2019}, 10, Traits())
    return found["pupils level"]


def test_a_missing_row_is_not_a_zero(truth, counts):
    whole = indicator(truth)
    gap = whole.filter((pl.col(CODE) != CODES[0]) | (pl.col("year") != 2018))
    assert level(counts, gap)[0] == pytest.approx(level(counts, whole)[0], abs=2e-4)
    assert level(counts, whole.filter(pl.col(CODE) != CODES[0]))[0] == 0


def test_what_moves_a_whole_state_or_size_drops_out(truth, counts):
    whole = indicator(truth)
    size = counts.filter(year=2010).select(CODE, size="population")
    coverage = pl.when(state_of() == 23).then(2).otherwise(1) * pl.col("size") ** 0.05
    moved = whole.join(size, on=CODE).with_columns(pl.col("value") * coverage)
    assert np.allclose(level(counts, moved), level(counts, whole), atol=3e-4)


def test_small_counts_are_trusted_less(truth, counts):
    many = indicator(truth)
    few = many.with_columns(pl.col("value") / 200)
    kept = np.abs(level(counts, few)).sum() / np.abs(level(counts, many)).sum()
    assert 0.2 < kept < 0.6


def test_indicators_follow_restated_and_dated_boundaries():
    a, b, new = 2300010, 2300020, 2300030
    given = pl.DataFrame(
        [(a, 2000, 2000, 100), (b, 2000, 2000, 100), (a, 2010, 2010, 90), (b, 2010, 2010, 150)],
        [CODE, "year", "boundary_year", "population"],
        orient="row",
    )
    counts = given.with_columns(population=pl.Series([80.0, 120, 90, 150]))
    moves = pl.DataFrame(
        {"effective_date": date(2013, 1, 1), "from_code": b, "to_code": new, "share": 0.5}
    )
    years = pl.DataFrame({"year": [2004, 2005, 2012, 2013]})
    indicators = pl.DataFrame({"indicator": "x", CODE: [a, b], "value": 10.0})
    found = on_census_map(indicators.join(years, how="cross"), given, counts, moves)
    assert found["value"].to_list() == [8, 10, 10, 10, 12, 10, 10, 20]


def test_the_regression_ignores_outliers_and_can_refuse_negative_weights():
    rng = np.random.default_rng(3)
    x, groups = rng.normal(size=(400, 2)), np.arange(400) % 4
    y = x @ [0.5, -0.3] + 7 * groups + rng.normal(0, 0.05, 400)
    y[:20] += 30 * x[:20, 0]
    assert robust_fit(x, y, groups, np.ones(400)) == pytest.approx([0.5, -0.3], abs=0.02)
    assert robust_fit(x, y, groups, np.ones(400), non_negative)[1] == 0
