import polars as pl
import pytest

from povo.schemas.problems import DataError
from povo.tasks.readers.files import read_file
from povo.tasks.readers.projections import read_projection
from povo.tasks.readers.reading import Sheet

TITLE = "Projeções das Populações, Revisão 2024\n\n"
STACKED = """IDADE;SEXO;CÓD.;SIGLA;LOCAL;2030;2031
0;Ambos;35;SP;São Paulo;2.100;23
1;Ambos;35;SP;São Paulo;41;43
0;Homens;35;SP;São Paulo;1.100;12
1;Homens;35;SP;São Paulo;20;21
0;Mulheres;35;SP;São Paulo;1.000;11
1;Mulheres;35;SP;São Paulo;21;22
0;Homens;3;SE;Sudeste;9999;9999
Fonte: IBGE
"""
BLOCKS = """PIAUI
Projeção da população por sexo e grupos de idade
POPULAÇÃO HOMENS - GRUPOS ETÁRIOS
GRUPO ETÁRIO;2000;2030
Total;30.4;300
0-4;10;100
5+;20.4;200

POPULAÇÃO MULHERES - GRUPOS ETÁRIOS
GRUPO ETÁRIO;2000;2030
Total;70;700
0-4;30;300
5+;40;400
"""
LIFE_TABLE = """IDADE;INTERVALO DE IDADE;SEXO;ANO;CÓD.;SIGLA;LOCAL;nMx;nAx
0;1;Ambos;2030;35;SP;São Paulo;0,015;0,1
0;1;Homens;2030;35;SP;São Paulo;0,02;0,1
1;+;Homens;2030;35;SP;São Paulo;0,013;
"""
INDICATORS = """Roraima
Projeção da população por sexo e idade - Indicadores
Ano;POPULAÇÃO (em 01/07);;SALDO MIGRATÓRIO;;TFT (6);TAXAS ESPECÍFICAS DE FECUNDIDADE POR GRUPO;
;Total;Homens;Internac.;Total;;15-19;20-24
2010;500;260;3;-7;1.5;0.1;0.2
2060;900;460;0;5;1.0;0.05;0.15
Notas:
"""


def read(text, file="table.csv"):
    lines = [[cell or None for cell in line.split(";")] for line in text.splitlines()]
    width = max(map(len, lines))
    cells = pl.DataFrame(
        [line + [None] * (width - len(line)) for line in lines],
        dict.fromkeys(map(str, range(width)), pl.String),
        orient="row",
    )
    return {reading.table.name: reading for reading in read_projection([Sheet(file, None, cells)])}


def test_regions_and_both_sexes_are_not_added_to_their_parts():
    found = read(TITLE + STACKED)
    totals = found["projected_totals"].rows.drop("row").rows()
    assert totals == [(35, 2024, 2030, 2141), (35, 2024, 2031, 66)]
    assert found["age_sex_populations"].rows.row(0) == (35, 2024, 2030, "male", 0, None, 1100, 6)
    assert not found["projected_totals"].used_file_name


def test_the_revision_comes_from_the_name_when_there_is_no_title():
    reading = read(STACKED, "folder/projecoes_2028_tab1.csv")["projected_totals"]
    assert (reading.rows["revision"][0], reading.used_file_name) == (2028, True)


def test_a_sheet_of_blocks_is_dated_by_its_period():
    found = read(BLOCKS)
    assert found["projected_totals"].rows.drop("row").rows() == [
        (22, 2013, 2000, 100),
        (22, 2013, 2030, 1000),
    ]
    assert found["age_sex_populations"].rows["age_width"].unique().to_list() == [5]


def test_life_tables_give_death_rates():
    rows = read(TITLE + LIFE_TABLE)["mortality"].rows
    assert rows.select("sex", "age", "death_rate").rows() == [("male", 0, 0.02), ("male", 1, 0.013)]


def test_headings_on_two_rows():
    found = read(INDICATORS)
    first = found["projection_indicators"].rows.row(0, named=True)
    assert (first["revision"], first["net_migration"], first["international_migration"]) == (
        2018,
        -7,
        3,
    )
    assert found["fertility"].rows.filter(year=2060)["fertility_rate"].to_list() == [0.05, 0.15]


@pytest.mark.parametrize(
    "text", ["ano;idade;sexo;populacao\n2020;0;homens;5", "Idade;2010\n0;5", "ano"]
)
def test_other_tables_are_left_to_other_readers(text):
    assert read(text) == {}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STACKED, "nothing tells its revision"),
        (TITLE + STACKED.replace(";20;", ";n/d;"), "row 7, column 2030: found “n/d”"),
        (TITLE + STACKED.replace(";20;", ";90;"), "found “41”: men and women add up to 111"),
        (
            TITLE + STACKED.replace("1;Homens;35;SP;São Paulo;20;21\n", ""),
            "no age 1 for SP 2030 male",
        ),
        (
            TITLE + STACKED + "0;Homens;33;RJ;Rio;1;1\n1;Homens;33;RJ;Rio;1;1",
            "Rio de Janeiro has none for sex female, age 0",
        ),
        (TITLE + STACKED.replace("3;SE;Sudeste", "0;BR;Brasil"), "no rows for RO, AC"),
        (TITLE + STACKED.replace("3;SE", "99;SE"), "found “99”"),
        (TITLE + STACKED.splitlines()[0], "no rows"),
        (BLOCKS.replace("0-4;30;300", "0-4;30;350"), "the ages add up to 750"),
    ],
)
def test_damage_is_named(text, message):
    with pytest.raises(DataError, match=message):
        read(text)


def test_the_2013_workbook(shared_data):
    ages, totals = read_file(shared_data / "brazil/projections/PROJECOES_2013_POPULACAO.xls")
    in_2014 = totals.rows.filter(revision=2013, year=2014)
    assert in_2014.filter(state_code=0)["population"].item() == 202_768_562
    assert (in_2014.height, in_2014["population"].sum()) == (28, 2 * 202_768_562)
    assert ages.rows.filter(state_code=35)["age"].n_unique() == 19
