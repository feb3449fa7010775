"""The report, in Chromium with the network off."""

import re

import polars as pl
import pytest

from povo.flows.server import results
from povo.schemas.text.language import Wording
from povo.tasks.sample.write import write_sample
from tests.annual import ALFA, BETA, BY_SHARE, CENSUSES, DELTA, GAMA, NEW, Run, country
from tests.browser import DESKTOP, PHONE, saved_csv, scrolls_sideways
from tests.paths import EXAMPLES

SCENARIO = EXAMPLES / "low-fertility.toml"
MARKUP = "</script><script>alert(1)</script><img src=x onerror=alert(2)>"


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    settings = {"edition": 2026, "years": "2015-2040", "scenario": SCENARIO}
    return Run(write_sample(folder / "data"), folder / "out", **settings)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """In Portuguese, with no mesh, ages or band, and with markup for a name."""
    folder = tmp_path_factory.mktemp("small")
    data = country(
        folder / "data",
        censuses=CENSUSES.replace("Gama", MARKUP).replace("Beta", "São João d'Oeste"),
        changes=f"{BY_SHARE}2013-01-01,{GAMA},{NEW},Nova,0.25\n",
        official=f"municipality_code,year,population\n{ALFA},2024,10200\n{BETA},2024,3480\n{GAMA},2024,1140\n{NEW},2024,380\n",
        courts="municipality_code,year,court_population,is_minimum\n"
        f"{BETA},2023,10189,true\n{ALFA},2023,15000,false\n",
    )
    return Run(data, folder / "out", edition=2024, adjustment="size-class", language="pt")


def rows(page, table):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))"
    return page.eval_on_selector_all(f"{table} tbody tr", cells)


def find(page, text):
    page.fill("#query", text)
    page.press("#query", "Enter")


def test_the_sample_and_a_scenario_say_so(sample, open_page):
    page = open_page(sample.folder / "report.html")
    header = page.inner_text("header")
    assert "Sample country: population in 2026" in header
    assert "This is the sample." in header
    assert "Scenario: low-fertility." in header
    assert f"{sample.brazil.filter(year=2026)['population'].item():,}" in header
    assert page.locator("#to-check li").all_text_contents() == sample.manifest["to_check"]
    assert sorted(page.locator(".warnings li").all_text_contents()) == sorted(
        sample.manifest["warnings"]
    )


def test_the_search_shows_the_published_series_band_and_districts(sample, open_page):
    page, number = open_page(sample.folder / "report.html"), Wording("en").number
    # The last municipality's figures depend on every one that is packed before them.
    code = sample.municipalities["municipality_code"].max()
    find(page, str(code))
    series = sample.municipalities.filter(municipality_code=code)
    assert series["lower"].count() > 0
    official = dict(sample.official.filter(municipality_code=code)["year", "population"].rows())
    assert page.locator("#place-chart .official").count() == len(official) > 0
    assert "IBGE's release of 2026 is not on file" in page.inner_text("header")
    assert not page.is_visible("#place-official")
    assert rows(page, "#place-series") == [
        [str(year), *map(number, [official.get(year), *figures])]
        for year, *figures in series[
            "year", "population", "total_lower", "total_upper", "urban", "rural"
        ].rows()
    ]
    districts = sample.districts.filter(municipality_code=code, year=2026)
    assert rows(page, "#place-districts") == [
        [name, *map(number, figures)]
        for name, *figures in districts["district_name", "population", "urban", "rural"].rows()
    ]
    assert page.locator("#place-chart .band").count() == 1
    assert page.locator("#place-chart .extrapolated").count() == 1
    assert page.inner_text("#place-extrapolated").startswith("After 2034")
    components = sample.municipality_components.filter(municipality_code=code)
    heading, *saved = saved_csv(page, "#place-components")
    assert heading[3] == "Migration (residual)"
    expected = components["year", "births", "deaths", "net_migration"].rows()
    assert [tuple(map(int, row[:4])) for row in saved] == expected
    assert [int(row[4]) for row in saved[-5:]] == series["population"].diff()[-5:].to_list()


def test_the_map_shades_each_place_and_opens_it(sample, open_page):
    page = open_page(sample.folder / "report.html")
    change = pl.col("population").last() / pl.col("population").first()
    ahead = sample.municipalities.filter(pl.col("year") >= 2026)
    changes = ahead.group_by("municipality_code").agg(change=change)
    drawn = page.eval_on_selector_all(
        "[data-code]", "paths => paths.map(p => [+p.dataset.code, p.getAttribute('class')])"
    )
    falling = {code for code, shade in drawn if shade in ("s0", "s1", "s2")}
    assert len(drawn) == 60
    assert (
        falling
        == set(changes.filter(pl.col("change") < 1)["municipality_code"]) & dict(drawn).keys()
    )

    path = page.locator(f"[data-code='{drawn[20][0]}']")
    path.hover()
    assert page.inner_text("#map-tip").endswith("% a year")
    path.click()
    page.wait_for_selector("#place")
    assert page.inner_text("#place-code") == str(drawn[20][0])


