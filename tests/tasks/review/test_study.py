import polars as pl
import pytest

from povo.schemas.problems import DataError
from povo.tasks.review.study import review_history

TABULEIRO = {1991: 4361, 1996: 4444, 2000: 4572, 2007: 4061, 2010: 4079, 2013: 4085}


def reviewed(figures, accepted=()):
    history = pl.DataFrame({"year": list(figures), "population": list(figures.values())})
    is_census = pl.col("year").is_in([1991, 2000, 2010])
    history = history.with_columns(is_census=is_census, is_users=True)
    return [notice.en for notice in review_history(history, "Tabuleiro", "mine.toml", accepted)]


def test_a_real_history_is_ordinary():
    assert reviewed(TABULEIRO) == []


@pytest.mark.parametrize("year", [1991, 2000, 2010])
def test_a_tenfold_census_stops_the_study_until_its_year_is_accepted(year):
    slipped = TABULEIRO | {year: TABULEIRO[year] * 10}
    with pytest.raises(DataError, match=rf"has {slipped[year]:,} people.*accepted = \[{year}\]"):
        reviewed(slipped)
    (notice,) = reviewed(slipped, [year])
    assert "accepts it" in notice


def test_a_census_a_quarter_off_the_estimate_is_warned_of():
    assert "5,079" in reviewed(TABULEIRO | {2010: 5079})[0]
