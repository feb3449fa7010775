import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from povo.demography.study.curve_choice import assess, recommend
from povo.demography.study.curves import fit_curves, project_curves, with_growth
from povo.schemas.settings.study_file import Figure


def censuses(*populations):
    years = [1991, 2000, 2010, 2022][: len(populations)]
    return pl.DataFrame({"year": years, "population": populations})


def judged(record, estimate=None, until=2038):
    return {curve.model: assess(curve, record, estimate, until) for curve in fit_curves(record)}


def recommended(record, estimate=None, until=2038):
    return recommend(list(judged(record, estimate, until).values()))


TABULEIRO = censuses(4361, 4572, 4079)


def test_the_papers_equations():
    fitted = {curve.model: list(curve.coefficients.values()) for curve in fit_curves(TABULEIRO)}
    assert fitted == {
        "arithmetic": [4079, pytest.approx(-49.3)],
        "geometric": [4079, pytest.approx(0.9886, abs=1e-4)],
        "linear": pytest.approx([4497.27, -15.48], abs=0.005),
        "power": [pytest.approx(4421.95, abs=0.005), pytest.approx(-0.011558, abs=1e-6)],
        "exponential": [pytest.approx(4499.8, abs=0.05), pytest.approx(-0.003664, abs=1e-6)],
        "logarithmic": pytest.approx([4421.2, -47.48], abs=0.05),
        "quadratic": pytest.approx([4299.27, 65.56, -3.83], abs=0.005),
    }


def test_growth_between_counts_is_the_papers_table_7():
    history = pl.DataFrame(
        {"year": [1991, 1996, 2000, 2007, 2010], "population": [4361, 4444, 4572, 4061, 4079]}
    )
    rates = with_growth(history)["growth"].round(4).to_list()
    assert rates == [None, 0.0038, 0.0071, -0.0168, 0.0015]


def test_two_censuses_give_no_quadratic_and_no_measure_of_fit():
    curves = judged(censuses(1000, 1100))
    assert "quadratic" not in curves
    assert [curve.fit_error for curve in curves.values()] == [None] * 6


def test_a_runaway_curve_is_null_and_impossible():
    record = censuses(10, 1_000_000)
    geometric = project_curves(fit_curves(record), record, 2100).filter(model="geometric")
    assert geometric["population"][-1] is None
    assert judged(record, until=2100)["geometric"].objection == "impossible"


def test_the_papers_choice_and_its_negative_polynomial():
    estimate = Figure(year=2013, population=4085)
    assert recommended(TABULEIRO, estimate).model == "power"
    assert judged(TABULEIRO, estimate)["quadratic"].impossible_from == 2034


def test_the_estimate_sets_aside_curves_that_are_far_from_it():
    record = censuses(10_000, 12_000, 14_000)
    assert recommended(record).model == "logarithmic"
    curves = judged(record, Figure(year=2018, population=16_000))
    assert curves["logarithmic"].objection == "far_from_estimate"
    assert recommend(list(curves.values())).model == "quadratic"


def test_where_every_curve_has_an_objection_the_least_is_taken():
    best = recommended(censuses(10_000, 12_000, 14_000), Figure(year=2013, population=30_000))
    assert (best.model, best.objection) == ("exponential", "far_from_estimate")


@given(st.lists(st.integers(1, 20_000_000), min_size=2, max_size=4))
def test_a_recommended_curve_never_empties_the_place(populations):
    record = censuses(*populations)
    if best := recommended(record, until=2050):
        series = project_curves(fit_curves(record), record, 2050).filter(model=best.model)
        assert series["population"].null_count() == 0
        assert series["population"].min() >= 1
