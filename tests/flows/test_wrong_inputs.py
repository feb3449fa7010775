"""Inputs that would give a wrong figure, tried beside files in IBGE's own layouts."""

import pytest

from povo.flows.commands.check import check
from povo.schemas.problems import DataError
from povo.tasks.review.step import review_edition
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest

PLACES = {
    2300101: "Abaiara", 2300150: "Acarape", 2300200: "Acaraú", 2300309: "Acopiara",
    2300408: "Aiuaba", 2304285: "Eusébio", 2304400: "Fortaleza", 2306306: "Itapajé",
    2500106: "Água Branca",
}  # fmt: skip
PLAIN = "cod_municipio,municipio,ano,populacao\n"
CHANGE = "effective_date,from_code,to_code,to_name,share\n"
INDICATOR = "indicador,cod_municipio,municipio,ano,valor\n"


def listed(title, people=10_000, places=PLACES):
    rows = "".join(f"{str(c)[:2]};{str(c)[2:]};{name};{people}\n" for c, name in places.items())
    return f"{title}\nCOD. UF;COD. MUNIC;NOME DO MUNICÍPIO;POPULAÇÃO\n{rows}"


def plain(year, people, places=PLACES):
    return PLAIN + "".join(f"{code},{name},{year},{people}\n" for code, name in places.items())


@pytest.fixture
def data(tmp_path):
    (folder := tmp_path / "data").mkdir()
    (folder / "census.csv").write_text(listed("Censo 2022"))
    (folder / "release.csv").write_text(listed("Estimativas em 1º de julho de 2024"))
    return folder


@pytest.fixture
def edition(data):
    with scratch_warehouse() as warehouse:

        def edition(text, sidecar=None, name="mine.csv"):
            (data / name).write_text(text)
            if sidecar:
                (data / f"{name}.povo.toml").write_text(sidecar)
            return review_edition(load_edition(validate_inputs(ingest(warehouse, data)), 2026))

        yield edition


def warnings(edition):
    return "\n".join(map(str, edition.notices))


def people(edition, code=2304400, year=2024):
    return edition.official_estimates.filter(municipality_code=code, year=year)["population"].item()


REFUSED = {
    "mistyped code": (PLAIN + "2304040,Fortaleza,2024,9000", "the place is Fortaleza/CE (2304400)"),
    "with no name": ("cod_municipio,ano,pop\n2304040,2024,9000", "know no municipality"),
    "check digit": ("cod_municipio,ano,pop\n2304401,2024,9000", "the place is Fortaleza"),
    "in a whole state": (
        plain(2025, 9000, PLACES | {2304040: "Fortalesa"}),
        "the place is Fortaleza",
    ),
    "in IBGE's layout": (listed("Estimativas 2025", places={2304040: "Fortaleza"}), "is Fortaleza"),
    "in an indicator": (INDICATOR + "births,2304040,,2024,5", "know no municipality"),
    "in a district": ("cod_distrito,ano,pop\n230404005,2010,5", "know no municipality"),
    "destination": (CHANGE + "2026-01-01,2304400,2304258,Eusébio,0.1", "the place is Eusébio"),
    "destination's state": (CHANGE + "2026-01-01,2304400,2504285,Eusebio,0.1", "is Eusébio"),
    "destination's name": (CHANGE + "2026-01-01,2304400,2300101,Eusébio,0.1", "that of Abaiara"),
    "created in another state": (CHANGE + "2026-01-01,2304400,2599993,Nova,0.1", "all its origins"),
    "a mistyped year": (CHANGE + "0226-01-01,2304400,2304285,,0.1", "Correct the year"),
    "one creation, two codes": (
        CHANGE + "2026-01-01,2304400,2399993,Nova,0.1\n2026-01-01,2300101,2399939,Nova,0.1",
        "the place is Nova",
    ),
    "swapped": (PLAIN + "2300101,Acarape,2024,9000", "the code is that of Abaiara"),
    "swapped in an indicator": (INDICATOR + "births,2300150,Acaraú,2020,5", "that of Acarape"),
    "swapped in IBGE's layout": (
        listed("Estimativas 2025", places={2300101: "Acarape"}),
        "Abaiara",
    ),
    "another state's name": (PLAIN + "2300101,Água Branca,2024,9000", "that of Água Branca/PB"),
    "another state": ("uf,cod_municipio,ano,pop\nPB,2304400,2024,9000", "not of the state"),
    "TSE": ("uf,cod_municipio,ano,pop\nCE,13897,2024,9000", "the TSE's codes"),
    "women": ("cod_municipio,ano,sexo,pop\n2304400,2024,F,5000", "only some of the people"),
    "both sexes": ("cod,ano,sexo,pop\n2304400,2024,M,5\n2304400,2024,F,5", "none is their total"),
    "ages": ("cod,ano,faixa etária,pop\n2304400,2024,60+,900", "only some of the people"),
    "by its values": ("cod,ano,recorte,pop\n2304400,2024,Rural,900", "only some of the people"),
    "title": ("População quilombola\n" + plain(2024, 9000), "the title names only some"),
    "title of ages": ("Pessoas de 60 anos ou mais\n" + plain(2024, 9000), "60 anos ou mais"),
    "title of a release": (listed("Estimativas da população rural, 2025"), "rural"),
    "a preview": (plain(2022, 10_300), "contradicts census.csv in 9 of 9"),
    "on another map": (
        "cod,ano,malha,pop\n" + "".join(f"{code},2022,2025,10300\n" for code in PLACES),
        "contradicts census.csv",
    ),
    "half the people": (plain(2025, 5100), "most of the table is far from"),
    "thousands": (PLAIN + "2304400,Fortaleza,2025,10", "other units"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_run_and_check_both_refuse(edition, data, case):
    text, words = REFUSED[case]
    with pytest.raises(DataError) as refusal:
        edition(text + "\n")
    assert words in str(refusal.value)
    assert refusal.value.faults[0].file == "mine.csv"
    outside = (data / "mine.csv").rename(data.parent / "mine.csv")
    with pytest.raises(DataError) as checked:
        check(outside, data=data)
    assert checked.value.faults == refusal.value.faults


def test_one_change_in_two_files_is_not_applied_twice(edition):
    change = CHANGE + "{},2304400,2304285,,0.1\n"
    edition(change.format("2025-06-01"), name="law.csv")
    assert edition(change.format("2025-06-01")).boundary_changes.height == 1
    with pytest.raises(DataError, match=r"mine.csv.*law.csv, 2025-06-01.*twice"):
        edition(change.format("2026-01-01"))


def test_another_spelling_warns_and_is_not_published(edition):
    made = edition(PLAIN + "2306306,Itapagé,2024,9000\n2304400,Vila do Forte,2024,9000\n")
    assert "2 name(s) are former names or other spellings" in warnings(made)
    assert dict(made.names.rows()) == PLACES


def test_lagoons_are_left_out(edition):
    made = edition(PLAIN + "4300001,Lagoa Mirim,2024,0\n2304400,Fortaleza,2024,9000\n")
    assert "lagoons" in warnings(made)
    assert set(made.official_estimates["municipality_code"]) == set(PLACES)


@pytest.mark.parametrize(
    "text",
    [
        CHANGE + "2026-01-01,2304400,2399993,Nova,0.1\n",
        plain(2025, 9000, PLACES | {2399993: "Nova"}),
    ],
)
def test_a_creation_is_accepted(edition, text):
    assert dict(edition(text).names.rows())[2399993] == "Nova"


def test_an_indicator_may_know_a_municipality_before_the_folder_does(edition):
    assert "no other file knows Nova" in warnings(
        edition(INDICATOR + "births,2314003,Nova,2025,5\n")
    )


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "2304400,Fortaleza,2024,9000\n",
        "cod,ano,sexo,pop\n2304400,2024,Mulheres,5000\n2304400,2024,Total,9000\n",
        "cod,ano,tipo,pop\n2304400,2024,Urbano,9000\n2300101,2024,Rural,10000\n",
        "População urbana e rural, por sexo\n" + PLAIN + "2304400,Fortaleza,2024,9000\n",
        "Secretaria de Desenvolvimento Urbano\n" + PLAIN + "2304400,Fortaleza,2024,9000\n",
    ],
)
def test_a_table_of_everyone_corrects_a_place(edition, text):
    assert people(edition(text)) == 9000


