"""The worked examples of the UN's Manual X, which rounds as it goes."""

import numpy as np
import polars as pl
import pytest

from povo.demography.rates import child_mortality, parities
from povo.demography.rates.records import Survey

UNASKED = np.full(7, np.nan)


@pytest.fixture(scope="module")
def reference(shared_data):
    return lambda name: pl.read_csv(shared_data / "reference" / f"manual_x_{name}.csv")


def within_the_books_rounding(expected):
    return pytest.approx(np.asarray(expected), abs=0.003)


def test_pf_for_bangladesh(reference):
    book = reference("pf_bangladesh_1974")
    born = (book["children_ever_born"] / book["women"]).to_numpy()
    recent = (book["births_last_year"] / book["women"]).to_numpy()

    equivalents = parities.parity_equivalents(recent)
    adjusted = parities.brass_pf(Survey(1974, born, UNASKED, recent), [20, 25, 30])

    assert equivalents == within_the_books_rounding(book["expected_F"])
    assert born / equivalents == within_the_books_rounding(book["expected_PF"])
    assert adjusted.tfr / (5 * recent.sum()) == within_the_books_rounding(1.500)
    assert adjusted.tfr == within_the_books_rounding(7.24)


def test_child_mortality_for_panama(reference):
    book = reference("child_mortality_panama_1976")

    def estimate(children):
        born, dead = (book[f"{children}_{what}"] / book["women"] for what in ("born", "dead"))
        survey = Survey(1976, born.to_numpy(), (born - dead).to_numpy(), UNASKED)
        return child_mortality.brass_trussell(survey, "west")

    assert estimate("child").multipliers == within_the_books_rounding(book["expected_k_both"])
    assert estimate("male").q == within_the_books_rounding(book["expected_qx_male"])


def test_the_coefficients_are_the_books(reference):
    def columns(rows):
        return tuple(tuple(rows[name]) for name in ("ai", "bi", "ci"))

    assert columns(reference("pf_coefficients")) == parities.PARITY_EQUIVALENTS
    for name, ours in (("k", child_mortality.MULTIPLIERS), ("t", child_mortality.YEARS_BEFORE)):
        families = reference(f"trussell_{name}").group_by("model")
        assert {family: columns(rows) for (family,), rows in families} == ours
