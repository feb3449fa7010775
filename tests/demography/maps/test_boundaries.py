import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from povo.demography.maps.boundaries import involved_by_state, move, successors

A, B, C, D = 2300010, 2300020, 2300030, 2500010
COUNTS = pl.DataFrame(
    {"municipality_code": [A, B, D], "year": 2010, "population": [1000, 500, 200]}
)


def moves(*rows):
    schema = dict.fromkeys(["effective_date", "from_code", "to_code"], pl.Int64)
    return pl.DataFrame(rows, {**schema, "share": pl.Float64}, orient="row")


def after(*rows):
    return dict(
        move(COUNTS, moves(*rows), ["population"])["municipality_code", "population"].rows()
    )


def test_a_creation_from_two_origins():
    assert after((1, A, C, 0.1), (1, B, C, 0.2)) == {A: 900, B: 400, C: 200, D: 200}


def test_one_days_moves_are_shares_of_the_map_before_it():
    assert after((1, A, B, 0.5), (1, B, A, 0.5)) == {A: 750, B: 750, D: 200}


def test_a_chain_passes_people_on():
    assert after((2, C, D, 0.5), (1, A, C, 0.2)) == {A: 800, B: 500, C: 100, D: 300}


def test_a_merger_takes_the_origin_off_the_map():
    merger = ((1, B, A, 0.3), (1, B, D, 0.7))
    assert after(*merger) == {A: 1150, D: 550}
    assert successors(moves(*merger, (2, A, C, 0.1))).rows() == [(B, D)]


def test_who_gave_and_who_received_by_state():
    summary = involved_by_state(moves((1, A, B, 0.1), (1, B, D, 0.1)))
    assert summary.rows() == [(23, 1, 0, 1, 2), (25, 0, 1, 0, 1)]


routes = st.tuples(st.integers(1, 3), st.sampled_from([A, B, D]), st.sampled_from([A, B, C, D]))


@given(
    st.dictionaries(routes.filter(lambda route: route[1] != route[2]), st.floats(0, 1 / 3.1)),
    st.randoms(use_true_random=False),
)
def test_people_are_conserved_in_any_order(shares, random):
    rows = [(*route, share) for route, share in shares.items()]
    moved = after(*rows)
    assert sum(moved.values()) == pytest.approx(1700)
    assert min(moved.values()) >= 0
    assert after(*random.sample(rows, len(rows))) == moved
