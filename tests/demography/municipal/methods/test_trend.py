import polars as pl
import pytest

from povo.demography.aibi import Period
from povo.demography.municipal.methods.trend import trend
from povo.demography.parts.districts import between_censuses

PERIOD = Period(2010, 2020)
BASES = pl.DataFrame(
    {"state_code": 23, "municipality_code": [1, 2], "earlier": [40.0, 60.0], "later": [60.0, 40.0]}
)


def first_share(year, bases=BASES):
    totals = pl.DataFrame({"state_code": 23, "year": year, "population": 100})
    return trend(bases, totals, PERIOD)["population"][0] / 100


def test_shares_meet_both_censuses_and_move_evenly_between():
    assert [first_share(year) for year in (2010, 2015, 2020)] == pytest.approx([0.4, 0.5, 0.6])


def test_a_share_goes_on_moving_in_a_state_that_stands_still_and_then_settles():
    # The odds rose by 2.25 in ten years; 0.6 of that yearly rate goes on, times 0.95 each year.
    for year, worth in ((2021, 0.95), (2022, 0.95 + 0.95**2), (3000, 19)):
        odds = 1.5 * 2.25 ** (0.6 * worth / 10)
        assert first_share(year) == pytest.approx(odds / (1 + odds))


def test_a_place_that_had_nobody_grows_from_nothing():
    bases = BASES.with_columns(earlier=pl.Series([0.0, 100.0]))
    assert (
        first_share(2010, bases)
        == 0
        < first_share(2015, bases)
        < 0.6
        < first_share(2030, bases)
        < 1
    )


def test_a_new_district_comes_out_of_those_whose_share_fell():
    def districts(people):
        rows = pl.DataFrame(
            {"district_code": [*people], "municipality_code": 1, "population": [*people.values()]}
        )
        return rows.with_columns(urban=pl.lit(None, pl.Int64), rural=pl.lit(None, pl.Int64))

    later, earlier = districts({105: 100, 110: 60, 115: 40}), districts({105: 90, 110: 10})
    shown = [
        between_censuses(later, earlier, PERIOD, year)["population"].to_list()
        for year in (2010, 2015)
    ]
    assert shown == [pytest.approx([140, 20, 40]), pytest.approx([120, 40, 40])]
