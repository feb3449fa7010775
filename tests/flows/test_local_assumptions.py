"""`[[place]]` in a scenario, on the sample. The folder is read once, and the steps are called."""

import polars as pl
import pytest

from povo.demography.geography import state_of
from povo.schemas.problems import DataError
from povo.schemas.settings.run import RunSettings
from povo.tasks.estimate.ages import share_out_ages
from povo.tasks.estimate.bases import adjust_censuses
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.estimate.municipalities import estimate_municipalities
from povo.tasks.estimate.scenario import follow_scenario
from povo.tasks.estimate.states.scenario_file import load_scenario
from povo.tasks.estimate.states.totals import project_states
from povo.tasks.estimate.urban_rural import split_urban_rural
from povo.tasks.sample.write import write_sample
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest
from tests.annual import ALFA, BETA, DELTA, ETA, GAMA, Run, country
from tests.calculator import redone
from tests.paths import EXAMPLES

pytestmark = pytest.mark.slow

CODE = "municipality_code"
SETTINGS = {"edition": 2025, "years": "2024-2032"}


def block(place, *lines):
    return "\n".join(["[[place]]", f"municipality = {place}", *lines, ""])


class Sample:
    def __init__(self, folder):
        self.folder, settings = folder, RunSettings(**SETTINGS)
        with scratch_warehouse() as warehouse:
            ingested = ingest(warehouse, write_sample(folder / "data", 60))
            self.edition = load_edition(ingested, 2025, settings)
        self.censuses = restate_censuses(self.edition)
        states = project_states(self.edition, self.censuses, settings)
        bases = adjust_censuses(self.edition, self.censuses, states, "auto")
        self.estimates = estimate_municipalities(self.edition, bases, "aibi")
        self.split = split_urban_rural(self.edition, self.estimates, settings)
        self.ages = share_out_ages(self.edition, self.estimates, states, self.split, settings)
        places = self.split.populations.filter(year=2030, state_code=23).sort("population")
        self.small, self.large = places[CODE][len(places) // 2], places[CODE][-1]

    def under(self, text):
        (path := self.folder / "local.toml").write_text(text)
        settings = RunSettings(scenario=path, **SETTINGS)
        states = project_states(self.edition, self.censuses, settings)
        split = follow_scenario(self.edition, states, self.split)
        return split, share_out_ages(self.edition, self.estimates, states, split, settings)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return Sample(tmp_path_factory.mktemp("places"))


def gained(after, before, code, year, *by, value="population"):
    rows = after.join(before, [CODE, "year", *by]).filter(year=year, municipality_code=code)
    return rows.with_columns(gain=pl.col(value) - pl.col(f"{value}_right"))


def test_a_prisons_men_keep_their_ages_and_the_states_stay(sample):
    prison = "add = { 2027 = 0, 2028 = 1200 }", 'sex = "male"'
    split, ages = sample.under(block(sample.small, *prison, "age_pattern = {0=0, 20=100, 40=0}"))
    for year, people in ((2027, 0), (2028, 1200), (2032, 1200)):
        cells = gained(
            ages.municipalities, sample.ages.municipalities, sample.small, year, "sex", "age"
        )
        inmates = (pl.col("sex") == "male") & pl.col("age").is_between(20, 39)
        assert cells["gain"].sum() == people
        assert cells.filter(inmates)["gain"].sum() == pytest.approx(people, abs=4)
        assert cells.filter(~inmates)["gain"].abs().max() <= 1

    def of_states(rows):
        cell = ["state_code", "year", "sex", "age"]
        return rows.with_columns(state_of()).group_by(cell).agg(pl.sum("population")).sort(cell)

    assert of_states(ages.municipalities).equals(of_states(sample.ages.municipalities))
    components = (ages.components, sample.ages.components, sample.small, 2028)
    assert gained(*components, value="net_migration")["gain"].item() == pytest.approx(1200, abs=5)
    assert abs(gained(*components, value="births")["gain"].item()) <= 1
    before_it = pl.col("year") <= 2027
    assert split.populations.filter(before_it)["population"].equals(
        sample.split.populations.filter(before_it)["population"]
    )


def test_with_no_pattern_all_follows_in_proportion(sample):
    people = sample.split.populations.filter(year=2030, municipality_code=sample.small)
    split, ages = sample.under(block(sample.small, f"population = {2 * people['population'][0]}"))
    row = split.populations.filter(year=2030, municipality_code=sample.small)
    columns = ["population", "urban", "lower", "upper"]
    assert row[columns].row(0) == pytest.approx([2 * n for n in people[columns].row(0)], abs=3)
    cells = gained(
        ages.municipalities, sample.ages.municipalities, sample.small, 2030, "sex", "age"
    )
    assert cells["gain"].to_list() == pytest.approx(
        cells["population_right"].to_list(), rel=0.05, abs=2
    )


def test_a_town_can_be_emptied_and_refilled(sample):
    _, ages = sample.under(block(sample.small, "population = { 2026 = 0, 2028 = 0, 2030 = 500 }"))
    own = ages.municipalities.filter(municipality_code=sample.small)
    assert [own.filter(year=year)["population"].sum() for year in (2027, 2030)] == [0, 500]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["add = -5000000"], "place block 1: .* has only [0-9,]+ to lose"),
        (["population = 90000000"], "named in CE would have 90,000,000 people in 2023"),
        (["add = -900", "age_pattern = {0=0, 3=1, 4=0}"], "fewer than nobody of some sex and age"),
        (["add = 100000", "age_pattern = {0=0, 3=1, 4=0}"], "CE has too few people"),
        (["add = 1.200"], "place block 1, add"),
        (["population = -1"], "place block 1, population"),
        (["add = 1", "at_most = 5"], "give one of add, population and at_most"),
        (["at_most = 5", 'sex = "male"'], "go only with it"),
        (["at_mots = 5"], "at_most"),
    ],
)
def test_what_cannot_hold_is_refused(sample, lines, message):
    with pytest.raises(DataError, match=message):
        sample.under(block(sample.small, *lines))


