import polars as pl

from povo.tasks.publish.report import packing
from tests.paths import ROOT


def test_the_script_unpacks_what_is_packed(browser):
    page = browser.new_page()
    page.set_content('<html lang="en">')
    page.add_script_tag(path=ROOT / "tasks/publish/report/scripts/formats.js")
    rows = [[None, 0, -1, 16], [10**10, None, -(10**9), 3], [None] * 4, [35, 71, 755, 71]]
    for order in (1, 2):
        texts = packing.packed(pl.Series([value for row in rows for value in row]), 4, order)
        assert page.evaluate(f"texts => texts.map(text => unpacked(text, {order}))", texts) == rows
    page.close()


def test_years_are_thinned_until_they_fit():
    def fitting(room):
        return packing.in_years_that_fit(
            lambda years: {"years": years, "figures": "x" * 1000 * len(years)},
            range(2022, 2071),
            kept={2022, 2026},
            figures_a_year=500,
            room=room,
        )["years"]

    assert fitting(60_000) == list(range(2022, 2071))
    assert fitting(8000) == [2022, 2026, 2030, 2040, 2050, 2060, 2070]
    assert fitting(0) == [2022, 2026]
