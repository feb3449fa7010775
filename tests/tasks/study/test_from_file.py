import re

import pytest

from povo.schemas.problems import DataError, UsageError

TWO_CENSUSES = """
place = "Vila"
censuses = [{ year = 2022, population = 1100 }, { year = 2010, population = 1000 }]
"""

# The paper's tables in 2011, 2018, 2028 and 2038.
PAPER = {
    "arithmetic": [4030, 3685, 3192, 2699],
    "geometric": [4033, 3723, 3322, 2964],
    "linear": [4172, 4064, 3909, 3754],
    "power": [4077, 4063, 4048, 4037],
    "logarithmic": [4277, 4263, 4248, 4237],
    "quadratic": [3988, 3133, 1262, -1375],
}
TABLES = dict(zip((9, 10, 11, 12, 14, 15), PAPER, strict=True))


@pytest.fixture(scope="module")
def paper(make_study, tabuleiro):
    return make_study(tabuleiro)


def test_the_example_gives_the_papers_figures(paper):
    for model, expected in PAPER.items():
        series = dict(paper.projections.filter(model=model).drop("model").iter_rows())
        assert series[2010] == 4079
        assert [series[y] for y in (2011, 2018, 2028, 2038)] == pytest.approx(expected, abs=2)
    assert paper.adopted == "power"
    assert paper.floating.total == 584
    assert paper.milestones["year"].to_list() == [2018, 2028, 2038]
    assert paper.milestones["design"].to_list() == pytest.approx([4063, 4048, 4037], abs=2)
    assert paper.milestones["urban"].to_list() == pytest.approx([2964, 3298, 3636], abs=5)
    assert paper.milestones["rural"].to_list() == pytest.approx([1099, 750, 401], abs=5)


def test_every_row_of_the_papers_tables(paper, shared_data):
    text = next((shared_data.parent / "papers").glob("002*")).read_text(encoding="utf-8")

    def largest_gap(number, ours):
        table = text.split(f"\nTabela {number}: ")[-1].split("Gráfico")[0].split("Tabela")[0]
        # Table 12 prints the year twice.
        rows = re.findall(r"^20\d\d\t(?:20\d\d\t)?(-?[\d.]+)\s", table, re.MULTILINE)
        printed = [int(people.replace(".", "")) for people in rows]
        return max(abs(a - b) for a, b in zip(printed, ours, strict=True))

    for number, model in TABLES.items():
        assert largest_gap(number, paper.projections.filter(model=model)["population"]) <= 2
    assert largest_gap(16, paper.design["population"]) <= 2
    assert largest_gap(17, paper.design["urban"]) <= 5
    assert largest_gap(18, paper.design["rural"]) <= 5


def test_settings_override_the_file(make_study, tabuleiro):
    study = make_study(tabuleiro, model="linear", horizons=[20, 10], include_floating=True)
    assert study.recommended == "power"
    assert study.milestones.select("year", "design").rows() == [
        (2023, 3987 + 584),
        (2033, 3832 + 584),
    ]


def test_a_setting_can_leave_out_what_the_file_includes(make_study, study_file):
    file = study_file(TWO_CENSUSES + 'include_floating = true\nmodel = "arithmetic"')
    assert make_study(file, include_floating=False).milestones["design"][0] == 1175


def test_a_negative_curve_is_never_adopted(make_study, tabuleiro):
    with pytest.raises(UsageError, match="impossible population from 2034"):
        make_study(tabuleiro, model="quadratic")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "quadratic"}, "needs three censuses"),
        ({"model": "pipeline"}, "no projection of Vila up to 2051"),
        ({"include_floating": True}, "Nothing is known of the floating population"),
    ],
)
def test_what_the_figures_cannot_give_is_refused(make_study, study_file, options, message):
    with pytest.raises(UsageError, match=message):
        make_study(study_file(TWO_CENSUSES), **options)


def test_every_fault_of_a_file_is_named_by_its_key(make_study, study_file):
    text = """
    horizon = 5
    censuses = [{ year = 2000, population = 4.572 }, { year = 2010, population = 5, urban = 6 }]
    """
    with pytest.raises(DataError) as raised:
        make_study(study_file(text))
    assert [(f.file.en.split("key ")[1], f.cause.en) for f in raised.value.faults] == [
        ("place", "this key is missing."),
        ("censuses #1 population", "this must be a whole number, with no separator."),
        ("censuses #2", "there are more urban people than people."),
        ("horizon", "there is no such key."),
    ]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("counts = [{ year = 2010, population = 9 }]", "2010 has more than one census or count"),
        ("base_year = 2015", "the 2022 census is after the base year"),
        ("estimate = { year = 2021, population = 9 }", "no later than the 2022 census"),
        ("estimate = { year = 2100, population = 9 }", "after 2051, the last horizon"),
        ("model = ", "this is not TOML"),
    ],
)
def test_a_file_that_makes_no_sense_is_refused(make_study, study_file, more, message):
    with pytest.raises(DataError, match=message):
        make_study(study_file(TWO_CENSUSES + more))
