import re

import openpyxl
import polars as pl
import pytest

from povo.schemas.tables.study import CURVE_NAMES
from povo.tasks.study.publish import folder_name, publish_study
from tests.browser import DESKTOP, PHONE, scrolls_sideways

pytestmark = pytest.mark.slow

EXPECTED = {
    "en": ["P = 4,497.27 − 15.48 · x", "The power model is recommended.", "−1,375"],
    "pt": ["P = 4.497,27 − 15,48 · x", "Recomenda-se o modelo potencial.", "−1.375"],
}


@pytest.fixture(scope="module")
def published(make_study, tabuleiro, tmp_path_factory):
    study, out = make_study(tabuleiro), tmp_path_factory.mktemp("published")
    for language in EXPECTED:
        publish_study.fn(study, out / language, language)
    return {language: out / language / "study" / "tabuleiro-mg" for language in EXPECTED}


@pytest.mark.parametrize(("language", "width"), [("en", DESKTOP), ("pt", PHONE)])
def test_the_page_reads_offline(published, open_page, language, width):
    page = open_page(published[language] / "study.html", width)
    text = " ".join(page.inner_text("body").split())
    assert [part for part in EXPECTED[language] if part not in text] == []
    for model in CURVE_NAMES:
        assert page.locator(f"#{model} :is(.equation, svg, table):visible").count() == 3
    assert not scrolls_sideways(page)


def test_the_workbook_holds_numbers(published):
    sheets = pl.read_excel(published["pt"] / "study.xlsx", sheet_id=0, has_header=False)
    assert sheets["Modelos"].row(-2) == tuple(
        map(str, (2038, 2699, 2964, 3754, 4038, 3774, 4237, -1375))
    )
    assert ("Total", "584") in [(row[0], row[2]) for row in sheets["População flutuante"].rows()]


def test_a_users_text_stays_text(make_study, study_file, tmp_path, open_page):
    name = "<script>alert(1)</script>{x}/../"
    text = f"""
    place = "{name}"
    censuses = [{{ year = 2010, population = 1000 }}, {{ year = 2022, population = 1100 }}]
    floating.events = [{{ name = "<img src=x onerror=alert(1)>", attendance = 5 }}]
    notes = {{ local_factors = "=1+1", model = "<b>bold</b>" }}
    """
    publish_study.fn(make_study(study_file(text)), tmp_path, "en")
    folder = tmp_path / "study" / "script-alert-1-script-x"

    page = open_page(folder / "study.html")
    assert page.inner_text("h1") == name
    assert page.locator("script, img, b").count() == 0
    notes = pl.read_excel(folder / "study.xlsx", sheet_name="Notes", has_header=False)
    assert "=1+1" in notes.to_series()
    cells = [c for sheet in openpyxl.load_workbook(folder / "study.xlsx") for r in sheet for c in r]
    typed = [cell for cell in cells if re.search(r"alert|=1\+1|bold", str(cell.value))]
    assert {cell.data_type for cell in typed} == {"s"}


def test_a_runaway_curve_is_still_shown(make_study, study_file, tmp_path):
    text = """
    place = "Boom"
    horizons = [1, 100]
    censuses = [{ year = 2021, population = 1 }, { year = 2022, population = 90000 }]
    """
    publish_study.fn(make_study(study_file(text)), tmp_path, "en")
    page = (tmp_path / "study" / "boom" / "study.html").read_text(encoding="utf-8")
    assert "Impossible from 2024" in page


def test_the_summary_warns_of_an_earlier_peak_and_of_a_doubtful_model(
    make_study, study_file, tmp_path
):
    text = """
    place = "Ghost"
    censuses = [{ year = 2010, population = 4000 }, { year = 2022, population = 2000 }]
    estimate = { year = 2024, population = 1000 }
    """
    summary = publish_study.fn(make_study(study_file(text)), tmp_path, "en")
    assert "No model passes every test" in summary
    assert re.search(r"The highest figure comes earlier: [\d,]+ in 2026", summary)


def test_folder_names():
    assert folder_name("São João del-Rei/MG") == "sao-joao-del-rei-mg"
    assert folder_name("..") == "place"
