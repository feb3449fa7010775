import math

import polars as pl
import pytest

from povo.demography.geography import CODE
from povo.demography.states import bands
from povo.schemas.states import STATES

CENSUS, ENDS = 2022, ["total_lower", "total_upper"]
# Ten years on, a state of four million has √(0.018² + 0.030² + 0.019²).
STATE = 0.039812


def totals(codes, people=4_000_000):
    years = pl.DataFrame({"year": [2022, 2032], "population": people})
    return pl.DataFrame({"state_code": list(codes)}).join(years, how="cross")


def ends(people, width):
    return pytest.approx((people * math.exp(-width), people * math.exp(width)), rel=1e-5, abs=0.5)


def test_a_states_band_opens_after_the_census():
    at_census, later = bands.states_with_band(totals([23]), CENSUS)[ENDS].rows()
    assert at_census == (None, None)
    assert later == ends(4_000_000, STATE)


def test_a_smaller_state_has_a_wider_band_up_to_the_smallest_on_record():
    def width(people):
        return totals([23], people).select(bands.state_width(CENSUS)).item(1, 0)

    assert width(40_000_000) < width(4_000_000) < width(400_000) == width(10_000)


def test_brazil_has_its_own_band_and_a_lone_state_keeps_the_states():
    assert bands.brazil_with_band(totals(STATES), CENSUS)[ENDS].row(1) == ends(108_000_000, 0.02)
    assert bands.brazil_with_band(totals([23]), CENSUS)[ENDS].row(1) == ends(4_000_000, STATE)


def test_a_municipalitys_whole_band_adds_its_states_error_to_its_own():
    rows = pl.DataFrame(
        [
            (2300010, 23, 10_000, 9_000, 12_000),
            (2300020, 23, 3_990_000, None, None),
            (2300030, 23, 0, 0, 0),
            (5300108, 53, 4_000_000, None, None),
        ],
        [CODE, "state_code", "population", "lower", "upper"],
        orient="row",
    ).with_columns(year=pl.lit(2032, pl.Int64))
    made = bands.municipalities_with_band(rows, totals([23, 53]), CENSUS)[ENDS].rows()
    # ln 0.9 = −0.1054 and ln 1.2 = 0.1823 become 0.1126 and 0.1866.
    assert made[:3] == [(8_935, 12_052), (None, None), (None, None)]
    assert made[3] == ends(4_000_000, STATE)
