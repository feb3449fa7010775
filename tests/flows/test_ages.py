"""Municipalities by sex and age, on the sample."""

from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import povo
from povo.demography.geography import state_of
from povo.demography.parts.ages.margins import rake, whole_tables
from povo.demography.scoring import age_scores
from povo.tasks.backtest.ages import scored_ages
from povo.tasks.backtest.target import given_state_totals, load_target
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.estimate.municipalities import estimate_municipalities
from povo.tasks.sample.write import write_sample
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest
from tests.annual import Run

pytestmark = pytest.mark.slow

CODE, CELL = "municipality_code", ["state_code", "year", "sex", "age"]
SCENARIO = Path(__file__).parents[2] / "examples" / "no-migration.toml"


@pytest.fixture
def data(tmp_path):
    return write_sample(tmp_path / "data", 60)


def structure(rows, year):
    """Each place's people in each cell, relative to its state's structure."""
    people = pl.col("population")
    expected = (
        people.sum().over(CODE)
        * people.sum().over(state_of(), "sex", "age")
        / people.sum().over(state_of())
    )
    rows = rows.filter(year=year).sort(CODE, "sex", "age")
    return rows.select(CODE, "sex", "age", "population", ratio=people / expected)


@pytest.mark.parametrize(
    "settings",
    [{}, {"ages": "single", "method": "indicators"}, {"scenario": SCENARIO, "state": ["CE"]}],
    ids=str,
)
def test_whole_people_add_up_to_each_place_and_each_of_the_states_cells(data, settings):
    made = povo.estimate(data=data, edition=2025, years="2015-2050", **settings)
    ages, width = made.municipality_age_sex, 1 if "ages" in settings else 5
    assert ages["age"].unique().sort().to_list() == list(range(0, 81, width))
    places = ages.group_by(CODE, "year").agg(pl.sum("population")).sort(CODE, "year")
    assert places.equals(made.municipalities[CODE, "year", "population"])

    def cells(rows):
        rows = rows.filter(pl.col("year") >= 2022).with_columns(
            pl.col("age").clip(None, 80) // width
        )
        return rows.group_by(CELL).agg(pl.sum("population")).sort(CELL)

    assert cells(ages.with_columns(state_of())).equals(cells(made.state_age_sex))


def test_it_meets_both_censuses(data):
    ages = povo.estimate(data=data, edition=2023, years="2010-2022").municipality_age_sex
    for year in (2010, 2022):
        census = structure(pl.read_csv(data / f"ages_{year}.csv"), year)
        both = census.join(structure(ages, year), [CODE, "sex", "age"]).filter(
            pl.col("population") > 300
        )
        assert (both["ratio"] - both["ratio_right"]).abs().max() < 0.02


def test_a_large_cohort_grows_older_and_one_census_holds_it(data):
    for year, age in ((2010, 25), (2022, 35)):
        rows = pl.read_csv(path := data / f"ages_{year}.csv")
        large = (pl.col(CODE) == rows[CODE][-1]) & pl.col("age").is_in([age, age + 5])
        rows.with_columns(pl.col("population") * (1 + large)).write_csv(path)

    def peak():
        made = povo.estimate(data=data, edition=2025, years="2032")
        last = structure(made.municipality_age_sex, 2032).tail(17)
        return last["age"][last["ratio"].arg_max()], "\n".join(made.warnings)

    assert peak()[0] in (45, 50)
    (data / "ages_2010.csv").unlink()
    age, warnings = peak()
    assert (age in (35, 40), "holds its structure" in warnings) == (True, True)


def test_with_no_census_by_age_the_rest_is_the_same(data):
    with_ages = povo.estimate(data=data, edition=2025)
    assert povo.estimate(data=data, edition=2025, ages="none").municipality_age_sex.is_empty()
    for path in data.glob("ages_*"):
        path.unlink()
    without = povo.estimate(data=data, edition=2025)
    assert without.municipality_age_sex.is_empty()
    assert without.municipality_components.is_empty()
    assert without.municipalities.equals(with_ages.municipalities)
    assert without.warnings == with_ages.warnings


def test_the_backtest_sees_only_the_targets_margins(data):
    with scratch_warehouse() as warehouse:
        ingested = ingest(warehouse, data)
        target, edition = load_target(ingested, 2022), load_edition(ingested, 2022)
    estimates = estimate_municipalities(
        edition, given_state_totals(restate_censuses(edition), target), "aibi"
    )
    first, second = target.ages[CODE].unique().sort()[:2]
    sign = pl.col(CODE).replace_strict({first: 1, second: -1}, default=0)
    shuffled = pl.col("population") + 30 * sign * pl.col("age").cast(int).replace_strict(
        {0: 1, 20: -1}, default=0
    )
    seen = []
    with patch(
        "povo.tasks.backtest.ages.age_scores",
        lambda ours, census: seen.append(ours) or age_scores(ours, census),
    ):
        scores = [
            scored_ages(edition, estimates, replace(target, ages=ages))
            for ages in (target.ages, target.ages.with_columns(shuffled))
        ]
    assert seen[0].equals(seen[2])
    assert not scores[0].equals(scores[1])


@given(st.integers(0, 10_000), st.integers(1, 30), st.sampled_from([0.3, 3, 300]))
def test_rounding_keeps_both_margins(seed, places, people):
    rng = np.random.default_rng(seed)
    counted = rng.poisson(people, (places, 12)) + np.eye(places, 12, dtype=int)
    table = rake(rng.gamma(2, size=counted.shape), counted.sum(1), counted.sum(0))
    (whole,) = whole_tables(table[None], counted.sum(0)[None])
    assert (whole.sum(0).tolist(), whole.sum(1).tolist()) == (
        counted.sum(0).tolist(),
        counted.sum(1).tolist(),
    )
    assert np.abs(whole - table).max() <= 1


def test_the_report_draws_a_municipalitys_pyramid(data, tmp_path, browser):
    made = Run(data, tmp_path / "out", edition=2025, years="2022-2040")
    row = made.municipality_age_sex.filter(year=2025).row(-1, named=True)
    page = browser.new_page()
    page.goto(f"{(made.folder / 'report.html').as_uri()}#{row[CODE]}")
    bars = page.locator("#place-pyramid path.male title").all_text_contents()
    page.close()
    assert (len(bars), bars[-1]) == (17, f"Men, 80+: {row['population']:,}")


def test_a_higher_open_age_only_divides_the_oldest(data):
    usual, older = (povo.estimate(data=data, edition=2025, open_age=age) for age in (80, 90))
    ages, key = older.municipality_age_sex, [CODE, "year", "sex", "age"]
    assert ages["age"].unique().sort().tail(3).to_list() == [80, 85, 90]
    pooled = ages.with_columns(pl.col("age").clip(None, 80)).group_by(key).sum().sort(key)
    assert pooled.equals(usual.municipality_age_sex)
    assert "census of 2010, 2022 stop before 90" in "\n".join(older.warnings)
    # The sample's states have components from 2023 on.
    assert older.municipality_components["year"].unique().sort().to_list() == [2023, 2024, 2025]
    assert older.municipality_components.equals(usual.municipality_components)
