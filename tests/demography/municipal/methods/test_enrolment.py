"""An indicator that starts in 2008, as enrolment does, in a country whose truth is known."""

import numpy as np
import polars as pl
import pytest

from povo.demography.aibi import Period, as_bases
from povo.demography.geography import CODE, state_of
from povo.demography.municipal.methods.indicators import model
from povo.demography.municipal.methods.trend import trend
from povo.demography.shares import state_sums

PERIOD, EDITION = Period(2010, 2022), 2029
CODES = np.array([state * 100_000 + n for state in (23, 31, 42) for n in range(200)])
PUPILS = "enrolment_fundamental"


@pytest.fixture(scope="module")
def truth():
    """Each place's growth is drawn afresh at every census, so its past says nothing."""
    rng = np.random.default_rng(1)
    rates = rng.normal(0.005, 0.01, (4, len(CODES))).repeat([10, 10, 12, 9], axis=0)
    people = rng.lognormal(10, 0.8, len(CODES)) * np.exp(rates.cumsum(axis=0))
    years = (
        pl.DataFrame({CODE: CODES, "year": year, "population": row})
        for year, row in enumerate(people, start=1991)
    )
    return pl.concat(years).with_columns(state_of())


def series(people, name, since, per_head, noise):
    """Places differ by a lasting 10% in their count per head, and each year by `noise`."""
    rng = np.random.default_rng(len(name))
    lasting = pl.DataFrame({CODE: CODES, "lasting": rng.lognormal(0, 0.1, len(CODES))})
    rows = people.filter(pl.col("year").is_between(since, EDITION - 1))
    rows = rows.join(lasting, CODE, maintain_order="left")
    value = pl.col("population") * per_head * pl.col("lasting")
    return rows.select(
        CODE, "year", indicator=pl.lit(name), value=value * rng.lognormal(0, noise, rows.height)
    )


def learnt(truth, *indicators):
    """What was learnt from, the weights, and the mean error in the edition's year."""
    counts = truth.filter(pl.col("year").is_in([1991, 2000, *PERIOD]))
    training = model.gather(counts, PERIOD, pl.concat(indicators))
    weights = model.learn(training)
    totals = state_sums(truth).filter(pl.col("year") >= PERIOD.earlier)
    by_trend = trend(as_bases(counts, PERIOD), totals, PERIOD)
    made = model.carry_forward(by_trend, PERIOD, model.yearly_rates(training, weights)).filter(
        year=EDITION
    )
    error = (made["population"] / truth.filter(year=EDITION)["population"] - 1).abs().mean()
    return training, weights, error


def test_its_weight_is_learnt_on_2010_to_2022_and_finds_the_truth(truth):
    training, weights, error = learnt(truth, series(truth, PUPILS, 2008, 0.13, noise=0.01))
    assert [(past.period.later, past.target) for past in training.past_periods] == [(2010, 2022)]
    # A lasting difference between places is no growth: the change must count for most.
    assert weights[f"{PUPILS} change"] > 3 * weights[f"{PUPILS} level"] > 0
    assert error < 0.025


def test_it_improves_on_an_older_and_noisier_indicator(truth):
    births = series(truth, "births", 1996, 0.014, noise=0.15)
    _, _, without = learnt(truth, births)
    training, _, with_it = learnt(truth, births, series(truth, PUPILS, 2008, 0.13, noise=0.01))
    assert len(training.past_periods) == 2
    assert with_it < without / 2


def test_a_series_that_does_not_follow_people_gains_nothing_and_does_no_harm(truth):
    """By chance one draw in a few gets some weight, but its terms are too small to matter."""
    unmoving = truth.with_columns(pl.col("population").get(2010 - 1991).over(CODE))
    at_census = truth.filter(year=PERIOD.later)["population"]
    held_shares = at_census / truth.filter(year=EDITION)["population"]
    with_nothing = (held_shares / held_shares.median() - 1).abs().mean()
    _, _, error = learnt(truth, series(unmoving, PUPILS, 2008, 0.13, noise=0.05))
    assert error == pytest.approx(with_nothing, rel=0.05)
