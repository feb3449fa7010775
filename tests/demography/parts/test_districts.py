import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from povo.demography.parts.districts import by_situation, share_of_total

CODE = 2300010


def shared(method, census, urban, rural):
    districts = pl.DataFrame(census, ["population", "urban", "rural"], orient="row").cast(pl.Int64)
    districts = districts.with_row_index("district_code").with_columns(municipality_code=CODE)
    totals = {"population": urban + rural, "urban": urban, "rural": rural}
    municipality = pl.DataFrame({"municipality_code": CODE, "year": 2014, **totals})
    return method(districts, municipality)["population", "urban", "rural"].rows()


CENSUS = [(600, 450, 150), (400, 50, 350)]


def test_by_situation_shares_each_part_by_its_own_census_shares():
    assert shared(by_situation, CENSUS, 1000, 200) == [(960, 900, 60), (240, 100, 140)]


def test_share_of_total_keeps_each_parts_share_of_the_total():
    assert shared(share_of_total, CENSUS, 1000, 200) == [(720, 540, 180), (480, 60, 420)]


def test_districts_with_no_split_get_none_unless_they_are_alone():
    for method in (by_situation, share_of_total):
        pair = shared(method, [(3, None, None), (1, None, None)], 70, 30)
        assert pair == [(75, None, None), (25, None, None)]
        assert shared(method, [(3, None, None)], 70, 30) == [(100, 70, 30)]


people = st.integers(0, 10**6)


@given(st.lists(st.tuples(people, people).filter(any), min_size=1, max_size=6), people, people)
def test_by_situation_keeps_every_sum(census, urban, rural):
    rows = shared(by_situation, [(u + r, u, r) for u, r in census], urban, rural)
    assert tuple(map(sum, zip(*rows, strict=True))) == (urban + rural, urban, rural)
    assert all(total == u + r and min(u, r) >= 0 for total, u, r in rows)
