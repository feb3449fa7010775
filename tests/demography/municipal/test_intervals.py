import numpy as np
import polars as pl
import pytest

from povo.demography.aibi import Period
from povo.demography.geography import CODE, state_of
from povo.demography.municipal import intervals
from povo.demography.municipal.past_periods import PastPeriod, past_periods

PERIOD = Period(2000, 2010)


def draw_past_period(seed):
    """The later census as the estimate: small places, and those that strayed, miss by more."""
    rng = np.random.default_rng(seed)
    later, trend = rng.lognormal(10, 1.3, 6000), rng.normal(0, 0.1, 6000)
    error = rng.normal(0, 0.05 + 0.5 * np.abs(trend)) * np.where(later < 10_000, 2, 1)
    bases = pl.DataFrame(
        {
            CODE: 2300000 + np.arange(6000),
            "earlier": later * np.exp(-trend),
            "later": later,
            "census": later * np.exp(error),
        }
    )
    return PastPeriod(PERIOD, 2020, bases.with_columns(state_of()))


@pytest.fixture(scope="module")
def errors():
    past_period = draw_past_period(1)
    return intervals.earlier_errors([past_period], [past_period.bases["later"].to_numpy()])


def test_bands_hold_four_fifths_of_new_outcomes_in_every_kind_of_place(errors):
    bases = draw_past_period(2).bases
    rows = bases.join(intervals.factors(errors, bases, PERIOD, [2020]), on=CODE)
    inside = (pl.col("census") / pl.col("later")).is_between(pl.col("lower"), pl.col("upper"))
    strayed = (pl.col("later") / pl.col("earlier")).log().abs() > 0.07
    held = rows.group_by(small=pl.col("later") < 10_000, strayed=strayed).agg(held=inside.mean())
    assert held["held"].to_list() == pytest.approx([0.8] * 4, abs=0.04)


def test_cities_that_were_calm_get_the_band_of_all_large_places():
    sizes = {0: (100, 0.5), 3: (140, 0.3), 4: (30, 0.4), 5: (30, 0.01)}
    errors = pl.concat(
        pl.DataFrame({"size_group": [group] * count, "volatility": 1.0, "error": error})
        for group, (count, error) in sizes.items()
    )
    places = pl.DataFrame({"size_group": list(sizes), "volatility": 1.0})
    assert intervals.half_widths(errors, places) == pytest.approx([0.5, 0.3, 0.4, 0.3])


def test_bands_open_after_the_census(errors):
    bases = draw_past_period(2).bases.head(2)
    first = intervals.factors(errors, bases, PERIOD, [2009, 2010, 2020, 2030]).head(2)
    assert first["year"].to_list() == [2020, 2030]
    widths = first["upper"].log()
    assert (widths / widths[0]).to_list() == pytest.approx([1, 3**0.5])
    assert (first["lower"] * first["upper"]).to_list() == pytest.approx([1, 1])


def test_a_states_only_municipality_has_no_band(errors):
    alone = draw_past_period(2).bases.head(1)
    assert intervals.factors(errors, alone, PERIOD, [2020]).is_empty()


def test_a_trial_needs_three_censuses():
    places = pl.DataFrame({CODE: [2300010, 2300020], "population": 10.0}).with_columns(state_of())
    counts = places.join(pl.DataFrame({"year": [1991, 2000, 2010, 2022]}), how="cross")
    assert [(*t.period, t.target) for t in past_periods(counts)] == [
        (1991, 2000, 2010),
        (2000, 2010, 2022),
    ]
    assert past_periods(counts.filter(pl.col("year") > 2000)) == []
