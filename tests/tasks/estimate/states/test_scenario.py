import polars as pl
import pytest
from polars.testing import assert_frame_equal

from povo.schemas.problems import DataError, UsageError
from povo.tasks.estimate.states.components import project_components
from povo.tasks.estimate.states.scenario_file import load_scenario
from tests.paths import EXAMPLES
from tests.small_projection import BA, MG, SP, death_rates, migrants, people, plain, revised, said

MOVING = plain(migration=[migrants({SP: 400, MG: -100, BA: -200})])


@pytest.fixture
def run(tmp_path):
    def run(text, edition=MOVING, last=2030):
        (tmp_path / "mine.toml").write_text(text)
        return project_components(edition, load_scenario(tmp_path / "mine.toml"), 2010, last)

    return run


def series(table, column, state=SP):
    return dict(table.filter(state_code=state).select("year", column).rows())


@pytest.mark.parametrize(
    "text",
    [
        "",
        "sex_ratio_at_birth = 1.05\nfertility = {tfr_change = 0}\nmigration = {scale = 1}",
        "fertility.tfr = 2.1",
    ],
)
def test_a_scenario_that_changes_nothing_is_exactly_the_baseline(run, text):
    result, baseline = run(text, revised()), project_components(revised(), None, 2010, 2030)
    for table in ("totals", "age_sex", "components", "indicators"):
        assert_frame_equal(getattr(result, table), getattr(baseline, table), check_exact=True)


def test_a_tfr_path_leaves_from_the_baseline_in_the_named_states_only(run):
    result = run('start = 2022\n[fertility]\nstates = ["sp"]\ntfr = {2026 = 1.3}')
    assert list(series(result.indicators, "tfr").values())[:8] == [2.1] * 3 + [
        1.9,
        1.7,
        1.5,
        1.3,
        1.3,
    ]
    changed = result.totals.join(result.baseline_totals, on=result.totals.columns, how="anti")
    assert changed.select("state_code", "year").rows() == [(SP, y) for y in range(2023, 2031)]


def test_a_later_block_builds_on_an_earlier(run):
    result = run('[[fertility]]\ntfr = 1.5\n[[fertility]]\nstates = ["BA"]\ntfr_change = 0.25')
    assert result.indicators.filter(year=2021)["tfr"].to_list() == [1.75, 1.5, 1.5]


def test_a_limit_pattern_moves_births_to_its_ages_and_keeps_the_tfr(run):
    result = run("[fertility]\nlimit_year = 2025\nlimit_pattern = {40 = 1}")
    now = result.age_sex.filter(state_code=SP, year=2028)
    mothers = now.filter(pl.col("age").is_between(40, 44), sex="female")["population"].sum()
    rate = series(result.indicators, "crude_birth_rate")[2028]
    assert rate == pytest.approx(1000 * mothers * 2.1 / 5 / now["population"].sum(), rel=1e-3)


def test_an_e0_path_is_hit_for_its_sex(run):
    result = run('[mortality]\nsex = "male"\ne0 = {2022 = 76, 2030 = 80}')
    assert [series(result.indicators, "e0_male")[y] for y in (2022, 2026, 2030)] == [76, 78, 80]
    assert result.indicators["e0_female"].n_unique() == 1
    assert "stand-in" in said(result)


def test_anchors_can_be_each_states_own_e0(run):
    edition = plain(mortality=[death_rates(1.2, years=[2020]), death_rates(years=[2024])])
    result = run('start = 2024\n[mortality]\nsex = "female"\nanchors = [2020, 2024]', edition)
    e0 = series(result.indicators, "e0_female")
    progress = (120**-2 - 130**-2) / (120**-2 - 124**-2)
    assert e0[2030] == pytest.approx(e0[2020] * (e0[2024] / e0[2020]) ** progress)


def test_passing_the_limit_table_is_reported(run, tmp_path):
    death_rates(0.9, states=[0]).select("sex", "age", "death_rate").write_csv(
        tmp_path / "limit.csv"
    )
    result = run('[mortality]\nsex = "male"\ne0 = {2030 = 85}\nlimit_table = "limit.csv"')
    assert "passes that of the limit table limit.csv" in said(result)


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ("scale = 0", {BA: 0, MG: 0, SP: 0}),
        ("scale = 2", {BA: -400, MG: -200, SP: 800}),
        ("scale = 0\ninternational = 700", {BA: 100, MG: 200, SP: 400}),
    ],
)
def test_migration_is_scaled_or_replaced(run, block, expected):
    components = run(f"[migration]\n{block}").components.filter(year=2030)
    assert dict(components.select("state_code", "net_migration").rows()) == expected


def test_internal_migration_adds_up_to_zero(run):
    result = run('[migration]\nstates = ["MG"]\ninternal = {2025 = 1000}', plain())
    assert list(series(result.components, "net_migration", MG).values())[:6] == [
        200,
        400,
        600,
        800,
        1000,
        1000,
    ]
    assert result.components.group_by("year").sum()["net_migration"].unique().to_list() == [0]
    assert "made up by BA, SP" in said(result)


