"""A state of three places, worked by hand, as paid in 2026: the law's cut is then 30%."""

import polars as pl
import pytest

from povo.demography.fpm.brackets import in_brackets
from povo.demography.fpm.money import with_reais
from povo.demography.fpm.protection import Precedents, with_payable
from povo.schemas.tables.inputs import COURT_POPULATIONS, FPM_COEFFICIENTS

CODES = FALLEN, SMALL, LARGE = 1400010, 1400020, 1400030
# Brackets of 1.0, 0.6 and 1.4. The first had 1.4 before the census.
NOW, BEFORE = [15_000, 5_000, 25_000], [25_000, 5_000, 25_000]
# Of which Roraima's interior has R$ 3,400.
FUND = 3_400 / 0.864 / 0.000851


def paid(people=NOW, orders=(), year=2026):
    def figures(year, people):
        return pl.DataFrame({"municipality_code": CODES, "year": year, "population": people})

    precedents = Precedents(
        releases=pl.concat([figures(2017, BEFORE), figures(2021, BEFORE)]),
        counts=figures(2022, NOW).with_columns(boundary_year=2022),
        court_orders=pl.DataFrame(
            [(code, when, ordered, None, True) for code, when, ordered in orders],
            COURT_POPULATIONS.dtypes,
            orient="row",
        ),
        tcu=FPM_COEFFICIENTS.empty(),
    )
    places = figures(year - 1, people).with_columns(state_code=14, previous_population=0)
    rows = with_reais(with_payable(in_brackets(places), precedents, year), FUND, year)
    return rows.to_dict(as_series=False)


def test_what_is_cut_goes_to_the_others_and_the_fund_is_shared_whole():
    rows = paid()
    assert rows["payable_coefficient"] == [1.28, 0.636, 1.484]
    assert rows["annual_reais"] == [1_280, 636, 1_484]
    assert rows["bracket_value_reais"] == 3 * [200]


def test_a_protected_place_gains_only_the_cut_part_of_a_bracket():
    assert paid()["next_bracket_reais"][0] == 0.3 * 200


@pytest.mark.parametrize("year", [2026, 2033])
@pytest.mark.parametrize(
    ("people", "place", "risen"),
    [(NOW, 0, 16_981), (NOW, 1, 10_189), (NOW, 2, 30_565), ([20_000, 5_000, 25_000], 0, 23_773)],
)
def test_the_next_bracket_adds_what_rising_to_it_does(people, place, risen, year):
    now = paid(people, year=year)
    then = paid([*people[:place], risen, *people[place + 1 :]], year=year)
    gain = then["annual_reais"][place] - now["annual_reais"][place]
    assert now["next_bracket_reais"][place] == pytest.approx(gain, abs=1)


def test_an_order_of_2023_is_protected():
    rows = paid(orders=[(SMALL, 2023, 13_585)])
    assert rows["protected_coefficient"] == [1.4, 1.0, 1.4]
    assert rows["payable_coefficient"] == [1.28, 0.88, 1.64]


def test_the_years_own_order_is_paid_and_counts_in_the_states_sum():
    rows = paid(orders=[(SMALL, 2025, 13_584), (LARGE, 2024, 100_000)])
    assert rows["coefficient"] == [1.0, 0.6, 1.4]
    assert rows["payable_coefficient"] == [1.28, 1.05, 1.47]
    assert rows["bracket_value_reais"][2] == round(3_400 * 0.2 / 3.8)
    assert rows["next_bracket_reais"][1] == 0
