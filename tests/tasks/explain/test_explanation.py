"""Every explanation is redone here from its printed text alone, as on a calculator."""

import pytest

from povo.schemas.problems import UsageError
from tests.annual import (
    ALFA,
    BETA,
    BY_SHARE,
    CENSUSES,
    DELTA,
    ETA,
    GAMA,
    NEW,
    TOTALS,
    Run,
    country,
    release,
)
from tests.calculator import explained, redone

pytestmark = pytest.mark.slow

CHANGES = BY_SHARE + (
    f"2013-01-01,{ALFA},{NEW},Nova,0.2\n"
    f"2013-01-01,{BETA},{NEW},Nova,0.1\n"
    f"2014-02-01,{NEW},{DELTA},Delta,0.25\n"
)
RELEASE = {ALFA: 7950, BETA: 3150, GAMA: 1700, DELTA: 7380, ETA: 4020}


def made(folder, settings, **files):
    return Run(country(folder / "data", **files), folder / "out", **settings)


@pytest.fixture(scope="module")
def moved(tmp_path_factory):
    settings = {"edition": 2015, "years": "2005-2080"}
    return made(tmp_path_factory.mktemp("moved"), settings, changes=CHANGES)


def test_a_plain_place_reads_as_it_would_on_paper(moved):
    text = redone(moved, GAMA, 2015)
    assert text.startswith("Gama/CE (2300030): 1,700 people on 1 July 2015, by Povo's estimate")
    for line in (
        "2000 census, on the boundaries of 2000: 2,000\n     ← censuses.csv",
        "The state's factor for 2010: 12,000 ÷ 12,000 = 1",
        "a, its part of the state's growth: (1,800 − 2,000) ÷ (12,000 − 10,000) = −0.1",
        "b: 2,000 − (−0.1) × 10,000 = 3,000",
        "Ceará in 2015, from the published projection: 13,000\n     ← totals.csv",
        "a × total + b: (−0.1) × 13,000 + 3,000 = 1,700",
    ):
        assert line in text


def test_an_origin_keeps_what_it_did_not_give(moved):
    text = redone(moved, ALFA, 2015)
    assert "Alfa/CE that passed to Nova/CE on 1 January 2013: 0.2\n     ← changes.csv" in text
    assert "Alfa/CE in 2015: 8,000 × (1 − 0.2) = 6,400" in text


def test_a_new_municipality_takes_its_shares_and_passes_one_on(moved):
    text = redone(moved, NEW, 2015)
    assert "8,000 × 0.2 + 3,300 × 0.1 = 1,930" in text
    assert "1,930 × (1 − 0.25) = 1,447.5" in text


def test_people_from_across_a_state_line_follow_their_old_state(moved):
    text = redone(moved, DELTA, 2015)
    assert "Paraíba in 2015" in text
    assert "Ceará in 2015" in text
    assert "7,500 + 1,930 × 0.25 = 7,982.5" in text
    assert "after people crossed its border" in redone(moved, ETA, 2015)


@pytest.mark.parametrize(
    ("code", "year", "words"),
    [(GAMA, 2080, "Eased share"), (BETA, 2080, "makes room"), (NEW, 2005, "Nova/CE in 2005")],
)
def test_other_years_and_a_fall_that_is_eased(moved, code, year, words):
    assert words in redone(moved, code, year)


def test_portuguese_has_its_own_numbers(moved):
    assert "1.930 × (1 − 0,25) = 1.447,5" in redone(moved, NEW, 2015, "pt")


def test_a_place_is_found_by_name_in_the_editions_year(moved):
    assert explained(moved, "gama/ce") == explained(moved, GAMA, 2015)
    with pytest.raises(UsageError, match="publishes 2005 to 2080"):
        explained(moved, GAMA, 2004)
    with pytest.raises(UsageError, match="The nearest are Gama/CE"):
        explained(moved, "Gamma")


def test_a_run_of_one_state_says_what_it_cannot_show(tmp_path):
    run = made(tmp_path, {"edition": 2015, "state": ["PB"]}, changes=CHANGES)
    text = " ".join(explained(run, DELTA).split())
    assert "made without --state" in text
    assert "Delta/PB in 2015: 7,982.5" in text
    with pytest.raises(UsageError, match="This run publishes only PB"):
        explained(run, "Alfa/CE")


def test_a_line_through_the_census_and_a_release(tmp_path):
    run = made(tmp_path, {"edition": 2015}, official=release(2014, RELEASE))
    text = redone(run, ALFA, 2015)
    assert "Official figure for 2014: 7,950\n     ← official.csv" in text
    assert "7,000 − (7,950 − 7,000) × (12,000 − 10,000) ÷ (12,800 − 12,000) = 4,625" in text


def test_a_place_known_only_from_a_release(tmp_path):
    figures = {**RELEASE, ALFA: 7310, NEW: 640}
    run = made(tmp_path, {"edition": 2015}, official=release(2014, figures))
    assert "0.05 × 13,000 = 650" in redone(run, NEW, 2015)
    assert "× (1 − 0.05)" in redone(run, BETA, 2015)


def test_a_state_that_turns_round_or_barely_changes(tmp_path):
    totals = TOTALS.splitlines()[0] + "\n"
    for year in range(2000, 2031):
        totals += f"23,2013,{year},{13000 - 200 * abs(year - 2015)}\n"
        totals += f"25,2013,{year},{10000 + 100 * max(year - 2010, 0) + min(year - 2000, 10)}\n"
    run = made(tmp_path, {"edition": 2014, "years": "2010-2030"}, totals=totals)
    assert "total in 2015, from when they are held: 13,000" in redone(run, ALFA, 2030)
    assert "2 × (4 ÷ 10) = 0.8" in redone(run, DELTA, 2014)


def test_a_count_follows_the_other_census_onto_a_new_map(tmp_path):
    figures = {ALFA: 6300, BETA: 3900, GAMA: 1800}
    restated = "".join(f"{code},,2010,2012,{people},,\n" for code, people in figures.items())
    run = made(tmp_path, {"edition": 2014, "adjustment": "none"}, censuses=CENSUSES + restated)
    assert "same ratio as 2010: 5,000 × 6,300 ÷ 7,000 = 4,500" in redone(run, ALFA, 2014)
