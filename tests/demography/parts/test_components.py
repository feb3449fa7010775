"""Two places whose ages would give them the same events, with the arithmetic done on paper."""

import polars as pl
import pytest

from povo.demography.parts.components import components, local_factors

CODE, A, B, NEW = "municipality_code", 2300101, 2300150, 2300200


def table(codes, years, **values):
    grid = pl.DataFrame({CODE: codes}).join(pl.DataFrame({"year": years}), how="cross")
    return grid.with_columns(**values)


def series(years, a, b):
    return table([A, B], years, value=pl.col(CODE).replace_strict({A: a, B: b}).cast(float))


def test_the_factor_is_shrunk_is_free_of_coverage_and_fades():
    expected = table([A, B], range(2010, 2031), births=1000.0)
    on_file = pl.concat([series([2011], 1, 999), series([2012, 2013, 2014], 75, 25)])
    factors = local_factors(expected, on_file, "births", [2015, 2025]).filter(pl.col(CODE) == A)
    # The last three years: (225 + 25) / (150 + 25).
    assert factors.sort("year")["factor"].to_list() == pytest.approx([10 / 7, (10 / 7) ** 0.97**10])


def test_a_year_on_file_takes_the_years_around_it():
    expected = table([A, B], range(2000, 2021), births=1000.0)
    on_file = pl.concat([series(range(2000, 2010), 25, 75), series(range(2010, 2020), 75, 25)])
    factors = local_factors(expected, on_file, "births", [2005]).filter(pl.col(CODE) == A)
    assert factors["factor"].item() == pytest.approx(100 / 175)


def test_whole_events_add_up_and_migration_is_what_is_left():
    codes, years = [A, B, NEW], [2024, 2025]
    expected = table(codes, years, births=50.0, deaths=20.0)
    populations = table(codes, years, population=1000 + 10 * (pl.col("year") - 2024))
    states = pl.DataFrame({"state_code": 23, "year": years, "births": 100, "deaths": 31})
    events = {"births": series([2024], 75, 25), "deaths": series([2024], 0, 0).clear()}
    origins = pl.DataFrame({"to_code": [NEW], "from_code": [A]})
    # F is 100/75 for the first, and for the new place that came from it, and 50/75 for the second.
    assert components(expected, events, origins, populations, states).rows() == [
        (A, 2025, 40, 11, -19),
        (B, 2025, 20, 10, 0),
        (NEW, 2025, 40, 10, -20),
    ]
