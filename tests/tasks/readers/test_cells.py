from datetime import date

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from povo.tasks.readers.cells import fold, parse_counts, parse_dates, parse_decimals, years_in

few = settings(max_examples=40)
MARKS = ["", "(1)", " (3)", "(6)(7)", "*", "(*)", " (***)", "¹"]


def parsed(parse, *texts, **options):
    return parse(pl.Series(texts, dtype=pl.String), **options).to_list()


@few
@given(
    st.lists(st.tuples(st.integers(-(10**10), 10**10), st.sampled_from(MARKS)), min_size=1),
    st.sampled_from(["", ".", ",", " "]),
)
def test_counts_survive_grouping_and_footnote_marks(cells, separator):
    texts = [f"{count:,}".replace(",", separator) + mark for count, mark in cells]
    assert parsed(parse_counts, *texts) == [count for count, _ in cells]


@few
@given(st.lists(st.floats(0, 10**7), min_size=1), st.integers(1, 9), st.booleans(), st.booleans())
def test_decimals_survive_either_mark(numbers, places, comma, grouped):
    texts = [f"{number:{',' * grouped}.{places}f}" for number in numbers]
    if comma:
        texts = [text.translate(str.maketrans(",.", ".,")) for text in texts]
    assert parsed(parse_decimals, *texts) == [round(number, places) for number in numbers]


@few
@given(
    st.dates(date(1900, 1, 1), date(2200, 1, 1)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y", "%Y%m%d", "%Y-%m-%d 00:00:00"]),
)
def test_dates_survive_every_form(day, form):
    assert parsed(parse_dates, day.strftime(form)) == [day]


@few
@given(st.lists(st.none() | st.text("0123456789.,-+eE ()*/x", max_size=25)))
def test_no_text_breaks_a_parser(texts):
    for parse in (parse_counts, parse_decimals, parse_dates):
        assert len(parsed(parse, *texts)) == len(texts)


@pytest.mark.parametrize(
    "text",
    ["12.5", "12,5", "0.250", "1234.567", "1.23.456", "12 34", "(123)", "1.23457E+06", "inf"],
)
def test_what_is_not_certainly_a_count_is_null(text):
    assert parsed(parse_counts, "7", text) == [7, None]


@few
@given(st.integers(-(10**9), 10**9), st.sampled_from(".,"))
def test_an_exponent_is_never_after_a_thousands_mark(count, mark):
    text = f"{count:.{len(str(abs(count))) - 1}E}".replace(".", mark)
    assert parsed(parse_counts, text, "9.307E+03") == [count, 9307]
    assert parsed(parse_decimals, text, "1.234E-02", "0,5") == [count, 0.01234, 0.5]


def test_the_column_settles_what_three_digits_after_a_mark_mean():
    assert parsed(parse_counts, "530010.0", "530.000", "1.234") == [530010, 530, None]
    assert parsed(parse_counts, "1.234", "1,234") == [1234, None]
    assert parsed(parse_decimals, "1.234", "778", thousands=True) == [1234, 778]
    assert parsed(parse_decimals, "1.234", "0.5", thousands=True) == [1.234, 0.5]
    assert parsed(parse_decimals, "1.234", "0,5", thousands=True) == [1234, 0.5]


def test_impossible_dates_and_short_years_are_null():
    assert parsed(parse_dates, "12/30/2024", "01/02/24", "45658", "2/1/2025") == [
        *[None] * 3,
        date(2025, 1, 2),
    ]


def test_folding_and_years():
    assert fold(" CÓD._Município\n") == "cod municipio"
    assert years_in("POP2024_20241230.xls") == [2024]