def test_migrants_follow_the_given_age_pattern(run):
    result = run(
        "[migration]\ninternational = 7000\nage_pattern = {0 = 0, 60 = 1, 70 = 0}", plain()
    )
    gain = result.age_sex["population"] - run("", plain()).age_sex["population"]
    gains = result.age_sex.with_columns(population=gain).filter(
        pl.col("population").abs() > 1, year=2021
    )
    assert gains["age"].unique().sort().to_list() == list(range(60, 70))


def test_brazil_alone_is_the_sum_of_the_states(run):
    brazil, states = run("brazil_alone = true", revised()), run("", revised())
    assert series(brazil.totals, "population", 0) == dict(
        states.totals.group_by("year").agg(pl.col("population").sum()).rows()
    )


def test_a_base_population_of_ones_own(run, tmp_path):
    base = people(range(0, 75, 5), states=[0], years=[2023])
    base.drop("revision").write_csv(tmp_path / "base.csv")
    result = run('base_population = "base.csv"\nopen_age = 65', revised())
    assert series(result.totals, "population", 0)[2023] == base["population"].sum()
    assert (
        result.baseline_totals.filter(year=2023)["population"].sum() > 4 * base["population"].sum()
    )
    assert result.age_sex["age"].max() == 65
    assert [file.name for file in load_scenario(tmp_path / "mine.toml").files] == [
        "mine.toml",
        "base.csv",
    ]


def test_the_examples_go_the_way_their_names_say():
    def example(name):
        scenario = load_scenario(EXAMPLES / f"{name}.toml")
        assert scenario.name == name
        return project_components(MOVING, scenario, 2050, 2050)

    low, high, paper = example("low-fertility"), example("high-fertility"), example("ibge-2002")
    assert (low.totals["population"] < low.baseline_totals["population"]).all()
    assert (high.totals["population"] > low.baseline_totals["population"]).all()
    assert example("no-migration").components["net_migration"].to_list() == [0, 0, 0]
    assert paper.indicators.select("state_code", pl.col("tfr").round(2)).rows() == [(0, 2.06)]
    infants = paper.age_sex.filter(age=0)["population"]
    assert infants[1] / infants[0] == pytest.approx(1.04, abs=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name = ", "mine.toml: this is not TOML"),
        ("[fertilty]", "fertilty is not a key here. Did you mean fertility?"),
        (
            "fertility.tfr = {2030 = -1}",
            "mine.toml, fertility block 1, tfr, 2030: found “-1”: input should be greater",
        ),
        ("fertility.tfr = nan", "fertility block 1, tfr: found “nan”: input should be"),
        ("tfr = 1.5", "mine.toml: tfr is not a key here. Remove it, or move it"),
        ('fertility.states = "SP"', 'Write it like states = ["SP", "MG"].'),
        ("migration.international = 10.000", "a whole number, with no separator"),
        ("fertility = {tfr = 2, tfr_change = 1}", "only one of"),
        ("fertility.tfr_change = -3", "the TFR would run from −0.90"),
        ('fertility.states = ["XX"]', "“XX” is not a state"),
        ('fertility.states = ["RJ"]', "names RJ, but the projection is of BA, MG, SP"),
        ("fertility.logistic.series = {1990 = 2, 2000 = 1.9, 2010 = 1.8}", "above the floor"),
        ("mortality.e0 = 80", "mortality block 1, sex: this key is missing"),
        ('mortality = {sex = "male", anchors = [2020]}', "exactly two"),
        ('mortality = {sex = "male", anchors = [1990, 2020]}', "between 2020 and 2030"),
        ('mortality = {sex = "male", anchors = {1950 = 30, 1951 = 60}}', "no male life tables"),
        ("migration.internal = 5", "name the states"),
        ("migration.published = true", "no published net migration"),
        ('migration = {international = 5, age_pattern = "old"}', "“labour”, “population” or"),
        ("start = 2000", "before the base population of 2020"),
        ("open_age = 100", "above the base population's, 85"),
        ('base_population = "absent.csv"', "no such file"),
        ('base_population = "../base.csv"', "only files in its own folder"),
        ('base_population = "mine.toml"', "columns state_code, year, sex, age, population"),
    ],
)
def test_a_bad_scenario_says_what_is_wrong(run, text, message):
    with pytest.raises(DataError) as error:
        run(text)
    assert len(error.value.faults) == 1
    assert message in str(error.value)


def test_a_missing_scenario_is_bad_usage(tmp_path):
    with pytest.raises(UsageError, match="no scenario file"):
        load_scenario(tmp_path / "absent.toml")


def test_a_point_before_the_start_is_warned_of(run):
    text = "start = 2022\nfertility.tfr = {%d = 1.5, 2030 = 1.3}"
    assert "a point in 2004, before the scenario's start in 2022" in said(run(text % 2004))
    assert "before the scenario's start" not in said(run(text % 2022))
