"""The advice for a table that Povo cannot tell, and the sidecars that it leads to."""

import pytest

from povo.schemas.problems import DataError
from povo.tasks.check.inspection import inspect_file
from povo.tasks.readers.files import PLAIN_TABLES
from povo.tasks.warehouse.sources import INPUT_TABLES

A, B = 1200013, 1200054


@pytest.fixture
def advice(tmp_path):
    def advice(text):
        (tmp_path / "table.csv").write_text(text)
        with pytest.raises(DataError) as refusal:
            inspect_file(tmp_path / "table.csv", "table.csv", None)
        return str(refusal.value)

    return advice


@pytest.mark.parametrize(
    ("text", "gaps", "table", "first"),
    [
        (f"lugar,populacao\n{A},7\n{B},8\n", [], "official_estimates", (A, 2024, None, 7)),
        (f"lugar,quando,pop\n{A},2022,7\n", [], "census_counts", (A, 2022, 2022, None, 7)),
        (f"lugar,ano,obitos\n{A},2020,7\n", [], "indicators", ("deaths", A, 2020, 7)),
        (f"lugar,s,g,pop\n{A},Homens,0-4,7\n", [], "other_ages", (A, 2024, "male", 0, 7)),
        (f"ibge,ano,sexo,idade,n\n{A},2021,F,0-4,7\n", [], "other_ages", (A, 2021, "female", 0, 7)),
        ("uf,sexo,idade,pop\nAC,F,0,7\n", [], "age_sex_populations", (12, None, 2024, "female", 0)),
        (f"ibge,ano,km2\n{A},2020,7.5\n", ["areas", "area = 'km2'"], "areas", (A, 2020, 7.5)),
    ],
)
def test_a_suggested_sidecar_reads_the_file(advice, read, tmp_path, text, gaps, table, first):
    lines = advice(text).partition("beside it:")[2].replace("# ", "")
    if gaps:
        lines = f"{lines.replace('…', gaps[0])}\n{gaps[1]}"
    (tmp_path / "table.csv.povo.toml").write_text(lines)
    (reading,) = read(text)
    assert reading.table.name == table
    assert reading.rows.row(0)[: len(first)] == first


@pytest.mark.parametrize(
    "text",
    [
        f"ibge,region_code,pib\n{A},1,5000\n{B},2,7000\n",
        f"ibge,16 anos,17 anos\n{A},2001,1999\n{B},2002,140\n",
        "item,price\nbread,2\n",
    ],
)
def test_no_table_is_suggested_without_evidence(advice, text):
    said, _, lines = advice(text).partition("beside it:")
    assert "Nothing in them shows which of Povo's tables it is" in said
    assert '# table = "…"' in lines
    assert "population" not in lines
    assert "year" not in lines


@pytest.mark.parametrize("text", [f"{A},2021,15700\n{B},2021,7600\n", "Borá;SP;839\nUru;SP;1153\n"])
def test_a_sheet_with_no_headings_is_told_so(advice, text):
    assert "no row of headings" in advice(text)


@pytest.mark.parametrize(
    ("heading", "value"), [("sexo", "1"), ("faixa_etaria", "3"), ("x", "Homens")]
)
def test_ignoring_sex_or_age_is_never_advised(advice, heading, value):
    said = advice(f"ibge,ano,{heading},pop\n{A},2021,{value},7\n")
    assert "only some of the people" in said
    assert "ignore" not in said


def test_a_sidecar_can_name_every_table_that_a_run_uses():
    assert set(INPUT_TABLES) <= set(PLAIN_TABLES)


def test_a_named_table_is_never_read_as_another(read, tmp_path):
    (tmp_path / "table.csv.povo.toml").write_text("table = 'indicators'")
    assert read(f"ibge,2020,2021\n{A},7,8\n") == []


@pytest.mark.parametrize(
    ("text", "sidecar"),
    [
        (f"municipality_code,level,region_code,region_name\n{A},health_region,5,Vale\n", ""),
        (f"ibge,health_region_code,health_region_name\n{A},5,Vale\n", ""),
        (
            f"ibge,n,area\n{A},5,Vale\n",
            "table = 'municipal_regions'\nlevel = 'health_region'\n"
            "columns = { region_code = 'n', region_name = 'area' }",
        ),
    ],
)
def test_a_users_own_regions(read, tmp_path, text, sidecar):
    (tmp_path / "table.csv.povo.toml").write_text(sidecar)
    (reading,) = read(text)
    assert reading.own
    assert reading.rows.row(0)[:5] == (A, "health_region", None, 5, "Vale")
