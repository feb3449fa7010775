"""The whole flow, on a country whose figures can be worked out on paper."""

import random
import shutil

import polars as pl
import pytest

from povo.schemas.problems import DataError, UsageError
from tests.annual import (
    ALFA,
    BETA,
    BY_PEOPLE,
    BY_SHARE,
    CENSUSES,
    DELTA,
    DISTRICTS,
    ETA,
    GAMA,
    NEW,
    TOTALS,
    Run,
    country,
    release,
)

pytestmark = pytest.mark.slow

IN_2014 = {ALFA: 7800, BETA: 3280, GAMA: 1720, DELTA: 7400, ETA: 4000}
IN_2013 = {ALFA: 7600, BETA: 3260, GAMA: 1740, DELTA: 7300, ETA: 4000}


@pytest.fixture
def run(tmp_path):
    def run(files=None, name="data", **settings):
        data = country(tmp_path / name, **(files or {}))
        return Run(data, tmp_path / "out", **{"edition": 2014, **settings})

    return run


def test_a_run_is_aibi_and_records_how_it_was_made(run):
    made = run()
    assert made.people(2014) == IN_2014
    assert made.brazil["year", "population"].rows()[-1] == (2014, 24200)
    assert made.regions.rows()[-1] == (2, 2014, 24200)
    assert made.trends["a", "b"].row(0) == pytest.approx((1, -5000))
    settings = made.manifest["settings"]
    resolved = [settings[name] for name in ("years", "states", "adjustment")]
    assert resolved == ["2010-2014", "published", "uniform"]
    assert [len(file["sha256"]) for file in made.manifest["inputs"]] == [64] * 3
    assert (made.folder.parents[1] / "latest").resolve() == made.folder
    assert "No district counts are on file for PB" in made.warnings
    assert set(made.districts["municipality_code"]) == {ALFA, BETA, GAMA}


def test_the_series_reaches_back_through_both_censuses_on_one_map(run):
    made = run(
        {"changes": BY_PEOPLE + f"2013-01-01,{ALFA},{NEW},Nova,2010,1750\n"}, years="2000-2014"
    )
    assert made.municipalities.filter(municipality_code=NEW)["population"].to_list() == [
        1250 + 50 * step for step in range(15)
    ]
    assert made.people(2010, "urban")[NEW] == 1050, "its origin's urban share"
    seat = made.districts.filter(municipality_code=NEW, year=2014)
    assert seat["district_code", "district_name", "population"].rows() == [
        (NEW * 100 + 5, "Nova", 1950)
    ]
    assert made.boundary_moves["share", "people"].rows() == [(0.25, 1750)]


def test_people_who_cross_a_state_line_take_its_total_with_them(run):
    made = run({"changes": BY_SHARE + f"2012-01-01,{ALFA},{ETA},,0.1\n"})
    assert made.people(2014) == IN_2014 | {ALFA: 7020, ETA: 4780}
    assert made.states.filter(year=2014)["population"].to_list() == [12020, 12180]
    assert made.boundary_summary["state_code", "gave", "received"].rows() == [
        (23, 1, 0),
        (25, 0, 1),
    ]
    assert "across a state line" in made.warnings


def test_a_merged_municipality_hands_its_districts_on(run):
    made = run({"changes": BY_SHARE + f"2012-01-01,{GAMA},{BETA},,1\n"})
    assert made.people(2014) == {ALFA: 7800, BETA: 5000, DELTA: 7400, ETA: 4000}
    assert set(made.districts.filter(municipality_code=BETA)["district_name"]) == {"Beta", "Gama"}


def test_an_edition_sees_nothing_of_its_future(run):
    future = {
        "changes": BY_SHARE + f"2014-05-01,{ALFA},{NEW},Nova,0.5\n",
        "later_totals": "state_code,revision,year,population\n23,2018,2014,9\n",
        "later_census": CENSUSES.replace(",2010,2010,", ",2022,2022,"),
        "own_release": release(2014, IN_2014 | {ALFA: 7790, BETA: 3290}),
    }
    made = run(future)
    assert made.people(2014) == IN_2014
    comparison = made.manifest["comparison"]
    assert (comparison["within_one_person"], comparison["worst"][:2]) == (0.6, [BETA, ALFA])


