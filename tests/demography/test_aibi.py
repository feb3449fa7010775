import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from povo.demography.aibi import Period, aibi, coefficients, limits
from povo.demography.municipal.methods.aibi_grouped import grouped_bases

PERIOD = Period(2000, 2010)


def bases_of(earlier, later):
    frame = pl.DataFrame({"earlier": earlier, "later": later}, strict=False).cast(pl.Float64)
    return frame.with_row_index("part").with_columns(state_code=1)


def project(bases, totals):
    frame = pl.DataFrame({"state_code": 1, "year": list(totals), "population": totals.values()})
    return aibi(bases, frame, PERIOD)


def series(estimates, part):
    return estimates.filter(part=part)["population"].to_list()


def test_it_is_the_papers_line():
    bases = bases_of([5000, 3000, 2000], [7000, 3200, 1800])
    line = coefficients(bases)
    assert line["a", "b"].rows() == [(1.0, -5000), (0.1, 2000), (-0.1, 3000)]
    estimates = project(bases, {2000: 10000, 2005: 11000, 2014: 12800})
    for part, a, b in line["part", "a", "b"].rows():
        assert series(estimates, part) == pytest.approx([a * p + b for p in (10000, 11000, 12800)])
    assert limits(estimates, "part").is_empty()


@pytest.mark.parametrize("later", [[6000, 4001], [6000, 4000]])
def test_a_parent_that_barely_changed_does_not_explode(later):
    estimates = project(bases_of([5000, 5000], later), {2012: 10500})
    assert 0.6 < series(estimates, 0)[0] / 10500 <= 0.64
    assert set(limits(estimates, "part")["rule"]) == {"parent barely changed"}


def test_shares_are_held_when_the_parent_turns_round():
    estimates = project(bases_of([5000, 5000], [7000, 5000]), {2020: 13000, 2030: 11000})
    assert series(estimates, 0) == pytest.approx([8000, 8000 * 11 / 13])
    assert limits(estimates.filter(part=0), "part").rows() == [(0, 2030, "parent turned round")]


def test_a_falling_place_eases_and_never_vanishes():
    totals = {year: 10000 + 200 * (year - 2000) for year in range(2010, 2100)}
    estimates = project(bases_of([8000, 2000], [11000, 1000]), totals)
    shares = [
        people / total for people, total in zip(series(estimates, 1), totals.values(), strict=True)
    ]
    assert shares == sorted(shares, reverse=True)
    assert shares[-1] > 0.25 * shares[0]
    assert limits(estimates, "part")["part", "rule"].unique().rows() == [(1, "fall eased")]


places = st.lists(st.tuples(st.integers(1, 10**6), st.integers(1, 10**6)), min_size=1, max_size=12)


@given(places, st.lists(st.integers(1, 10**7), min_size=3, max_size=3), st.integers(0, 99))
def test_sums_are_kept_and_nobody_is_negative_in_any_order(counts, totals, seed):
    bases = bases_of(*map(list, zip(*counts, strict=True)))
    totals = dict(zip((2005, 2015, 2060), totals, strict=True))
    estimates = project(bases, totals)
    sums = estimates.group_by("year").agg(pl.col("population").sum())
    assert dict(sums.rows()) == pytest.approx(totals)
    assert estimates["population"].min() >= 0
    assert project(bases.sample(fraction=1, shuffle=True, seed=seed), totals).equals(estimates)


def test_small_places_take_their_groups_growth_and_large_ones_keep_their_own():
    # Two places to each quartile of size, with growth in the same order; then a city.
    later = [1000, 1100, 2000, 2100, 3000, 3100, 4000, 4100, 200_000]
    earlier = [1250, 1300, 2020, 2080, 2700, 2750, 3000, 3000, 100_000]
    bases = bases_of(earlier, later).with_columns(earlier_count="earlier", later_count="later")
    grouped = grouped_bases(bases)["earlier"].to_list()
    assert grouped[:2] == pytest.approx([2550 * 1000 / 2100, 2550 * 1100 / 2100])
    assert grouped[2:4] == pytest.approx([2020, 2080]), "one shrank and one grew"
    assert grouped[-1] == 100_000
    assert sum(grouped) == pytest.approx(sum(earlier))


def test_a_fall_is_eased_before_the_later_census_too_if_the_total_is_already_past_it():
    bases = pl.DataFrame({"state_code": 1, "earlier": [20.0, 80.0], "later": [5.0, 100.0]})
    totals = pl.DataFrame({"state_code": 1, "year": [2009, 2010], "population": 115})
    before, at_census = aibi(bases, totals, Period(2000, 2010)).filter("eased")["population"]
    assert before > 0
    assert at_census > 0
