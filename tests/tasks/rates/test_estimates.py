from typing import get_args

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from povo.schemas.problems import DataError
from povo.schemas.settings.rates import FertilityMethod
from povo.schemas.states import STATES
from tests.paths import EXAMPLES
from tests.rates_example import AREAS, COUNTRY, NATURAL_DEATHS

pytestmark = pytest.mark.slow


def only(tables, *names, **where):
    return {name: tables[name].filter(True, **where) for name in names}


def corrected_deaths(results, census):
    rates = results.table("life_tables").filter(kind="abridged")
    people = census.rename({"state_code": "area_code"})
    return rates.join(people, on=["area_code", "year", "sex", "age"]).with_columns(
        deaths=pl.col("death_rate") * pl.col("population")
    )


def test_the_example_is_what_its_generator_writes(example):
    folder = EXAMPLES / "rates"
    for name, rows in example.items():
        assert_frame_equal(pl.read_csv(folder / f"{name}.csv"), rows, abs_tol=1e-6)


def test_the_example_runs_every_method_and_its_defects_are_undone(estimate, example):
    results = estimate(example)

    assert results.table("skipped").is_empty()
    assert set(results.table("estimates").filter(quantity="tfr")["estimator"]) == (
        set(get_args(FertilityMethod)) - {"auto"}
    )
    for area, registered in NATURAL_DEATHS.items():
        found = results.values(area, 2010, "death_coverage", "final")
        assert found == pytest.approx([registered] * 2, abs=0.025)
        assert results.values(area, 2010, "e0", "corrected") == pytest.approx(COUNTRY.e0, abs=0.5)
    assert min(results.values(0, 2010, "e0", "registered") - COUNTRY.e0) > 3.5
    assert results.values(0, 2010, "tfr", "arriaga") == pytest.approx([2.6], rel=0.01)
    base = results.table("tables/age_sex_populations").filter(state_code=0)
    assert base["year"].unique().to_list() == [2010]
    children = base.filter(pl.col("age") < 5)["population"].sum()
    assert children == pytest.approx(COUNTRY.census(2010).population[:, :2].sum(), rel=0.003)
    migrants = results.table("tables/migration").filter(state_code=42, year=2022)
    young = migrants.filter(pl.col("age").is_between(5, 44))["net_migration"].sum()
    assert young == pytest.approx(AREAS[42].migrants(2016), rel=0.05)
    # The last census's missed children pass for emigrants: nothing later can tell them apart.
    assert migrants.filter(pl.col("age") < 5)["net_migration"].sum() < -young / 2


@pytest.mark.parametrize(
    ("fertility", "year"), [("direct", 2010), ("rele-5-9", 2003), ("frias-oliveira", 2003)]
)
def test_settings_pick_what_feeds_the_tables(estimate, example, fertility, year):
    brazil = only(example, *example.keys() - {"model_life_tables"}, state_code=0)
    results = estimate(
        brazil,
        fertility=fertility,
        coverage="none",
        infant_mortality="deaths",
        base="counted",
        base_year=2022,
    )

    rates = results.table("tables/fertility").filter(year=year)["fertility_rate"]
    assert [5 * rates.sum()] == pytest.approx(results.values(0, 2010, "tfr", fertility))
    assert results.values(0, 2010, "e0", "corrected") == results.values(0, 2010, "e0", "registered")
    assert_frame_equal(
        results.table("tables/age_sex_populations"),
        brazil["census_ages"].filter(year=2022),
        check_row_order=False,
    )