def test_a_states_pyramid_adds_up_to_it(sample, open_page):
    page = open_page(sample.folder / "report.html")
    page.select_option("#area", label="Paraíba")
    bars = page.locator("#pyramid title").all_text_contents()
    assert bars[-1].startswith("Women, 90+: ")
    people = sum(int(bar.split(": ")[1].replace(",", "")) for bar in bars)
    assert people == sample.states.filter(state_code=25, year=2026)["population"].item()
    assert page.inner_text("#outline-year") == "2040"
    band = sample.states.filter(state_code=25)["total_lower", "total_upper"].row(-1)
    assert rows(page, "#area-series")[-1][-2:] == [f"{end:,}" for end in band]


def test_a_state_narrows_everything_and_stays_in_the_address(sample, open_page):
    page = open_page(sample.folder / "report.html")
    everywhere = page.locator("main a:visible").count()
    find(page, "paraiba")
    assert page.title().startswith("Paraíba: population in 2026")
    people = sample.states.filter(state_code=25, year=2026)["population"].item()
    assert f"{people:,}" in page.inner_text("header")
    page.click("#every-place summary")
    page.wait_for_selector("#places a")
    # A boundary change may cross the state's line.
    linked = page.eval_on_selector_all(
        "main a:not(#moves a)", "all => all.map(a => a.hash.slice(1))"
    )
    assert {code[:2] for code in linked if code.isdigit()} == {"25"}
    drawn = page.eval_on_selector_all("#map g:not([hidden])", "all => all.map(g => g.id)")
    assert drawn == ["state-25"]
    towns = sample.municipalities.filter(state_code=25).pivot(
        "year", index="municipality_code", values="population"
    )
    shrinking = (towns["2040"] < towns["2026"]).sum()
    assert page.inner_text("#shrinking") == (
        f"From 2026 to 2040, the population falls in {shrinking} of the {towns.height} "
        "municipalities."
    )
    assert [row[1:4] for row in saved_csv(page, "#places")[1:]] == [
        list(map(str, row)) for row in towns["municipality_code", "2026", "2040"].rows()
    ]

    page.click("nav a[href='#fpm']")
    page.click("#places a")
    code, name = page.inner_text("#place-code"), page.inner_text("#place-name")
    assert page.url.endswith(f"#PB/{code}")
    assert page.title().startswith(f"{name} · Paraíba")
    page.go_back()
    page.wait_for_selector("#place", state="hidden")
    find(page, f"{name[:-3]} Paraíba")
    assert page.inner_text("#place-code") == code
    page.click("#close")
    page.click("#every-place summary")
    page.select_option("#area", "0")
    assert page.locator("main a:visible").count() == everywhere


def test_a_served_report_saves_tables_and_keeps_its_address(small, browser):
    page = browser.new_page()
    served = {"path": small.folder / "report.html", "headers": results._HEADERS}
    page.route("**/*", lambda route: route.fulfill(content_type="text/html", **served))
    page.goto("http://127.0.0.1/report.html#CE")
    find(page, "alfa")
    assert page.url.endswith(f"#CE/{ALFA}")
    assert saved_csv(page, "#place-series")[-1][:3] == ["2024", "10200", "9800"]
    page.close()


def test_an_address_that_the_run_lacks_says_so(small, open_page):
    page = open_page(small.folder / "report.html")
    for address, words in (("CE/2399999", "código 2399999"), ("AM", "UF AM")):
        page.evaluate("address => location.hash = address", address)
        page.wait_for_selector(f"#unknown:has-text('{words}')")
        assert not page.is_visible("#place")


def test_the_reader_picks_the_year_of_the_ages_and_districts(sample, open_page):
    page, code = open_page(sample.folder / "report.html"), sample.districts["municipality_code"][0]
    find(page, str(code))
    page.select_option("#place-year", "2033")
    page.click("#place-ages summary")
    ages = sample.municipality_age_sex.filter(municipality_code=code, year=2033)
    men = ages.filter(sex="male").group_by(pl.col("age") // 5).agg(pl.col("population").sum())
    saved = saved_csv(page, "#place-counts")
    assert [int(row[1]) for row in saved[1:]] == men.sort("age")["population"].to_list()
    districts = sample.districts.filter(municipality_code=code, year=2033)
    saved = saved_csv(page, "#place-districts")
    assert [int(row[1]) for row in saved[1:]] == districts["population"].to_list()


def test_a_scenarios_card_gives_the_gap_and_prints_alone(sample, open_page):
    page, code = open_page(sample.folder / "report.html"), sample.districts["municipality_code"][0]
    assert "by −0.25 in 2030 and −0.4 from 2040 on" in page.inner_text("header")
    find(page, str(code))
    assert page.locator("#place-chart .baseline, #area-chart .baseline").count() == 2
    *_, (year, people, baseline, gap) = saved_csv(page, "#place-baseline")
    unrounded = sample.unrounded.filter(municipality_code=code, year=int(year))
    assert int(baseline) == pytest.approx(unrounded["baseline_estimate"].item(), abs=1)
    assert int(gap) == int(people) - int(baseline) < 0
    assert f"a gap of −{-int(gap):,}" in page.inner_text("#place-gap")
    assert "above that year's census" in page.inner_text("#place-census")

    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) <= 2
    page.emulate_media(media="print")
    assert page.locator("header:visible, h2:visible").count() == 0
    assert page.is_visible("#place >> text=Scenario: low-fertility.")