def test_a_misspelt_place_is_refused_with_a_guess(sample):
    name = dict(sample.edition.names.rows())[sample.large]
    with pytest.raises(DataError, match=f"place block 1.*{sample.large}"):
        sample.under(block(f'"{name}x/CE"', "add = 1"))


@pytest.fixture(scope="module")
def on_paper(tmp_path_factory):
    """In 2015 Ceará has 8,000, 3,300 and 1,700 people, and Paraíba 7,500 and 4,000."""
    folder = tmp_path_factory.mktemp("paper")
    (path := folder / "local.toml").write_text(
        block('"Gama/CE"', "add = { 2014 = -400 }")
        + block(GAMA, "add = { 2020 = -600 }")
        + block('"beta"', "at_most = 3400")
        + block(ETA, "at_most = 9000")
    )
    return Run(
        country(folder / "data"), folder / "out", edition=2015, years="2010-2016", scenario=path
    )


def test_blocks_apply_in_turn_and_a_ceiling_holds_against_the_room_that_others_leave(on_paper):
    # Gama loses 400 and 300. Beta's part would be 3,300 × 12,000 / 11,300 = 3,504.
    people = dict(on_paper.municipalities.filter(year=2015)[CODE, "population"].rows())
    assert people == {ALFA: 8600, BETA: 3400, GAMA: 1000, DELTA: 7500, ETA: 4000}
    assert f"What the scenario assumes of Eta ({ETA}) changes none" in on_paper.warnings


@pytest.mark.parametrize(
    ("code", "line"),
    [
        (GAMA, "With that: 1,300 + (−300) = 1,000"),
        (
            BETA,
            "Its ceiling in 2015, which it would pass, by place block 3: 3,400\n     ← ",
        ),
        (ALFA, "8,000 × (13,000 − 4,400) ÷ 8,000 = 8,600"),
        (DELTA, "7,500"),
    ],
)
def test_the_step_is_explained(on_paper, code, line):
    assert line in redone(on_paper, code, 2015)


def test_the_example_is_a_scenario_of_places_alone():
    assert load_scenario(EXAMPLES / "local-knowledge.toml").options.is_local
