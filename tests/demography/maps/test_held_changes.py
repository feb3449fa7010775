from datetime import date

import polars as pl
import pytest

from povo.demography.maps.boundaries import move, released_first, successors
from povo.demography.maps.held_changes import mark_in_release

A, B, C, NEW = 2300010, 2300020, 2300030, 2300040
EXPECTED = {A: 1000, B: 5000, C: 400}
CLOSED, JUNE, JANUARY = date(2024, 4, 30), date(2024, 6, 1), date(2025, 1, 1)


def frame(people):
    rows = {"municipality_code": [*people], "year": 2024, "population": [*people.values()]}
    return pl.DataFrame(rows).with_columns(released=CLOSED)


def judged(released, *rows):
    moves = pl.DataFrame(rows, ["effective_date", "from_code", "to_code", "share"], orient="row")
    return mark_in_release(moves, frame(EXPECTED), frame(EXPECTED | released))


@pytest.mark.parametrize("day", [JUNE, JANUARY])
def test_a_transfer_is_not_credited_with_the_people_that_another_moved(day):
    moves = judged({A: 700, C: 700}, (day, A, B, 0.1), (JANUARY, A, C, 0.3))
    assert moves["to_code", "in_release"].rows() == [(B, False), (C, True)]


@pytest.mark.parametrize(("day", "held"), [(CLOSED, True), (JANUARY, False)])
def test_a_transfer_dated_after_the_release_must_fit_it_closely(day, held):
    assert judged({A: 930, B: 5070}, (day, A, B, 0.1))["in_release"].item() is held


@pytest.mark.parametrize("day", [JUNE, JANUARY])
def test_a_change_moves_the_same_people_when_one_that_the_release_holds_goes_first(day):
    dated = judged({A: 700, NEW: 300}, (day, A, B, 0.1), (JANUARY, A, NEW, 0.3))
    moves = released_first(dated, frame(EXPECTED))
    on_release_map = move(frame(EXPECTED), moves.filter("in_release"), ["population"])
    in_two_steps = move(on_release_map, moves.filter(in_release=False), ["population"])
    by_date = move(frame(EXPECTED), dated.drop("in_release"), ["population"])
    assert in_two_steps["population"].to_list() == pytest.approx(by_date["population"].to_list())
    assert in_two_steps.filter(municipality_code=B)["population"].item() == pytest.approx(5100)


def test_a_merger_that_the_release_holds_in_part_still_empties_its_origin():
    dated = judged({A: 700, NEW: 300}, (JANUARY, A, B, 0.7), (JANUARY, A, NEW, 0.3))
    moves = released_first(dated, frame(EXPECTED))
    assert moves["in_release", "share"].rows() == [(True, 0.3), (False, 1.0)]
    assert successors(moves).rows() == [(A, B)]