def test_three_years_of_deaths_are_averaged_and_only_natural_ones_corrected(estimate, example):
    tables = only(example, "census_ages", "registered_deaths", state_code=43)
    doubled = pl.col("deaths") * pl.when(year=2009).then(2).otherwise(1)
    tables["registered_deaths"] = tables["registered_deaths"].with_columns(doubled)
    given = {"state_code": 43, "year": 2010, "sex": ["male", "female"], "coverage": 0.5}

    results = estimate(tables | {"death_coverage": pl.DataFrame(given)})

    cell = {"sex": "male", "age": 20}
    around = tables["registered_deaths"].filter(pl.col("year").is_between(2009, 2011), **cell)
    natural, external = (around.filter(cause=c)["deaths"].mean() for c in ("natural", "external"))
    found = corrected_deaths(results, tables["census_ages"]).filter(year=2010, **cell)
    assert found["deaths"].item() == pytest.approx(2 * natural + external, rel=1e-5)


@pytest.mark.parametrize("reconcile", [True, False])
def test_states_deaths_add_up_to_brazils(estimate, example, reconcile):
    def all_states(rows):
        return pl.concat(
            rows.filter(state_code=41 + state % 3, year=2010).with_columns(state_code=state)
            for state in STATES
        )

    tables = {name: all_states(example[name]) for name in ("census_ages", "registered_deaths")}

    results = estimate(tables, reconcile_deaths=reconcile)

    by_age = ["year", "sex", "age"]
    census = tables["census_ages"]
    brazil = census.group_by(by_age).agg(pl.col("population").sum()).with_columns(state_code=0)
    states, whole = (
        corrected_deaths(results, people).group_by(by_age).agg(pl.col("deaths").sum()).sort(by_age)
        for people in (census, brazil)
    )
    assert_frame_equal(states, whole, rel_tol=1e-4)
    unmoved = 0 if reconcile else 35
    assert results.values(unmoved, 2010, "death_coverage", "final") == pytest.approx(
        results.values(unmoved, 2010, "death_coverage", "growth-balance")
    )
    assert "takes the population as stable" in results.summary


def test_single_ages_give_what_their_groups_give(estimate, example):
    tables = only(example, "census_ages", "registered_deaths", state_code=0, year=2010)
    grouped = estimate(tables).table("estimates")
    census = tables["census_ages"]
    parts = [
        census.with_columns(pl.col("population") - 7 * (pl.col("age") > 0)),
        census.filter(pl.col("age") > 0).with_columns(pl.col("age") + 1, population=7),
    ]
    tables["census_ages"] = pl.concat(parts, how="vertical_relaxed")
    assert_frame_equal(estimate(tables).table("estimates"), grouped)


def test_a_survey_alone_gives_what_it_can_and_says_what_it_cannot(estimate, example):
    results = estimate(only(example, "children", state_code=0, year=2010))

    assert results.chosen("tfr") == {"brass-pf"}
    assert results.values(0, 2010, "5q0", "trussell") == pytest.approx([0.05], abs=0.003)
    reasons = dict(results.table("skipped").select("estimator", "reason").iter_rows())
    assert reasons["arriaga"] == "it needs children ever born at two dates"
    assert "`povo run` needs them: age_sex_populations, mortality" in results.summary


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"coverage": "courbage-fargues"}, "it needs model life tables"),
        ({"coverage": "given"}, "given cannot estimate death_coverage"),
        ({"infant_mortality": "brass"}, "it needs children born and surviving"),
        ({"fertility": "direct"}, "it needs registered births"),
        ({"base": "reconciled"}, "two censuses of all Brazil"),
        ({"base_year": 1991}, r"\(2000, 2010, 2022\)"),
    ],
)
def test_what_is_asked_for_by_name_must_be_possible(estimate, example, settings, message):
    with pytest.raises(DataError, match=message):
        estimate(only(example, "census_ages", "registered_deaths", state_code=43), **settings)


def test_death_coverage_for_brazil_in_1991(estimate, shared_data):
    counts = pl.read_csv(shared_data / "reference" / "state_population_and_deaths.csv")
    results = estimate({"counts": counts.filter(year=1991)}, coverage_ages="10-59")
    # IBGE (2002) prints 85.83% and 78.37%, from three years of deaths and two methods.
    found = results.values(0, 1991, "death_coverage", "growth-balance")
    assert np.round(found, 4).tolist() == [0.8204, 0.6921]
