"""IBGE's figures beneath a user's corrections, from the tables to the words."""

import pytest

from povo.tasks.diff.differences import differences
from povo.tasks.explain.explanation import explanation
from povo.tasks.publish.stored_run import open_run
from tests.annual import ALFA, BETA, DELTA, ETA, GAMA, Run, country

pytestmark = pytest.mark.slow

NAMES = {ALFA: "Alfa", BETA: "Beta", GAMA: "Gama", DELTA: "Delta", ETA: "Eta"}
# Alfa's line gives 10,000 in 2025 and 10,200 in 2026, over the first bracket's 10,188.
IN_2025 = {ALFA: 10_000, BETA: 3_500, GAMA: 1_500, DELTA: 8_500, ETA: 4_000}
IN_2026 = {ALFA: 10_188, BETA: 3_520, GAMA: 1_492, DELTA: 8_600, ETA: 4_000}


def as_ibge_lists(year, figures):
    rows = "".join(f"{code},{NAMES[code]},{people}\n" for code, people in figures.items())
    title = f"ESTIMATIVAS DA POPULAÇÃO COM DATA DE REFERÊNCIA EM 1º DE JULHO DE {year},,"
    return f"{title}\nCÓDIGO,NOME DO MUNICÍPIO,POPULAÇÃO ESTIMADA\n{rows}"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The edition of 2026 in January, and after its release. The user corrects both years."""
    folder = tmp_path_factory.mktemp("official")
    files = {
        "ibge_2025": as_ibge_lists(2025, IN_2025),
        "mine": f"municipality_code,year,population\n{ETA},2025,4002\n{BETA},2026,3600\n",
        "count": f"municipality_code,year,population\n{DELTA},2007,6700\n{ETA},2007,4010\n",
        "one_row": f"municipality_code,year,population\n{ALFA},2007,6400\n",
    }
    january = Run(country(folder / "data", **files), folder / "out", edition=2026)
    data = country(folder / "data", ibge_2026=as_ibge_lists(2026, IN_2026))
    return january, Run(data, folder / "out", edition=2026)


def opened(run):
    return open_run(str(run.folder), run.folder)


def explained(run, code):
    return " ".join(explanation(opened(run), str(code), None, "en"))


def test_a_users_correction_is_not_ibges_figure(runs):
    _, released = runs
    official = released.official
    assert official.filter(municipality_code=ETA).drop("municipality_code").rows() == [
        (2000, 4_000, "census", "censuses.csv"),
        (2007, 4_010, "count", "count.csv"),
        (2010, 4_000, "census", "censuses.csv"),
        (2025, 4_000, "estimate", "ibge_2025.csv"),
        (2026, 4_000, "estimate", "ibge_2026.csv"),
    ]
    assert official.filter(municipality_code=ALFA, year=2007).is_empty()
    assert dict(released.fpm_official["municipality_code", "population"].rows()) == IN_2026
    assert dict(released.comparison["municipality_code", "official_population"].rows()) == IN_2026
    text = explained(released, ETA)
    assert "A user's table gives 4,002 people for 2025" in text
    assert "(IBGE published 4,000 for 2025.)" in text


def test_ibges_figure_and_its_bracket_lead(runs):
    _, released = runs
    assert (released.fpm["coefficient"][0], released.fpm_official["coefficient"][0]) == (0.8, 0.6)
    text = explained(released, ALFA)
    assert text.startswith(f"Alfa/CE ({ALFA}): 10,188 people on 1 July 2026, by IBGE")
    assert "bracket 0.6, for the payments of 2027. Povo estimates 10,200, a gap of +12." in text
    assert "counted here on IBGE's figure. Its bracket stays at 0.6 in 2027." in text


def test_before_the_release_last_years_figure_is_in_force(runs):
    january, _ = runs
    assert january.fpm_official.is_empty()
    assert january.comparison.is_empty()
    text = explained(january, ALFA)
    assert "the one in force is that of 2025: 10,000 people" in text
    assert "no legal force. Its bracket rises from 0.6 in 2026 to 0.8 in 2027" in text


def test_the_diff_shows_the_bracket_that_the_release_undoes(runs):
    lines = [" ".join(line.split()) for line in differences(*map(opened, runs), "en")]
    assert lines[-3:] == [
        "The FPM, on Povo's estimates before and on IBGE's figures after:",
        "In another FPM bracket (1):",
        "Alfa/CE 10,200 → 10,188 0.8 → 0.6",
    ]
