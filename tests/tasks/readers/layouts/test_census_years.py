"""The next census, which only the files can tell Povo of."""

import polars as pl
import pytest

import povo
from povo.schemas.problems import DataError
from povo.schemas.states import STATES
from povo.tasks.readers.folder import settled
from povo.tasks.sample.write import write_sample

ACRE = 1200013
COUNTS, ESTIMATES = "census_counts", "official_estimates"
FORMS = {
    "long": "{title}\nibge,ano,pop\n1200013,{year},7\n",
    "wide": "{title}\nibge,pop{year}\n1200013,7\n",
    "list": "{title} {year}\nUF;COD. UF;COD. MUNIC;NOME;POPULAÇÃO\nAC;12;00013;Acrelândia;7000\n",
}


@pytest.fixture(params=FORMS)
def table_of(request, read):
    def table_of(year, censuses=(), title=""):
        (reading,) = settled(read(FORMS[request.param].format(title=title, year=year)), censuses)
        return reading.table.name

    return table_of


@pytest.mark.parametrize(("year", "censuses"), [(2030, []), (2032, []), (2040, [2030])])
def test_a_table_that_could_be_either_is_asked_about(table_of, year, censuses):
    with pytest.raises(DataError, match=f"{year} could be a census or estimates"):
        table_of(year, censuses)


def test_the_folders_censuses_tell(table_of):
    assert table_of(2029) == ESTIMATES
    assert table_of(2030, [2030]) == COUNTS
    assert table_of(2031, [2030]) == table_of(2036, [2030]) == table_of(2030, [2031]) == ESTIMATES


def test_a_title_tells(table_of):
    assert table_of(2030, title="Censo") == COUNTS
    assert table_of(2030, title="Estimativas com base no censo") == ESTIMATES


@pytest.mark.parametrize("table", [COUNTS, ESTIMATES, "other_populations"])
def test_a_sidecar_tells(table_of, tmp_path, table):
    (tmp_path / "table.csv.povo.toml").write_text(f"table = '{table}'\nyear = 2030")
    assert table_of(2030) == table


def test_sidras_ages_of_the_next_census_are_kept(read):
    counts, ages = read(
        "Tabela 9999 - População residente, por sexo e idade\nVariável - População residente\n"
        "Cód.;Município;Idade;Ano x Sexo\n;;;2030\n;;;Homens;Mulheres\n"
        f"{ACRE};A (AC);0 a 4 anos;1;2\n{ACRE};A (AC);5 anos ou mais;3;4\nFonte: IBGE\n"
    )
    assert counts.rows["year", "population"].rows() == [(2030, 10)]
    assert ages.rows["year"].to_list() == [2030] * 4


@pytest.mark.parametrize(
    ("name", "year"),
    [
        ("Agregados_2030.csv", 2030),
        ("Agregados_2024.csv", 2022),
        ("Agregados_2031-01-05.csv", 2022),
    ],
)
def test_aggregates_take_a_later_census_from_their_name(read, name, year):
    (counts,) = read(f"CD_MUN;v0001\n{ACRE};7\n", name)
    assert counts.rows["year"].item() == year
    assert str(year) in counts.description.en


def test_aggregates_with_more_people_than_2022_had_are_asked_for_their_year(refused):
    rows = "".join(f"{state.capital};8000000\n" for state in STATES.values())
    assert "does not state its year" in refused(f"CD_MUN;v0001\n{rows}")[0].cause.en


@pytest.mark.slow
def test_the_edition_after_a_new_census_rests_on_it(tmp_path):
    data, cache = write_sample(tmp_path / "data"), tmp_path / "cache"
    before = povo.estimate(data=data, edition=2031, years="2030-2031", cache=cache).municipalities
    counts = before.filter(year=2030).select("municipality_code", "year", "population")
    grown = counts.sort("population")["municipality_code"][0]
    factor = pl.when(municipality_code=grown).then(1.2).otherwise(1)
    counts.with_columns((pl.col("population") * factor).cast(int)).write_csv(data / "new.csv")
    with pytest.raises(DataError, match="could be a census or estimates"):
        povo.estimate(data=data, edition=2031, cache=cache)

    (data / "new.csv.povo.toml").write_text("table = 'census_counts'")
    after = povo.estimate(data=data, edition=2031, cache=cache).municipalities
    was, now = (
        rows.filter(municipality_code=grown, year=2031)["population"].item()
        for rows in (before, after)
    )
    assert 1.19 < now / was < 1.25
