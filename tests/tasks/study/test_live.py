"""The workbook's formulas, as LibreOffice works them out, and the Word document."""

import shutil
import subprocess

import docx
import openpyxl
import pytest

from povo.tasks.study.publish import publish_study

pytestmark = pytest.mark.slow

TOWN = """
place = "Vila"
base_year = 2025
horizons = [5, {horizon}]
model = "{model}"
include_floating = true
censuses = [
    {{ year = 2000, population = 9000 }},
    {{ year = 2010, population = 10000 }},
    {{ year = 2022, population = {last}, urban = 6000 }},
]
[floating]
occasional_dwellings = 100
household_size = 2
people_per_dwelling = 5
growth = 0.02
"""


def figures(path, sheet):
    rows = openpyxl.load_workbook(path, data_only=True)[sheet].values
    return [[cell for cell in row if cell is not None] for row in rows if isinstance(row[0], int)]


def recalculated(workbook, folder):
    """openpyxl keeps no results, so LibreOffice has to work every formula out."""
    if not shutil.which("localc"):
        pytest.skip("needs LibreOffice Calc")
    workbook.save(edited := folder / "edited.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        folder / "again",
        edited,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=280)
    return folder / "again" / edited.name


@pytest.fixture
def published(make_study, study_file, tmp_path):
    def published(name, **values):
        publish_study.fn(make_study(study_file(TOWN.format(**values))), tmp_path / name, "en")
        return tmp_path / name / "study" / "vila"

    return published


def test_another_census_and_horizon_give_what_another_study_would(published, tmp_path):
    workbook = openpyxl.load_workbook(
        published("a", model="quadratic", last=11_000, horizon=20) / "study.xlsx"
    )
    inputs = workbook["Inputs"]
    assert len(inputs._charts) == 1
    inputs["B12"], inputs["C4"] = 11_200, 25
    again = recalculated(workbook, tmp_path)
    expected = published("b", model="quadratic", last=11_200, horizon=25) / "study.xlsx"
    for sheet in ("Design population", "Models", "Adopted projection"):
        found = figures(again, sheet)
        assert len(found) >= 2
        for row, wanted in zip(found, figures(expected, sheet), strict=False):
            assert row == pytest.approx(wanted, abs=1e-6), sheet


def test_the_floating_population_grows_with_its_own_people_per_dwelling(make_study, study_file):
    study = make_study(study_file(TOWN.format(model="linear", last=11_000, horizon=7)))
    last = study.design.row(-1, named=True)
    assert (last["floating"], last["design"] - last["population"]) == (round(500 * 1.02**10),) * 2
    assert last["low"] < last["population"] < last["high"]


def test_the_document_has_the_pages_headings_tables_and_charts(published):
    folder = published("a", model="linear", last=11_000, horizon=20)
    document, page = docx.Document(folder / "study.docx"), (folder / "study.html").read_text()
    assert len(document.tables) == page.count("<table")
    assert len(document.inline_shapes) == page.count("<svg") - page.count('class="on-narrow"')
    assert "Design population" in [
        p.text for p in document.paragraphs if p.style.name == "Heading 1"
    ]
    assert document.tables[0].cell(3, 2).text == "11,000"