def test_removing_the_editions_own_release_changes_no_estimate(run):
    earlier = {"release_2013": release(2013, IN_2013 | {ALFA: 7570, BETA: 3290})}
    own = {"release_2014": release(2014, IN_2014 | {ALFA: 7000, NEW: 800})}
    with_it, without = run(earlier | own, "with").tables(), run(earlier, "without").tables()
    for table in ("comparison", "official", "fpm_official"):
        assert len(with_it.pop(table)) > len(without.pop(table))
    assert with_it == without


def test_calibration_carries_last_years_release_forward(run):
    made = run({"release": release(2013, IN_2013 | {ALFA: 7570, BETA: 3290})})
    assert made.manifest["settings"]["adjustment"] == "calibrated"
    assert made.people(2013) == IN_2013 | {ALFA: 7570, BETA: 3290}
    assert made.people(2014) == IN_2014 | {ALFA: 7760, BETA: 3320}


def test_a_release_of_another_revision_is_not_calibrated_on(run):
    files = {"release": release(2013, IN_2013 | {ALFA: 7000, DELTA: 7000})}
    made = run(files)
    assert made.people(2014) == IN_2014
    assert "not calibrated on the release of 2013 (release.csv)" in made.warnings
    with pytest.raises(DataError, match="no earlier release"):
        run(files, adjustment="calibrated")


@pytest.mark.parametrize("to", [NEW, BETA])
@pytest.mark.parametrize("held", [True, False])
def test_a_change_is_applied_once_whether_or_not_the_release_holds_it(run, to, held):
    moved = {ALFA: 5700, to: IN_2013.get(to, 0) + 1900} if held else {}
    changes = BY_SHARE + f"2014-01-01,{ALFA},{to},Nova,0.25\n"
    made = run({"release": release(2013, IN_2013 | moved), "changes": changes})
    assert made.people(2014) == IN_2014 | {ALFA: 5850, to: IN_2014.get(to, 0) + 1950}
    assert made.boundary_moves["in_release"].to_list() == [held]


@pytest.mark.parametrize("adjustment", ["calibrated", "uniform"])
def test_a_place_known_only_from_a_release_enters_at_its_figure(run, adjustment):
    made = run({"release": release(2013, IN_2013 | {ALFA: 7000, NEW: 600})}, adjustment=adjustment)
    assert made.people(2013)[NEW] == 600
    assert made.people(2013, "urban")[NEW] is None
    assert f"no boundary change on file: Place {NEW}" in made.warnings


def test_states_are_shared_out_from_brazil_when_only_it_is_projected(run):
    made = run({"totals": "state_code,revision,year,population\n0,2013,2014,24200\n"})
    settings = made.manifest["settings"]
    assert [settings[name] for name in ("years", "states", "adjustment")] == [
        "2014-2014",
        "aibi",
        "none",
    ]
    assert made.people(2014) == IN_2014
    assert "shared out among CE, PB alone" in made.warnings


def test_some_states_are_not_given_the_people_of_the_others(run):
    ceara = "".join(row for row in CENSUSES.splitlines(True) if not row.startswith("25"))
    made = run({"censuses": ceara}, states="aibi", adjustment="none")
    assert made.people(2014) == {code: IN_2014[code] for code in (ALFA, BETA, GAMA)}
    assert "The censuses are not adjusted" in made.warnings


def test_a_mistyped_total_is_refused(run):
    with pytest.raises(DataError, match="CE from 12,200 people in 2011 to 124,000 in 2012"):
        run({"totals": TOTALS.replace("2012,12400", "2012,124000")})


