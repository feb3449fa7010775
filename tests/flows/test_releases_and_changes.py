"""Each boundary change counts once, whatever the releases hold and whenever they were issued."""

import polars as pl
import pytest

from povo.flows.backtest import backtest_census
from povo.schemas.settings.backtest import BacktestSettings
from tests.annual import (
    ALFA,
    BETA,
    BY_PEOPLE,
    BY_SHARE,
    CENSUSES,
    DELTA,
    ETA,
    GAMA,
    NEW,
    Run,
    country,
    release,
)
from tests.calculator import explained, redone

pytestmark = pytest.mark.slow

# Not quite what the censuses give, as no real release is.
FIRST = {ALFA: 7520, BETA: 3310, GAMA: 1770, DELTA: 7300, ETA: 4000}
SMALL = BY_PEOPLE + f"2014-03-01,{ALFA},{BETA},,2010,20\n"


@pytest.fixture
def run(tmp_path):
    def run(name, years=None, **files):
        return Run(country(tmp_path / name, **files), tmp_path / "out", edition=2014, years=years)

    return run


@pytest.mark.parametrize("first", [{}, {"a_first": release(2013, FIRST)}])
def test_the_date_of_a_reissue_cancels_no_change(run, first):
    files = first | {"POP2013_20140828": release(2013, FIRST) + "\n"}
    without, moved = run("a", **files), run("b", changes=SMALL, **files)
    assert moved.people(2014)[BETA] - without.people(2014)[BETA] == pytest.approx(22, abs=1)


def test_a_small_transfer_that_the_reissue_adds_is_applied_once(run):
    reissue = release(2013, FIRST | {ALFA: 7499, BETA: 3331})
    files = {"a_first": release(2013, FIRST), "POP2013_20140828": reissue}
    moved = run("b", changes=SMALL, years="2013", **files)
    assert moved.boundary_moves["in_release"].to_list() == [True]
    assert moved.people(2013)[BETA] == 3331


def test_a_move_between_states_that_only_the_release_shows_goes_on(run):
    figures = FIRST | {GAMA: 1770 - 67, ETA: 4067}
    made = run("a", years="2012-2016", release=release(2013, figures))
    gaps = made.states.with_columns(
        pl.col("population")
        - 10_000
        - (pl.col("year") - 2000) * pl.col("state_code").replace({23: 200, 25: 100})
    )
    assert gaps["population"].to_list() == [0, *[-67] * 4, 0, *[67] * 4]
    assert made.people(2013) == figures
    assert "across a state line" in made.warnings


def test_a_typed_move_between_states_that_the_release_shows_is_applied_once(run):
    changes = BY_PEOPLE + f"2014-03-01,{ALFA},{DELTA},,2010,20\n"
    made = run("a", changes=changes, release=release(2013, FIRST | {ALFA: 7498, DELTA: 7322}))
    assert made.states.filter(year=2014)["population"].to_list() == [12_778, 11_422]


def test_a_correction_of_one_place_moves_no_state(run):
    made = run("a", release=release(2013, FIRST | {GAMA: 1775}))
    assert made.states.filter(year=2014)["population"].to_list() == [12_800, 11_400]


def test_a_state_that_does_not_add_up_is_left_to_its_censuses_and_moves_no_other(run):
    figures = FIRST | {DELTA: 7250, ETA: 4050}
    made = run("a", years="2013", release=release(2013, figures | {ALFA: 7920}))
    assert made.people(2013) == figures | {ALFA: 7600, BETA: 3260, GAMA: 1740}
    assert "there it adds up to 13,000, and the projection has 12,600" in made.warnings
    assert "The release lacks this place, or its figure" in explained(made, ALFA)


@pytest.mark.parametrize(("accepted", "gama"), [([], 1_744), ([GAMA], 7_817)])
def test_a_tenfold_figure_counts_only_if_it_was_accepted(tmp_path, accepted, gama):
    figures = FIRST | {DELTA: 7250, ETA: 4050}
    data = country(tmp_path / "data", release=release(2013, figures | {GAMA: 17_700}))
    (data / "release.csv.povo.toml").write_text(f"wins = true\naccepted = {accepted}")
    made = Run(data, tmp_path / "out", edition=2014, years="2013")
    people = made.people(2013)
    assert (people[GAMA], people[DELTA], people[ETA]) == (gama, 7250, 4050)
    assert (f"({GAMA}) has 17,700, for 1,740" in made.warnings) == (not accepted)


def test_the_trend_follows_a_boundary_that_only_the_release_and_the_areas_show(tmp_path):
    moved = {ALFA: 110, GAMA: 90}
    areas = {
        f"areas_{year}": f"CD_MUN,AR_MUN_{year}\n"
        + "".join(f"{code},{changed.get(code, 100)}\n" for code in FIRST)
        for year, changed in ((2010, {}), (2013, moved))
    }
    figures = {ALFA: 7948, BETA: 3260, GAMA: 1392, DELTA: 7300, ETA: 4000}

    def by_trend(name, **files):
        data = country(tmp_path / name, release=release(2013, figures), **files)
        return Run(data, tmp_path / "out", edition=2014, method="trend")

    without, made = by_trend("a").people(2014), by_trend("b", **areas)
    # Gama's line has 1,740 in 2013, so it gave a fifth of its people.
    assert made.people(2014)[GAMA] == pytest.approx(without[GAMA] * 0.8, rel=0.002)
    assert made.people(2014)[ETA] == without[ETA]
    assert "1,392 ÷ 1,740 = 0.8" in redone(made, GAMA, 2014)
    assert "keeps the state's total" in redone(made, BETA, 2010)
    assert "The map of the official release" not in redone(made, ETA, 2014)


def test_the_summary_names_a_new_municipality(tmp_path, povo):
    data = country(tmp_path / "data", changes=BY_SHARE + f"2013-01-01,{ALFA},{NEW},Nova,0.25\n")
    assert f"Nova/CE ({NEW})" in povo("run", "--data", data, "--edition", 2014).stdout


def test_the_backtest_scores_a_release_as_published_if_it_holds_the_split(tmp_path):
    figures = {ALFA: 6900, NEW: 2300, BETA: 3400, GAMA: 1600, DELTA: 8100, ETA: 4000}
    target = "".join(f"{code},,2022,2022,{people},,\n" for code, people in figures.items())
    data = country(
        tmp_path / "data",
        censuses=CENSUSES + target,
        changes=BY_SHARE + f"2021-07-01,{ALFA},{NEW},Nova,0.25\n",
        release=release(2021, figures),
    )
    result = backtest_census.fn(BacktestSettings(data=data, out=tmp_path / "out"))
    scored = pl.read_parquet(next(result.folder.glob("*estimates.parquet"))).filter(
        method="official"
    )
    assert dict(scored["municipality_code", "estimate"].rows()) == figures
