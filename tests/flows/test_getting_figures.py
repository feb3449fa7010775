"""`povo export`, `povo.estimate` and `povo.open_run`."""

import re
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

import povo as library
from povo.flows.commands.export import export
from povo.schemas.problems import UsageError
from povo.tasks.sample.write import write_sample
from tests.annual import ALFA, BETA, CENSUSES, DELTA, Run, country

pytestmark = pytest.mark.slow

PAGE = Path(__file__).parents[2] / "docs" / "analysts.md"
HEALTH = "cod_municipio,cod_regiao_de_saude,regiao_de_saude\n"
HEALTH += f"{ALFA},1,Norte\n{BETA},1,Norte\n{DELTA},2,Sul\n"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    data = country(folder / "data", censuses=CENSUSES.replace("Gama", "=1+1"), health=HEALTH)
    return Run(data, folder / "out", edition=2014)


@pytest.fixture
def printed(made, capsysbinary):
    def printed(table, **options):
        export(table, run=str(made.folder), **options)
        return capsysbinary.readouterr().out

    return printed


def test_rows_get_names_and_six_digit_codes(printed, made):
    rows = pl.read_csv(printed("unrounded", year=[2014], state=["ce"]))
    assert rows.columns[:5] == [
        "municipality_code",
        "datasus_code",
        "municipality_name",
        "state_code",
        "uf",
    ]
    assert rows["datasus_code", "municipality_name"].rows() == [
        (230001, "Alfa"),
        (230002, "Beta"),
        (230003, "'=1+1"),
    ]


def test_every_table_can_be_exported(printed, made):
    for table, count in made.manifest["tables"].items():
        if table != "municipality_age_sex":
            assert pl.read_csv(printed(table)).height == count


def test_sums_lose_nobody(printed, made):
    rows, people = (
        pl.read_csv(printed("municipalities", by="health-region", year=[2014])),
        made.people(2014),
    )
    assert rows["health_region_name"].to_list() == ["Norte", "Sul", None]
    assert rows["population"][0] == people[ALFA] + people[BETA]
    assert rows["population"].sum() == sum(people.values())
    columns = ["state_code", "year", "population"]
    assert pl.read_csv(printed("municipalities", by="state"))[columns].equals(made.states[columns])


def test_the_csv_for_brazilian_excel(printed):
    text = printed("fpm", excel=True)
    assert text.startswith(b"\xef\xbb\xbfmunicipality_code;")
    assert b";0,6;" in text


@pytest.mark.parametrize(
    ("name", "read"), [("a.xlsx", pl.read_excel), ("a.parquet", pl.read_parquet)]
)
def test_names_stay_text_in_a_file(printed, made, tmp_path, name, read):
    printed("municipalities", to=tmp_path / name)
    columns = ["municipality_code", "municipality_name", "population"]
    assert read(tmp_path / name)[columns].equals(made.municipalities[columns])


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("towns", {}, "has no table towns"),
        ("states", {"year": [2030]}, "no rows for 2030"),
        ("states", {"state": ["SP"]}, "SP"),
        ("fpm", {"by": "state"}, "cannot be added up"),
        ("municipalities", {"by": "metropolitan-area"}, "knows none"),
        ("municipality_age_sex", {}, "no ages"),
        ("fpm", {"groups": Path("a.csv")}, "--groups: the rows of fpm cannot be added up"),
        ("municipalities", {"groups": Path("a.csv"), "by": "state"}, "Give one of them"),
        ("municipalities", {"ages": "0,60"}, "has no ages"),
        ("municipality_age_sex", {"ages": "60,5"}, "in rising order"),
        ("municipality_age_sex", {"ages": "0-4"}, "in rising order"),
        ("states", {"to": Path("a.txt")}, "must end in"),
    ],
)
def test_a_request_that_cannot_be_met(printed, table, options, words):
    with pytest.raises(UsageError, match=words):
        printed(table, **options)


def test_estimate_gives_the_flows_tables(made):
    estimated = library.estimate(data=made.manifest["settings"]["data"], edition=2014)
    for opened in (
        estimated,
        library.open_run(made.folder),
        library.open_run(made.folder.parents[1]),
    ):
        assert opened.warnings == made.manifest["warnings"]
        for table in made.manifest["tables"]:
            assert getattr(opened, table).equals(getattr(made, table))


def test_the_pages_examples_run_without_prefect_and_write_nothing(tmp_path):
    Run(write_sample(tmp_path / "data"), tmp_path / "out", edition=2025)
    before = sorted(tmp_path.rglob("*"))
    examples = re.findall(r"```python\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    script = "\n".join(["import sys; sys.modules['prefect'] = None", *examples])
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "population" in done.stdout
    assert sorted(tmp_path.rglob("*")) == before