def test_what_the_files_leave_in_doubt_is_warned_of(run):
    released = {ALFA: 10860, GAMA: 1740, DELTA: 7300, ETA: 4000}
    thirds = "".join(f"2014-01-01,{ETA},{to},,0.3333\n" for to in (ALFA, GAMA, DELTA))
    files = {
        "release": release(2013, released),
        "changes": BY_SHARE + thirds,
        "districts": DISTRICTS.replace(f"{GAMA}05,Gama,2010,1800,600,1200\n", ""),
        "series": f"municipality_code,year,urban,rural\n{ALFA},2012,4500,2900\n",
    }
    warnings = run(files).warnings
    assert f"release.csv lacks Beta ({BETA})" in warnings
    assert f"({ETA}) on the map with under 0.1%" in warnings
    assert f"leave out 1 of their states' municipalities (Place {GAMA}" in warnings
    assert "series is not used" in warnings


def test_a_long_run_reports_each_trend_that_it_limited(run):
    made = run(years="2010-2080", urban_rural="aibi")
    assert set(made.limits["municipality_code"]) == {GAMA}
    assert made.limits["rule"].to_list() == ["fall eased", "urban or rural fall eased"]
    assert made.people(2080)[GAMA] > 1000
    assert "Gama" in made.warnings


def test_one_state_gives_the_national_runs_rows(run):
    files = {"changes": BY_SHARE + f"2012-01-01,{ALFA},{ETA},,0.1\n"}
    national, alone = run(files), run(files, state=["pb"])
    for table in ("states", "municipalities", "trends"):
        assert getattr(alone, table).equals(getattr(national, table).filter(state_code=25))
    assert alone.brazil.equals(national.brazil)


def test_no_order_of_rows_changes_a_result(run):
    def shuffled(text, seed):
        header, *rows = text.splitlines(keepends=True)
        return header + "".join(random.Random(seed).sample(rows, len(rows)))

    changes = BY_SHARE + f"2012-01-01,{ALFA},{NEW},Nova,0.13\n2013-01-01,{NEW},{ETA},,0.31\n"
    files = {"censuses": CENSUSES, "totals": TOTALS, "districts": DISTRICTS, "changes": changes}
    first, second = (
        run(
            {name: shuffled(text, seed) for name, text in files.items()}, years="2000-2060"
        ).tables()
        for seed in (1, 2)
    )
    assert first == second


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"edition": 2010}, DataError, "needs two earlier censuses"),
        ({"edition": 2012}, DataError, "no projection"),
        ({"years": "2010-2090"}, DataError, "no totals for 2081"),
        ({"years": "1999-2014"}, UsageError, "back to 2000 at most"),
        ({"state": ["SP"]}, UsageError, "--state SP"),
    ],
)
def test_what_cannot_be_done_is_said_and_nothing_is_published(
    run, tmp_path, settings, error, message
):
    with pytest.raises(error, match=message):
        run(**settings)
    assert not (tmp_path / "out" / "runs").exists()


def test_the_command_runs_the_sample_and_says_so(povo, tmp_path):
    done = povo("run", "--edition", 2025, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    assert "made up, not Brazil" in done.stdout
    latest = tmp_path / "out" / "latest"
    assert pl.read_parquet(latest / "run_labels.parquet")["sample"].to_list() == [True]
    assert pl.read_parquet(latest / "municipalities.parquet").filter(year=2025).height == 61


@pytest.mark.parametrize("empty_in", ["2000,2000,2000,500,1500", "2010,2010,1800,600,1200"])
def test_a_place_that_a_census_found_empty_still_runs(run, empty_in):
    files = {
        "censuses": CENSUSES.replace(empty_in, empty_in[:10] + "0,0,0"),
        "districts": None,
        "release": release(2013, IN_2013),
    }
    made = run(files, years="2000-2030")
    assert made.people(2013) == IN_2013
    assert made.states.filter(year=2030)["population"].to_list() == [16000, 13000]


def test_results_that_lie_in_the_data_folder_are_not_input(tmp_path):
    data = country(tmp_path)
    first = Run(data, data / "out", edition=2014)
    shutil.copytree(first.folder, data / "kept")
    assert Run(data, data / "other", edition=2014).manifest["inputs"] == first.manifest["inputs"]
