"""A scenario is about states: the places inside them keep the shares of the baseline."""

from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from povo.tasks.explain.explanation import explanation
from povo.tasks.publish.stored_run import open_run
from povo.tasks.sample.write import write_sample
from tests.annual import Run

pytestmark = pytest.mark.slow

EXAMPLES = Path(__file__).parents[2] / "examples"
SCENARIOS = {
    "no-migration": (2022, (EXAMPLES / "no-migration.toml").read_text()),
    "low-fertility": (2022, (EXAMPLES / "low-fertility.toml").read_text()),
    "late": (2030, "start = 2030\n[fertility]\ntfr = 3\n[migration]\nscale = 0"),
    "brazil": (2022, "brazil_alone = true\n[fertility]\ntfr = 3"),
}
SETTINGS = {"edition": 2025, "years": "2010-2045"}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenarios")
    write_sample(folder / "data")
    return folder


@pytest.fixture(scope="module")
def baseline(home):
    return Run(home / "data", home / "out", **SETTINGS)


@pytest.fixture(scope="module", params=SCENARIOS)
def scenario(request, home):
    start, text = SCENARIOS[request.param]
    (path := home / f"{request.param}.toml").write_text(text)
    run = Run(home / "data", home / "out", scenario=path, **SETTINGS)
    run.start = start
    return run


def test_the_past_is_the_baselines_in_every_table(baseline, scenario):
    differs = {"run_labels"}
    if scenario.manifest["scenario"] == "brazil":
        differs |= {"state_age_sex", "state_components", "state_indicators"}
    for name in baseline.manifest["tables"].keys() - differs:
        tables = [getattr(run, name) for run in (baseline, scenario)]
        if "year" in tables[0]:
            tables = [rows.filter(pl.col("year") <= scenario.start) for rows in tables]
        assert_frame_equal(*tables)


def test_each_place_keeps_its_share_and_its_urban_share(baseline, scenario):
    both = baseline.municipalities.join(scenario.municipalities, ["municipality_code", "year"])
    factor = (pl.col("population_right").sum() / pl.col("population").sum()).over(
        "state_code", "year"
    )
    gaps = both.select(
        (pl.col(f"{n}_right") - pl.col(n) * factor).abs().max()
        for n in ("population", "urban", "upper")
    )
    assert max(gaps.row(0)) < 3
    assert both.select((factor - 1).abs().max()).item() > 0.01


def test_the_states_balance_and_brazil_is_the_scenarios(scenario):
    by_age = scenario.state_age_sex.group_by("year").agg(pl.sum("population")).sort("year")
    assert by_age.filter(pl.col("year") > 2022).equals(
        scenario.brazil["year", "population"].filter(pl.col("year") > 2022)
    )


def test_explain_shows_the_step(scenario, home):
    run = open_run(scenario.folder.name, home / "out")
    for code, people in list(scenario.people(2040).items())[:3]:
        text = "\n".join(explanation(run, str(code), 2040, "en"))
        assert "in 2040, in the scenario" in text
        assert "miss the run's own figure" not in text
        assert f"= {people:,}\n" in text


def test_municipal_ages_follow_the_scenarios_births(baseline, scenario):
    def children(table):
        return table.filter(pl.col("age") < 5, year=2045)["population"].sum()

    assert children(scenario.state_age_sex) != children(baseline.state_age_sex)
    assert children(scenario.municipality_age_sex) == pytest.approx(
        children(scenario.state_age_sex), rel=0.001
    )
