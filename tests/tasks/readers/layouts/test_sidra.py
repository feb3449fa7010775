import json

import pytest

TITLE = "Tabela 202 - População residente\n"
PEOPLE = "Variável - População residente (Pessoas)\n"
SOURCE = "Fonte: IBGE\n\nNotas\n1 - Dados do universo\n"
SPLIT = [(1100015, 2010, 10, 6, 4), (5300108, 2010, 7, 7, 0)]


def counts(readings):
    (reading,) = readings
    return reading.rows.select("municipality_code", "year", "population", "urban", "rural").rows()


@pytest.mark.parametrize(
    "table",
    [
        pytest.param(
            "Cód.;Município;Ano x Situação do domicílio\n;;2000;;;2010\n"
            ";;Total;Urbana;Rural;Total;Urbana;Rural\n"
            "1100015;Alta (RO);...;...;...;10;6;4\n5300108;Brasília (DF);...;...;...;7;7;-\n",
            id="merged header",
        ),
        pytest.param(
            "Município;Situação do domicílio;Ano x Sexo\n;;2010\n;;Total;Homens\n"
            "1100015;Urbana;6;3\n;Rural;4;2\n5300108;Urbana;7;3\n;Rural;-;-\n",
            id="merged rows and no total",
        ),
        pytest.param(
            "Ano - 2010\nCód.;Brasil, Unidade da Federação e Município;Situação do domicílio\n"
            ";;Total;Urbana;Rural\n1;Brasil;17;13;4\n11;Rondônia;10;6;4\n"
            "1100015;Alta (RO);10;6;4\n5300108;Brasília (DF);7;7;-\n",
            id="mixed levels and the year above",
        ),
    ],
)
def test_every_arrangement_gives_the_same_counts(read, table):
    assert counts(read(TITLE + PEOPLE + table + SOURCE)) == SPLIT


def test_stacked_tables_give_only_people(read):
    def block(variable, year, value):
        return f"{TITLE}{variable}Município;Ano\n;{year}\n1100015;{value}\nFonte: IBGE\n\n"

    shares = block("Variável - População residente - percentual do total geral\n", 2010, "46,5")
    text = shares + block(PEOPLE, 2000, 9) + block(PEOPLE, 2010, 10).removeprefix(TITLE)
    assert [row[1:3] for row in counts(read(text))] == [(2000, 9), (2010, 10)]


def test_both_shapes_of_json(read):
    header = {"V": "Valor", "D1C": "Município (Código)", "D1N": "Município", "D2N": "Ano"}
    header |= {"D3N": "Variável", "D4N": "Situação do domicílio"}
    values = {"Total": ("10", "7"), "Urbana": ("6", "7"), "Rural": ("4", "-")}
    codes = ("1100015", "5300108")
    flat = [
        dict(zip(header, (value, code, "A - RO", "2010", "População residente", kind), strict=True))
        for kind, pair in values.items()
        for code, value in zip(codes, pair, strict=True)
    ]
    results = [
        {
            "classificacoes": [{"nome": "Situação do domicílio", "categoria": {"1": kind}}],
            "series": [
                {
                    "localidade": {"id": code, "nome": "A (RO)", "nivel": {"nome": "Município"}},
                    "serie": {"2010": value},
                }
                for code, value in zip(codes, pair, strict=True)
            ],
        }
        for kind, pair in values.items()
    ]
    nested = [{"variavel": "População residente", "unidade": "Pessoas", "resultados": results}]
    assert counts(read(json.dumps([header, *flat]), "a.json")) == SPLIT
    assert counts(read(json.dumps(nested), "a.json")) == SPLIT


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Variável - População residente - percentual\nMunicípio;Ano\n;2010\n1100015;5\n",
            "percent",
        ),
        (PEOPLE + "Município;Ano x Sexo\n;2010\n;Homens\n1100015;5\n", "only some"),
        (PEOPLE + "Município;Situação do domicílio;Ano\n;;2010\n1100015;Urbana;5\n", "only some"),
        (PEOPLE + "Município;Ano\n;2010\n1100015;5\n1100015;6\n", "duplicate"),
        (PEOPLE + "Município;Ano\n;2010\n1100015;5\n11000;6\n", "code"),
        (PEOPLE + "Município;Ano\n;2010\n1100015;5\nFonte: IBGE\n1100023;6\n", "below"),
    ],
)
def test_what_is_not_everyone_once_is_refused(refused, text, cause):
    assert cause in refused(TITLE + text + SOURCE)[0].cause.en


def test_a_withheld_figure_and_a_lost_ending_are_warnings(read):
    (reading,) = read(TITLE + PEOPLE + "Município;Ano\n;2010\n1100015;5\n1100023;X\n")
    cut_off, withheld = reading.notices
    assert ("row(s) 6" in withheld.en, "cut off" in cut_off.en) == (True, True)


def test_the_contagem_is_no_census_and_other_variables_are_unknown(read):
    table = "Município;Ano\n;2007\n1100015;5\n" + SOURCE
    assert read(TITLE + PEOPLE + table)[0].table.name == "intercensal_counts"
    assert read(TITLE + "Variável - População residente em favelas (Pessoas)\n" + table) == []


@pytest.mark.parametrize(
    "table",
    [
        "Município;Ano\n;2010\n1100015 - Alta (RO);5\n",
        "Cód.;Município;Ano\n;;2010;Unidade de Medida\n1100015;Alta;5;Pessoas\n",
        "Cód.;Município;Ano\n1100015;Alta;2010;5\n",
        "Ano - 2010\nMunicípio;Valor\n1100015;5\n",
        "Ano;Município\n;1100015\n2010;5\n",
    ],
)
def test_other_ways_to_show_places_and_units(read, table):
    assert counts(read(TITLE + PEOPLE + table + SOURCE)) == [(1100015, 2010, 5, None, None)]


@pytest.mark.parametrize(
    "table",
    [
        "Cód.;Região Geográfica Imediata e Município;Ano\n;;2010\n110002;Ariquemes;5\n",
        "Microrregião Geográfica e Município;Ano\n;2010\nPorto Velho (RO);5\n",
    ],
)
def test_a_region_never_passes_for_a_municipality(refused, table):
    assert "mixes kinds of place" in refused(TITLE + PEOPLE + table + SOURCE)[0].cause.en


def test_a_reply_saved_with_its_keys_and_row_numbers(read):
    text = (
        ",MN,V,D1C,D1N,D2N,D3N\n"
        "0,Unidade de Medida,Valor,Município (Código),Município,Ano,Variável\n"
        "1,Pessoas,5,1100015,Alta - RO,2010,População residente\n"
    )
    assert counts(read(text)) == [(1100015, 2010, 5, None, None)]
    assert read(text.replace("Pessoas", "Mil pessoas")) == []


def test_any_table_of_the_sample_is_unused(read):
    title = "Tabela 2093 - População residente por cor ou raça - Amostra\n"
    (reading,) = read(title + PEOPLE + "Município;Ano\n;2010\n1100015;5\n" + SOURCE)
    assert reading.table.name == "other_populations"


def test_a_past_year_with_no_census_is_never_one(read):
    readings = read(TITLE + PEOPLE + "Município;Ano\n;2010;2016\n1100015;10;11\n" + SOURCE)
    years = {reading.table.name: reading.rows["year"].to_list() for reading in readings}
    assert years == {"census_counts": [2010], "other_populations": [2016]}
