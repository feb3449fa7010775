import pytest

from povo.schemas.tables.outputs import MUNICIPALITIES
from povo.tasks.diff.differences import differences
from povo.tasks.publish.stored_run import open_run
from tests.annual import ALFA, BY_SHARE, DISTRICTS, NEW, TOTALS, Run, country

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("diff")
    first = country(folder / "first")
    second = country(
        folder / "second",
        totals=TOTALS.replace("23,2013,2014,12800", "23,2013,2014,16000"),
        changes=f"{BY_SHARE}2013-01-01,{ALFA},{NEW},Nova,0.01\n",
        districts=None,
        bairros=DISTRICTS,
    )
    made = {
        "first": Run(first, folder / "out", edition=2014),
        "second": Run(second, folder / "out", edition=2014, urban_rural="constant"),
        "last year": Run(first, folder / "out", edition=2013),
        "later": Run(first, folder / "elsewhere", edition=2014, years="2020"),
    }
    return {name: open_run(str(run.folder), folder) for name, run in made.items()}


def compared(runs, before, after, language="en"):
    lines = differences(runs[before], runs[after], language)
    return [" ".join(line.split()) for line in lines]


def test_a_run_does_not_differ_from_itself(runs):
    assert [line.split(": ")[1] for line in compared(runs, "first", "first")[3:]] == 5 * [
        "no change."
    ]


def test_inputs_and_settings(runs):
    lines = compared(runs, "first", "second")
    assert "added: changes.csv" in lines
    assert "renamed: districts.csv → bairros.csv" in lines
    assert any(line.startswith("changed: totals.csv (SHA-256 ") for line in lines)
    assert "--urban-rural: trend → constant" in lines
    assert "removed: changes.csv" in compared(runs, "second", "first")


def test_figures(runs):
    lines = compared(runs, "first", "second")
    assert "Rows of states: 1 changed (population, total_lower, total_upper)" in lines
    assert "All states 24,200 → 27,400 +3,200 +13.22%" in lines
    assert "Ceará 12,800 → 16,000 +3,200 +25.00%" in lines
    first = lines.index("Municipalities in 2014, by the size of the change:") + 1
    assert lines[first : first + 3] == [
        "Alfa/CE 7,800 → 10,890 +3,090 +39.62%",
        "Gama/CE 1,720 → 1,400 −320 −18.60%",
        "Beta/CE 3,280 → 3,600 +320 +9.76%",
    ]
    assert "Municipalities added (1): Nova/CE" in lines
    assert lines[-2:] == ["In another FPM bracket (1):", "Alfa/CE 7,800 → 10,890 0.6 → 0.8"]


def test_portuguese(runs):
    lines = compared(runs, "second", "first", "pt")
    assert "Ceará 16.000 → 12.800 −3.200 −20,00%" in lines
    assert "Municípios removidos (1): Nova/CE" in lines


def test_runs_with_no_year_in_common(runs):
    lines = compared(runs, "first", "later")
    assert [line for line in lines if line.startswith("--")] == ["--years: 2010-2014 → 2020-2020"]
    assert "Rows of municipalities: 5 added; 25 removed" in lines
    assert "no populations are compared" in lines[-1]


def test_two_editions_are_compared_each_in_its_own_year(runs):
    lines = compared(runs, "last year", "second")
    alfa = runs["last year"].read(MUNICIPALITIES).filter(municipality_code=ALFA, year=2013)
    assert f"Alfa/CE {alfa['population'].item():,} → 10,890 0.6 → 0.8" in lines
    assert "Municipalities in 2013 → 2014, by the size of the change:" in lines
    assert not [line for line in lines if line.startswith("Rows of")]