@pytest.mark.parametrize("width", [DESKTOP, PHONE])
def test_it_fits_the_screen(sample, small, open_page, width):
    for run, place in ((sample, "Boa Aurora"), (small, "script")):
        page = open_page(run.folder / "report.html", width)
        find(page, place)
        page.eval_on_selector_all("details", "all => all.forEach(one => one.open = true)")
        assert page.is_visible("#place-chart svg")
        assert not scrolls_sideways(page)


def test_portuguese_with_court_orders_and_a_release(small, open_page):
    page = open_page(small.folder / "report.html")
    assert page.get_attribute("html", "lang") == "pt-BR"
    assert "27.200" in page.inner_text("header")
    warnings = page.locator(".warnings li").all_text_contents()
    assert sorted(warnings) == sorted(small.manifest["warnings_pt"])
    assert "A faixa nem sempre é o coeficiente pago." in page.inner_text("main")
    assert rows(page, "section:has(#courts)") == [
        ["Alfa/CE", "9.600", "15.000", "–"],
        ["São João d'Oeste/CE", "3.460", "pelo menos 10.189", "–"],
    ]
    assert rows(page, "#other-bracket") == [
        ["Alfa/CE", "Sem explicação", "10.200", "9.800", "0,8", "0,6", "–"]
    ]
    assert rows(page, "#unexplained") == [["Alfa/CE", "10.200", "9.800", "−400", "−3,92%"]]
    assert "não é independente" in page.inner_text("section:has(#comparison)")
    assert not page.is_visible("#ages")
    assert page.locator("#map").count() == 0

    find(page, "sao joao doeste ce")
    assert "pelo menos 10.189" in page.inner_text("#place-notes")
    assert not page.is_visible("#place-band")

    find(page, "alfa")
    shown = page.locator("#place dd:visible").all_inner_texts()
    assert shown[:3] == ["10.200", "0,8", "9.800"]
    assert page.locator("#place-lead p").first.inner_text() == (
        "A população oficial do IBGE para 2024 é de 10.200 habitantes. Isso corresponde à faixa "
        "0,8 do FPM, para os repasses de 2025. O Povo estima 9.800, uma diferença de −400. Nada na "
        "pasta explica essa diferença. O número do Povo daria a faixa 0,6, mas o repasse segue o "
        "do IBGE."
    )


def test_markup_in_a_name_stays_text(small, open_page):
    page = open_page(small.folder / "report.html")
    assert rows(page, "#moves") == [
        [f"{MARKUP}/CE", "Nova/CE", "Informada", "01/01/2013", "25,00%", "450"]
    ]
    assert saved_csv(page, "#moves")[1] == [
        *(f"{MARKUP}/CE", str(GAMA), "Nova/CE", str(NEW)),
        *("Informada", "01/01/2013", "25,00%", "450"),
    ]
    page.click("#moves a")
    page.wait_for_selector("#place")
    assert page.inner_text("#place-name") == f"{MARKUP}/CE"
    assert page.locator("img").count() == 0


def test_the_keyboard_chooses_among_matches(small, open_page):
    page = open_page(small.folder / "report.html")
    page.fill("#query", "nowhere")
    assert page.is_visible("#no-match")
    page.fill("#query", "eta")
    assert page.locator("#matches li").all_text_contents() == ["Eta/PB2500020"]
    page.fill("#query", "pb")
    page.press("#query", "ArrowDown")
    page.press("#query", "ArrowDown")
    page.press("#query", "Enter")
    assert page.inner_text("#place-code") == str(DELTA)


@pytest.mark.parametrize(("years", "has_growth"), [("2000", False), ("2014", True)])
def test_one_year_of_one_state(tmp_path, open_page, years, has_growth):
    run = Run(country(tmp_path / "data"), tmp_path / "out", edition=2014, years=years, state=["PB"])
    page = open_page(run.folder / "report.html")
    assert page.inner_text("h1") == f"Paraíba: population in {years}"
    assert page.locator("#growth").count() == has_growth
    find(page, "delta")
    assert [row[0] for row in rows(page, "#place-series")] == [years]
