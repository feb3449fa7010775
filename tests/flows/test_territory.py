"""Registers, areas and regions in a run, and the changes that only two releases show."""

import polars as pl
import pytest

from povo.schemas.problems import DataError
from povo.tasks.explain.explanation import explanation
from povo.tasks.publish.stored_run import open_run
from tests.annual import ALFA, BETA, BY_SHARE, DELTA, ETA, GAMA, NEW, Run, country, release

pytestmark = pytest.mark.slow

NAMES = {ALFA: "Alfa", BETA: "Beta", GAMA: "Gama", DELTA: "Delta", ETA: "Eta"}
FIRST = {ALFA: 7520, BETA: 3310, GAMA: 1770, DELTA: 7300, ETA: 4000}


def table(header, rows):
    return header + "\n" + "".join(f"{code},{value}\n" for code, value in rows.items())


def register(names):
    return table("Código Município Completo,Nome_Município", names)


def areas(year, **changed):
    return table(
        f"CD_MUN,AR_MUN_{year}", {code: changed.get(n, 100.5) for code, n in NAMES.items()}
    )


@pytest.fixture
def run(tmp_path):
    return lambda edition=2014, **files: Run(
        country(tmp_path / "data", **files), tmp_path / "out", edition=edition
    )


def reissued(changed):
    return {"a_first": release(2013, FIRST), "POP2013_20131230": release(2013, FIRST | changed)}


def moves(made):
    return made.boundary_moves.select(
        "from_code", "to_code", pl.col("share").round(4), "source"
    ).rows()


def test_a_register_names_the_places_of_its_year_and_adds_none(run):
    files = {"dtb_2014": register(NAMES | {GAMA: "Gama Nova", NEW: "Nova"})}
    assert dict(run(**files).places["municipality_code", "municipality_name"].rows()) == NAMES | {
        GAMA: "Gama Nova"
    }
    assert "Gama" in run(2013, **files).places["municipality_name"]


def test_a_register_refuses_a_code_that_a_whole_list_would_bring_in(run):
    with pytest.raises(DataError, match="know no municipality"):
        run(dtb_2013=register(NAMES), release=release(2013, FIRST | {NEW: 100}))


def test_a_new_place_is_in_the_regions_of_its_main_origin(run):
    made = run(
        changes=BY_SHARE + f"2013-01-01,{GAMA},{NEW},Nova,0.3\n2013-01-01,{ALFA},{NEW},Nova,0.1\n",
        health=table(
            "cod_municipio,cod_regiao_de_saude,municipio",
            {ALFA // 10: "1,Gama", GAMA // 10: "2,Gama"},
        ),
    )
    assert made.places["health_region_code"].to_list() == [1, None, 2, 1, None, None]
    assert made.places["datasus_code"][0] == 230001
    assert "other spellings" in made.warnings


def test_a_changed_area_with_no_change_on_file_is_to_do(run):
    made = run(
        before=areas(2013),
        now=areas(2014, Alfa=90.5, Beta=110.5, Gama=100.52, Delta=100.505),
        changes=BY_SHARE + f"2014-01-01,{ALFA},{BETA},,0.1\n",
    )
    assert made.places["area_changed"].to_list() == [True, True, True, False, False]
    assert f"people moved (Gama ({GAMA}))" in made.warnings
    assert 'id="to-do"' in (made.folder / "report.html").read_text()
    assert (
        "Its area changed in 2014"
        in explanation(open_run(str(made.folder), made.folder), "Gama", None, "en")[-1]
    )
    assert run(2015).places["area_changed"].count() == 0


def test_new_and_extinct_districts_are_named(run):
    header = "Código Município Completo,Nome_Município,Código de Distrito Completo,Nome_Distrito\n"
    listed = [
        (ALFA, "05", "Alfa"),
        (ALFA, "15", "Vale"),
        (BETA, "05", "Beta"),
        (GAMA, "05", "Gama"),
    ]
    made = run(
        dtb_2013=header + "".join(f"{c},{NAMES[c]},{c}{n},{name}\n" for c, n, name in listed)
    )
    assert made.district_changes["district_name", "change"].rows() == [
        ("Serra", "extinct"),
        ("Vale", "new"),
    ]


def test_two_releases_give_a_new_place_its_origins_a_trend_and_a_split(run):
    made = run(**reissued({ALFA: 6768, GAMA: 1593, NEW: 929, DELTA: 7227, ETA: 4073}))
    assert moves(made) == [
        (ALFA, NEW, 0.1, "derived"),
        (GAMA, NEW, 0.1, "derived"),
        (DELTA, ETA, 0.01, "derived"),
    ]
    assert made.people(2013)[NEW] == 929 < made.people(2014)[NEW]
    assert made.people(2014, "urban")[NEW] > 0


def test_a_typed_change_wins(run):
    typed = BY_SHARE + f"2013-09-01,{ALFA},{NEW},Nova,0.11\n"
    made = run(changes=typed, **reissued({ALFA: 6768, NEW: 752, DELTA: 7227, ETA: 4073}))
    assert moves(made) == [(ALFA, NEW, 0.11, "typed"), (DELTA, ETA, 0.01, "derived")]


def test_a_pairing_that_is_a_guess_says_so(run):
    made = run(**reissued({ALFA: 7420, GAMA: 1720, BETA: 3340, NEW: 120}))
    assert set(made.boundary_moves["source"]) == {"guessed"}
    assert "who gave to whom is a guess" in made.warnings
    assert made.people(2013)[NEW] == 120


def test_a_correction_is_no_boundary_change(run):
    assert moves(run(**reissued({GAMA: 1775}))) == []
