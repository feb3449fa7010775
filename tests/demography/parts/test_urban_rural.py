from math import log

import polars as pl
import pytest

from povo.demography.aibi import Period
from povo.demography.parts import urban_rural
from povo.schemas.tables.inputs import URBAN_RURAL_SERIES

PERIOD = Period(2000, 2010)
CODE = 2300010
ESTIMATES = pl.DataFrame(
    {"municipality_code": CODE, "year": [2000, 2005, 2010, 2011, 2012]}
).with_columns(population=1000 + 20 * (pl.col("year") - 2000))


def shares(method, earlier, later, *more):
    bases = pl.DataFrame(
        [(CODE, 1000.0, 1200.0, earlier, later)],
        {"municipality_code": pl.Int64}
        | dict.fromkeys(["earlier", "later", "earlier_share", "later_share"], pl.Float64),
        orient="row",
    )
    return method(ESTIMATES, bases, PERIOD, *more)["urban_share"].to_list()


def test_the_growth_difference_is_equation_4():
    d = (log(720 / 500) - log(480 / 500)) / 10
    first = (1220 + d * 480) / 1200 * 720
    second = (1240 + d * (1220 - first)) / 1220 * first
    found = shares(urban_rural.growth_difference, 0.5, 0.6, URBAN_RURAL_SERIES.empty())
    assert found == pytest.approx([0.5, 0.55, 0.6, first / 1220, second / 1240])


def test_a_yearly_series_gives_the_difference_from_three_year_means():
    urban, rural = [600, 660, 630, 720], [500, 480, 490, 470]
    series = pl.DataFrame(
        {"municipality_code": CODE, "year": range(2007, 2011), "urban": urban, "rural": rural}
    ).cast(pl.Int64)
    d = log(sum(urban[1:]) / sum(urban[:3])) - log(sum(rural[1:]) / sum(rural[:3]))
    found = shares(urban_rural.growth_difference, 0.5, 0.6, series)
    assert found[3] == pytest.approx((1220 + d * 480) / 1200 * 720 / 1220)
    assert urban_rural.smoothed_difference(series.filter(pl.col("year") != 2008)).is_empty()


@pytest.mark.parametrize(("earlier", "later"), [(1.0, 0.9), (0.0, 0.3), (0.8, 1.0), (None, 0.4)])
def test_with_no_rate_to_take_the_share_stays(earlier, later):
    found = shares(urban_rural.growth_difference, earlier, later, URBAN_RURAL_SERIES.empty())
    assert found[2:] == pytest.approx([later] * 3)


def test_aibi_carries_each_part_along_its_own_line():
    assert shares(urban_rural.by_aibi, 0.5, 0.6)[3:] == pytest.approx([742 / 1220, 764 / 1240])


def test_the_ceiling_is_reached_at_the_horizon_and_never_pulls_a_share_down():
    assert shares(urban_rural.ceiling, 0.5, 0.6, 0.9, 2)[2:] == pytest.approx([0.6, 0.75, 0.9])
    assert shares(urban_rural.ceiling, 0.9, 0.95, 0.9, 2)[2:] == pytest.approx([0.95] * 3)


def test_no_split_in_the_later_census_gives_none():
    assert shares(urban_rural.constant, 0.5, None) == [None] * 5


def test_trend_moves_every_place_at_a_part_of_its_states_median_pace():
    bases = pl.DataFrame(
        {
            "municipality_code": [1, 2, 3, 4],
            "state_code": 23,
            "earlier_share": [0.5, 0.9, 0.1, 1.0],
            "later_share": [0.75, 0.5, 0.9, 1.0],
        }
    )
    estimates = bases.select("municipality_code", "state_code", year=2011, population=100)
    shares = urban_rural.at_states_pace(estimates, bases, Period(2000, 2010))["urban_share"]
    odds = 3 ** (0.7 * 0.97 / 10)
    assert (shares[1], shares[3]) == pytest.approx((odds / (1 + odds), 1))
