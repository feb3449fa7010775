import polars as pl

from povo.demography.fpm.brackets import in_brackets
from povo.demography.municipal.yearly_change import with_previous
from povo.schemas.tables.inputs import OFFICIAL_ESTIMATES

FORTALEZA, RISING, NEW, ELSEWHERE = 2304400, 2300010, 2300020, 2500010
KEYS = ["municipality_code", "year", "population"]

ESTIMATES = pl.DataFrame(
    [
        (code, year, people)
        for code, series in {
            FORTALEZA: (2_500_000, 2_510_000),
            RISING: (10_190, 10_200),
            NEW: (900, 910),
            ELSEWHERE: (156_217, 156_216),
        }.items()
        for year, people in zip((2024, 2025), series, strict=True)
    ],
    KEYS,
    orient="row",
).with_columns(state_code=pl.col("municipality_code") // 100_000, municipality_name=pl.lit("A"))


def brackets(releases, year=2025):
    columns = ["coefficient", "^people_to_.*$", "previous_population", "previous_coefficient"]
    rows = in_brackets(with_previous(ESTIMATES, releases, year))
    rows = rows.select("municipality_code", *columns, "previous_source")
    return {code: tuple(figures) for code, *figures in rows.iter_rows()}


def test_last_year_is_the_release_in_the_states_that_it_covers():
    releases = pl.DataFrame([(RISING, 2024, 10_188), (ELSEWHERE, 2023, 1)], KEYS, orient="row")
    assert brackets(releases) == {
        RISING: (0.8, 3_385, 12, 10_188, 0.6, "release"),
        NEW: (0.6, 9_279, None, None, None, "release"),
        ELSEWHERE: (3.8, 1, 13_584, 156_217, 4.0, "estimate"),
    }


def test_with_no_release_last_year_is_the_runs_own():
    assert brackets(OFFICIAL_ESTIMATES.empty())[RISING][3:] == (10_190, 0.8, "estimate")


def test_the_first_year_has_none_before_it():
    assert brackets(OFFICIAL_ESTIMATES.empty(), 2024)[RISING][3:] == (None, None, "estimate")
