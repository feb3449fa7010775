import polars as pl
import pytest

from povo.demography.fpm import brackets


@pytest.mark.parametrize(
    ("population", "expected"),
    [
        (0, (0.6, 10_189, None)),
        (10_188, (0.6, 1, None)),
        (10_189, (0.8, 3_396, 1)),
        (16_981, (1.2, 6_792, 1)),
        (50_940, (2.0, 1, 6_792)),
        (101_881, (3.2, 13_584, 1)),
        (156_216, (3.8, 1, 13_584)),
        (156_217, (4.0, None, 1)),
        (None, (None, None, None)),
    ],
)
def test_bracket_and_the_people_to_its_neighbours(population, expected):
    people = pl.col("people")
    found = pl.DataFrame({"people": [population]}, {"people": pl.Int64}).select(
        coefficient=brackets.coefficient(people),
        rise=brackets.people_to_rise(people),
        fall=brackets.people_to_fall(people),
    )
    assert found.row(0) == expected


def test_capitals_are_told_by_code():
    codes = pl.DataFrame({"code": [3550308, 3509502]})
    assert codes.select(brackets.is_capital(pl.col("code")))["code"].to_list() == [True, False]


def test_brackets_match_tcu_except_where_it_pays_more(shared_data):
    paid = pl.read_csv(shared_data / "reference" / "fpm_interior_2015_2018.csv")
    different = paid.with_columns(bracket=brackets.coefficient(pl.col("pop"))).filter(
        pl.col("bracket") != pl.col("cifpm")
    )
    assert len(paid) == 11_084
    assert len(different) == 5
    assert (different["cifpm"] > different["bracket"]).all()
