import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from povo.demography.geography import CODE, state_of
from povo.demography.maps.held_changes import crossings
from povo.demography.municipal import releases
from povo.demography.municipal.release_map import map_factors
from povo.schemas.states import STATES

A, B, NEW, C, D = 2300010, 2300020, 2300030, 2500010, 2600010
LINE = {A: 9_000, B: 1_000, C: 5_000, D: 5_000}
TOTALS = pl.DataFrame(
    {"state_code": [23, 25, 26], "year": 2024, "population": [10_000, 5_000, 5_000]}
)


def rows(figures):
    return pl.DataFrame({CODE: [*figures], "year": 2024, "population": [*figures.values()]})


@pytest.mark.parametrize(
    ("changed", "is_of_revision"),
    [({}, True), ({A: 90_000}, True), ({A: 9_100, C: 5_100}, False), ({A: 9_100, C: 4_900}, True)],
)
def test_most_states_or_their_sum_tell_a_releases_revision(changed, is_of_revision):
    assert releases.is_of_revision(rows(LINE | changed), TOTALS) is is_of_revision


@pytest.mark.parametrize(
    ("changed", "wild"),
    [
        ({B: 2_900}, []),
        ({B: 10_000}, [B]),
        ({A: 1_000, B: 9_000}, [A, B]),
        ({A: 2_000, NEW: 7_000}, []),
    ],
)
def test_a_figure_far_from_its_line_is_out_of_bounds_unless_a_new_place_took_its_people(
    changed, wild
):
    assert sorted(releases.out_of_bounds(rows(LINE | changed), rows(LINE))[CODE]) == wild


def test_a_state_must_add_up_with_the_places_that_the_release_lacks():
    release = rows({A: 9_050, C: 5_100, D: 5_000})
    off = releases.states_out_of_bounds(release, rows(LINE), TOTALS)
    assert off["state_code", "summed", "total"].rows() == [(25, 5_100, 5_000)]


def moves(*gaps):
    every_state = [*gaps, *[0] * (len(STATES) - len(gaps))]
    return crossings(pl.DataFrame({"state_code": [*STATES], "gap": every_state}))["gap"].to_list()


@pytest.mark.parametrize(
    ("gaps", "kept"),
    [
        ((67, -67, 9_000), [67, -67]),
        ((7, 7, -7), []),
        ((5, 3, -8, 67, -67, 9_000), [67, -67, 5, 3, -8]),
        ((5, -5) * 7, []),
    ],
)
def test_only_gaps_that_cancel_are_moves_between_states(gaps, kept):
    assert moves(*gaps) == kept


@given(st.lists(st.integers(-4, 4), max_size=13))
def test_brazil_never_gains_or_loses_people(gaps):
    assert sum(moves(*gaps)) == 0


def test_a_gap_is_a_moved_boundary_only_where_the_area_changed_by_the_release():
    areas = pl.DataFrame(
        [
            (code, year, 90.0 if year >= since else 100.0)
            for code, since in {A: 2023, B: 2023, C: 2025, D: 2022}.items()
            for year in range(2021, 2026)
        ],
        [CODE, "year", "area"],
        orient="row",
    )
    release = rows({A: 8_100, B: 1_001, C: 4_000, D: 4_000}).with_columns(state_of())
    assert map_factors(release, rows(LINE), areas, census=2022, year=2024).rows() == [(A, 0.9)]
