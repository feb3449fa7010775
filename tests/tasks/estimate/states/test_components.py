from dataclasses import replace

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from povo.demography.states.cohort import engine
from povo.schemas.problems import DataError
from povo.tasks.estimate.states.components import can_project, project_components, published_age_sex
from tests.small_projection import (
    BA,
    MG,
    SP,
    death_rates,
    edition_of,
    fertility,
    migrants,
    people,
    plain,
    revised,
    said,
)


def run(edition, first=2010, last=2030):
    return project_components(edition, None, first, last)


def five_year(rows):
    keys = ["state_code", "revision", "year", "sex"]
    return rows.group_by(*keys, pl.col("age") // 5 * 5).agg(pl.col("population").sum())


def test_plain_tables_alone_balance_exactly():
    result = run(plain(migration=[migrants({SP: 300, MG: -100, BA: -200})]))
    growth = result.totals.with_columns(pl.col("population").diff().over("state_code"))
    joined = result.components.join(growth, on=["state_code", "year"])
    assert joined.height == 3 * 10
    assert (
        joined["population"] == joined["births"] - joined["deaths"] + joined["net_migration"]
    ).all()
    assert joined.filter(state_code=MG)["net_migration"].unique().to_list() == [-100]
    assert result.age_sex["population"].sum() == result.totals["population"].sum()
    women = people().filter(pl.col("age").is_between(15, 49), state_code=SP, sex="female")
    births = joined.filter(state_code=SP, year=2021)["births"].item()
    assert births == pytest.approx(women["population"].sum() * 0.06, rel=0.01)


def test_a_broken_balance_stops_the_run(monkeypatch):
    true_deaths = engine.deaths
    monkeypatch.setattr(engine, "deaths", lambda *arguments: true_deaths(*arguments) + 10)
    with pytest.raises(DataError, match="do not explain the population of BA, MG, SP in 2021"):
        run(plain())


def test_a_revision_is_met_in_every_cell_and_then_held():
    result = run(revised(), 2025, 2035)
    assert_frame_equal(
        result.age_sex.filter(pl.col("year") <= 2030), published_age_sex(revised(), 2025, 2030)
    )
    assert result.components["year"].min() == 2025
    held = result.components.filter(pl.col("year") >= 2030, state_code=SP)["net_migration"]
    assert held.n_unique() == 1
    assert "ends in 2030" in said(result)


def test_neither_row_order_nor_the_last_year_changes_a_result():
    edition = revised(fertility=[fertility(1.5, years=[2024])])
    names = ("age_sex_populations", "mortality", "fertility")
    shuffled = {n: getattr(edition, n).sample(fraction=1, shuffle=True, seed=1) for n in names}
    longer = run(replace(edition, **shuffled), last=2060).age_sex
    assert_frame_equal(longer.filter(pl.col("year") <= 2026), run(edition, last=2026).age_sex)


def test_a_five_year_table_gives_way_to_single_ages():
    grouped = five_year(people(years=range(2020, 2031), revision=2024)).with_columns(age_width=5)
    assert_frame_equal(run(revised(age_sex_populations=[grouped])).age_sex, run(revised()).age_sex)


@pytest.mark.parametrize("open_age", [40, 80, 100])
def test_a_grouped_base_with_any_open_age_keeps_its_groups(open_age):
    base = five_year(people(range(open_age + 1)))
    result = run(plain(age_sex_populations=[base]))
    first = result.age_sex.filter(year=2020).with_columns(revision=None)
    assert_frame_equal(five_year(first), base, check_row_order=False, check_dtypes=False)
    assert result.age_sex["age"].max() == open_age
    assert "graduated" in said(result)


def test_own_rates_replace_the_revisions_from_their_first_year():
    own = {
        "fertility": [fertility(1.0, states=[SP], years=[2025])],
        "mortality": [death_rates(2, states=[MG], years=[2027], ages=range(101))],
    }
    result = run(revised(**own))
    gaps = result.totals.join(run(revised()).totals, on=["state_code", "year"])
    lower = gaps.filter(pl.col("population") != pl.col("population_right"))
    assert dict(lower.group_by("state_code").agg(pl.col("year").min()).rows()) == {
        SP: 2025,
        MG: 2027,
    }
    assert (lower["population"] < lower["population_right"]).all()
    assert "fertility.csv) replaces the projection's from 2025 on in SP" in said(result)


def test_own_migration_replaces_the_residual():
    result = run(
        revised(
            migration=[migrants({SP: 77}, 2026, sex="male"), migrants({SP: 3}, 2026, sex="female")]
        )
    )
    net = result.components.filter(state_code=SP)["net_migration"].to_list()
    assert net[5:] == [80] * 5
    assert net[:5] == run(revised()).components.filter(state_code=SP)["net_migration"].to_list()[:5]


def test_an_own_population_is_met_in_its_year():
    base = people(states=[MG], years=[2024]).with_columns(pl.col("population") * 2)
    result = run(revised(age_sex_populations=[base]))
    assert (
        result.totals.filter(state_code=MG, year=2024)["population"].item()
        == base["population"].sum()
    )
    assert "replaces the projected one in 2024 in MG" in said(result)


def test_an_older_own_base_sets_the_revisions_populations_aside():
    result = run(revised(age_sex_populations=[people(years=[2015])]))
    assert result.totals["year"].min() == 2015
    assert result.components["net_migration"].unique().to_list() == [0]
    assert "older than the 2024 revision's" in said(result)


def test_rates_are_interpolated_between_their_years():
    result = run(plain(fertility=[fertility(2.0, years=[2022]), fertility(1.0, years=[2026])]))
    tfr = result.indicators.filter(state_code=BA)["tfr"].to_list()
    assert tfr == [2, 2, 2, 1.75, 1.5, 1.25, 1, 1, 1, 1, 1]


def test_states_with_no_rates_take_brazils():
    result = run(plain(mortality=[death_rates(states=[0, SP])]))
    assert_frame_equal(result.totals, run(plain()).totals)
    assert "take Brazil's rates: BA, MG" in said(result)


def test_own_rates_that_reach_no_state_are_named():
    assert "Not used" in said(run(revised(fertility=[fertility(states=[0])])))


def test_emigration_stops_at_zero_and_says_so():
    result = run(plain(migration=[migrants({BA: -5_000_000})]))
    assert result.age_sex["population"].min() == 0
    assert result.indicators.filter(state_code=BA, year=2030)["crude_birth_rate"].item() is None
    assert "In BA, some ages had fewer people" in said(result)


def test_other_published_totals_are_pointed_out():
    totals = pl.DataFrame({"state_code": SP, "revision": 2024, "year": 2025, "population": 1})
    assert "revision's totals in SP from 2025" in said(run(revised(projected_totals=[totals])))


def test_can_project_needs_people_and_both_rates():
    assert can_project(plain())
    assert not can_project(plain(mortality=[]))
    assert published_age_sex(edition_of(), 2020, 2030).is_empty()


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"age_sex_populations": []}, "no population by sex and age"),
        ({"age_sex_populations": [people(sexes=["male"])]}, "one sex only in BA, MG, SP"),
        ({"age_sex_populations": [people(range(5, 80))]}, "has no age 0"),
        (
            {"age_sex_populations": [people(states=[SP]), people(states=[MG], years=[2021])]},
            "same base year",
        ),
        ({"mortality": [death_rates(states=[SP])]}, "no mortality rates for BA, MG"),
        ({"mortality": [death_rates(0)]}, "above zero in the last"),
        ({"fertility": [fertility().with_columns(pl.col("age") - 15)]}, "mothers aged 0"),
        ({"migration": [migrants({SP: 9}), migrants({SP: 5}, sex="male")]}, "both in total and by"),
    ],
)
def test_unusable_tables_are_refused(tables, message):
    with pytest.raises(DataError, match=message):
        run(plain(**tables))
