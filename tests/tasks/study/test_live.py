"""The workbook's formulas, as LibreOffice works them out, and the Word document."""

import shutil
import subprocess

import docx
import openpyxl
import pytest

from povo.tasks.study import TEXTS
from povo.tasks.study.chapter.workbook import write_workbook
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


def recalculated(folder, **workbooks):
    """openpyxl keeps no results, so LibreOffice has to work every formula out."""
    if not shutil.which("localc"):
        pytest.skip("needs LibreOffice Calc")
    for name, workbook in workbooks.items():
        workbook.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    files = [f"{name}.xlsx" for name in workbooks]
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run(command + files, cwd=folder, check=True, capture_output=True, timeout=280)
    return [folder / "again" / file for file in files]


def edited(study, path, **cells):
    write_workbook(study, TEXTS.wording("en"), path)
    workbook = openpyxl.load_workbook(path)
    for cell, value in cells.items():
        workbook["Inputs"][cell] = value
    return workbook


def assert_same_figures(found, study, folder):
    write_workbook(study, TEXTS.wording("en"), expected := folder / "expected.xlsx")
    for sheet in ("Design population", "Models", "Adopted projection"):
        rows = figures(found, sheet)
        assert len(rows) >= 2
        for row, wanted in zip(rows, figures(expected, sheet), strict=False):
            # The arithmetic curve can fall on a half, which a spreadsheet rounds up, not to even.
            if sheet == "Models" and row[1] == wanted[1] + 1 and wanted[1] % 2 == 0:
                row[1] -= 1
            assert row == pytest.approx(wanted, abs=1e-6), sheet


def alert(path):
    return openpyxl.load_workbook(path, data_only=True)["Design population"]["A2"].value or ""


@pytest.fixture
def published(make_study, study_file, tmp_path):
    def published(name, **values):
        publish_study.fn(make_study(study_file(TOWN.format(**values))), tmp_path / name, "en")
        return tmp_path / name / "study" / "vila"

    return published


def test_other_inputs_give_what_another_study_would(make_study, study_file, tmp_path):
    first = make_study(study_file(TOWN.format(model="linear", last=11_000, horizon=20)))
    other = make_study(study_file(TOWN.format(model="quadratic", last=11_200, horizon=25)))
    path = tmp_path / "study.xlsx"
    workbook = edited(first, path, B2="Quadratic", B12=11_200, C4=25)
    assert len(workbook["Inputs"]._charts) == 1
    again, too_few = recalculated(tmp_path, again=workbook, too_few=edited(first, path, B12=5000))
    assert_same_figures(again, other, tmp_path)
    assert "yearly tables end before the last horizon" in alert(again)
    assert "more urban people than people" in alert(too_few)
    assert figures(too_few, "Design population")[0][2:4] == ["–", "–"]


def test_what_cannot_follow_stays_whole_and_says_so(make_study, folder, code, study_file, tmp_path):
    study, path = make_study(code, folder), tmp_path / "study.xlsx"
    census = {f"B{9 + len(study.place.censuses)}": 2 * study.place.last_census.population}
    same, recounted, far, curve = recalculated(
        tmp_path,
        same=edited(study, path),
        recounted=edited(study, path, **census),
        far=edited(study, path, D4=100),
        curve=edited(study, path, B2="Power", B5=0.99),
    )
    assert_same_figures(same, study, tmp_path)
    assert alert(same) == ""

    assert figures(recounted, "Design population") == figures(same, "Design population")
    assert figures(recounted, "Models") != figures(same, "Models")
    assert "Povo’s projection, which cannot follow it" in alert(recounted)

    end = study.place.projection["year"][-1]
    assert figures(far, "Design population")[-1][1] == "no data"
    assert f"ends in {end}" in alert(far)
    sheets = openpyxl.load_workbook(far, data_only=True)
    assert [c for sheet in sheets for row in sheet for c in row if c.data_type == "e"] == []

    file = study_file(f'place = {code}\nmodel = "power"\nurban_ceiling = 0.99')
    assert_same_figures(curve, make_study(file, folder), tmp_path)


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
    assert all(table.rows[0]._tr.xpath("w:trPr/w:tblHeader") for table in document.tables)
    assert document.styles.element.xpath("//w:lang/@w:val") == ["en-GB"]
    assert document.styles["Heading 1"].element.xpath(".//w:numPr")
    assert document.sections[0].footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE"]
