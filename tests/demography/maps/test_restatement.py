from datetime import date

import polars as pl
import pytest

from povo.demography.maps.restatement import on_one_map
from povo.schemas.tables.inputs import BOUNDARY_CHANGES

A, B, C, D = 2300010, 2300020, 2300030, 2500010


def restated(maps, *changes):
    rows = [
        (code, year, boundary, people, people // 2)
        for (year, boundary), counts in maps.items()
        for code, people in counts.items()
    ]
    columns = ["municipality_code", "year", "boundary_year", "population", "urban"]
    counts = pl.DataFrame(rows, columns, orient="row")
    return on_one_map(counts, pl.DataFrame(changes, BOUNDARY_CHANGES.dtypes, orient="row"))


def census(one_map, year):
    return pytest.approx(
        dict(one_map.counts.filter(year=year)["municipality_code", "population"].rows())
    )


EARLIER = {(2000, 2000): {A: 800, B: 400}}


def test_the_earlier_census_follows_the_later_ones_restatement():
    one_map = restated({**EARLIER, (2010, 2010): {A: 1000, B: 500}, (2010, 2012): {A: 900, B: 600}})
    assert census(one_map, 2000) == {A: 720, B: 480}
    assert census(one_map, 2010) == {A: 900, B: 600}


def test_a_state_that_was_not_restated_keeps_its_map_and_its_changes():
    maps = {
        (2010, 2010): {A: 1000, B: 500, D: 70},
        (2010, 2012): {D: 70},
    }
    one_map = restated(maps, (date(2011, 1, 1), A, B, None, None, None, 0.1))
    assert census(one_map, 2010) == {A: 1000, B: 500, D: 70}
    assert one_map.later_moves["share"].to_list() == [0.1]


@pytest.mark.parametrize("moved", [(2010, 250, None), (2000, 200, None), (None, None, 0.25)])
def test_a_place_created_between_censuses_is_carried_back_by_its_share(moved):
    later = {(2010, 2010): {A: 750, B: 500, C: 250}}
    one_map = restated(EARLIER | later, (date(2005, 1, 1), A, C, "C", *moved))
    assert census(one_map, 2000) == {A: 600, B: 400, C: 200}
    assert one_map.later_moves.is_empty()
    assert one_map.without_origin.is_empty()


def test_a_place_with_no_origin_keeps_its_share_of_the_state_and_is_reported():
    one_map = restated({**EARLIER, (2010, 2010): {A: 750, B: 600, C: 150}})
    assert census(one_map, 2000) == {A: 720, B: 360, C: 120}
    assert one_map.without_origin.rows() == [(C, 2000)]


def test_a_change_in_a_restated_count_is_not_applied_again():
    maps = {**EARLIER, (2010, 2010): {A: 1000, B: 500}, (2010, 2013): {A: 750, B: 500, C: 250}}
    contained = (date(2013, 1, 1), A, C, "C", 2010, 250, None)
    later = (date(2013, 5, 1), C, B, None, 2010, 50, None)
    one_map = restated(maps, contained, later)
    assert census(one_map, 2000) == {A: 600, B: 400, C: 200}
    assert one_map.later_moves["from_code", "share"].rows() == [(C, 0.2)]


def test_a_change_that_a_restatement_does_not_show_is_still_to_be_applied():
    counts = {A: 1000, B: 500}
    maps = {**EARLIER, (2010, 2010): counts, (2010, 2013): counts}
    one_map = restated(maps, (date(2012, 1, 1), A, B, None, 2010, 100, None))
    assert one_map.later_moves["share"].to_list() == [0.1]


def test_a_merger_is_not_on_a_map_that_still_has_its_origin():
    maps = {**EARLIER, (2010, 2010): {A: 1000, B: 500}}
    one_map = restated(maps, (date(2010, 1, 1), B, A, None, None, None, 1.0))
    assert census(one_map, 2000) == {A: 800, B: 400}
    assert one_map.later_moves["from_code"].to_list() == [B]