def test_a_sidecar_lets_a_table_win_until_it_is_removed(edition, data):
    made = edition(plain(2024, 5000), "wins = true")
    assert people(made) == 5000
    assert "mine.csv.povo.toml" in made.sources["file"]
    assert "Not recognised" not in warnings(made)
    (data / "mine.csv.povo.toml").unlink()
    with pytest.raises(DataError, match="wins = true"):
        edition(plain(2024, 5000))


def test_a_sidecar_names_a_column_to_ignore(edition):
    text = "cod,ano,sexo do prefeito,pop\n2304400,2024,F,9000\n"
    assert people(edition(text, "ignore = ['Sexo do prefeito']")) == 9000


@pytest.mark.parametrize(
    "day", ["2020-06-22", "22.06.2020", "2020_6_22", "22-jun-2020", "20200622"]
)
def test_a_date_of_saving_is_no_year_and_a_sidecar_gives_one(edition, day):
    text, name = listed("Estimativas"), f"saved_{day}.csv"
    with pytest.raises(DataError, match=f"year = 2024` in {name}.povo.toml"):
        edition(text, name=name)
    assert people(edition(text, "year = 2019", name), year=2019) == 10_000
    assert people(edition(text, "year = 2018", name), year=2018) == 10_000


@pytest.mark.parametrize("name", ["pop_2019_2020-06-22.csv", "pop_2019-07-01.csv"])
def test_a_year_beside_a_date_counts(edition, name):
    assert people(edition(listed("Estimativas"), name=name), year=2019) == 10_000


@pytest.mark.parametrize(
    ("sidecar", "words"),
    [("win = true", "keys are wins"), ("wins = sim", "row 1"), ("year = 2019", "gives its own")],
)
def test_a_bad_sidecar_is_a_fault(edition, sidecar, words):
    with pytest.raises(DataError, match=words):
        edition(plain(2024, 10_000), sidecar)


def test_check_reports_a_change_that_only_the_censuses_refuse(data):
    (data / "earlier.csv").write_text(listed("Censo 2010"))
    merger = "2024-01-01,2300101,2304400,,1\n2025-01-01,2300101,2304285,,0.5\n"
    (data / "changes.csv").write_text(CHANGE + merger)
    with pytest.raises(DataError) as refusal:
        check(data=data)
    assert (refusal.value.faults[0].file, refusal.value.faults[0].row) == ("changes.csv", 3)
