"""The state step against IBGE's revisions. With `-s`, the tests print what they measure."""

from dataclasses import replace

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from povo.schemas.settings.scenario import Migration
from povo.tasks.estimate.states.components import can_project, project_components, published_age_sex
from povo.tasks.estimate.states.scenario_file import load_scenario
from povo.tasks.readers.files import read_file
from tests.paths import EXAMPLES
from tests.small_projection import edition_of

KEY = ["state_code", "year"]


def edition_from(revision, census, paths):
    readings = [reading for path in paths for reading in read_file(path)]
    tables = {}
    for reading in readings:
        tables.setdefault(reading.table.name, [reading.rows])
    return edition_of(revision, census, **tables)


@pytest.fixture(scope="module")
def ibge_2024(shared_data):
    return edition_from(2024, 2022, (shared_data / "brazil/projections").glob("projecoes_2024*"))


@pytest.fixture(scope="module")
def ibge_2018(shared_data):
    return edition_from(2018, 2010, (shared_data / "brazil/projections").glob("projecoes_2018*"))


@pytest.fixture(scope="module")
def baseline(ibge_2024):
    return project_components(ibge_2024, None, 2000, 2070)


def test_the_baseline_is_ibges_in_every_cell(ibge_2024, baseline):
    assert_frame_equal(baseline.age_sex, published_age_sex(ibge_2024, 2000, 2070))
    assert baseline.totals.filter(year=2025)["population"].sum() == 213_421_037
    assert baseline.notices == ()


def test_a_neutral_scenario_is_the_baseline(ibge_2024, baseline, tmp_path):
    (tmp_path / "same.toml").write_text("fertility.tfr_change = 0\nmigration.scale = 1")
    result = project_components(ibge_2024, load_scenario(tmp_path / "same.toml"), 2000, 2070)
    for table in ("age_sex", "components", "indicators"):
        assert_frame_equal(getattr(result, table), getattr(baseline, table), check_exact=True)


@pytest.mark.parametrize(("event", "limit"), [("births", 0.005), ("deaths", 0.02)])
def test_measured_events(ibge_2024, baseline, event, limit):
    mean = pl.col(event).rolling_mean(2).over("state_code")
    ibge = ibge_2024.projection_indicators.sort(KEY).select(*KEY, ibge=mean)
    both = baseline.components.filter(pl.col("year") >= 2023).join(ibge, on=KEY)
    worst = (both[event] / both["ibge"] - 1).abs().max()
    print(f"\n{event}, worst state and year: {worst:.2%}")
    assert both.height == 27 * 48
    assert worst < limit


def test_measured_life_expectancy(ibge_2024, baseline):
    both = baseline.indicators.join(ibge_2024.projection_indicators, on=KEY, suffix="_ibge")
    worst = max((both[e0] - both[f"{e0}_ibge"]).abs().max() for e0 in ("e0_male", "e0_female"))
    print(f"\ne0, worst state, sex and year: {worst:.3f} years")
    assert both.height == 27 * 71
    assert worst < 0.05


def test_measured_rebuild_of_2018(ibge_2018):
    # Nothing but the first year's population, e0, fertility and migration totals is in sight.
    blind = replace(
        ibge_2018,
        age_sex_populations=ibge_2018.age_sex_populations.filter(year=2010),
        projection_indicators=ibge_2018.projection_indicators.drop("births", "deaths"),
    )

    def errors(scenario, label):
        totals = project_components(blind, scenario, 2030, 2030).totals
        both = totals.join(ibge_2018.projected_totals, on=KEY, suffix="_ibge")
        error = (both["population"] / both["population_ibge"] - 1).abs()
        print(f"\n2018 rebuilt, {label}: median {error.median():.3%}, worst {error.max():.2%}")
        return error

    scenario = load_scenario(EXAMPLES / "rebuild-2018.toml")
    error = errors(scenario, "as in the example")
    defaults = scenario.options.model_copy(update={"migration": [Migration(published=True)]})
    errors(replace(scenario, options=defaults), "with the default age pattern")
    assert not can_project(ibge_2018)
    assert error.len() == 27
    assert error.median() < 0.002
    assert error.max() < 0.01


def test_the_five_year_table_alone_gives_the_same_totals(shared_data, ibge_2024, baseline):
    grouped = edition_from(2024, 2022, (shared_data / "file-styles").glob("projecoes_2024_tab2*"))
    edition = replace(ibge_2024, age_sex_populations=grouped.age_sex_populations)
    assert_frame_equal(project_components(edition, None, 2000, 2070).totals, baseline.totals)
