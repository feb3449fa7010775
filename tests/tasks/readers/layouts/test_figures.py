"""Tables as people keep them: by year, by measure, under other headings, or with a sidecar."""

import gzip
import json

import polars as pl
import pytest

from povo.flows.commands.check import check
from povo.schemas.problems import DataError
from povo.tasks.readers.files import read_file

ACRE = 1200013
TABNET = """ {title}
Nascim p/resid.mãe por Município
{lines}
"Município";{columns}
" MUNICIPIO IGNORADO - AC";1;1
"120001 ACRELANDIA";230;220
"Total";231;221
"""
TSE = """ANO_ELEICAO;CD_TIPO_ELEICAO;NR_TURNO;SG_UF;CD_MUNICIPIO;NM_MUNICIPIO;CD_CARGO;QT_APTOS;\
QT_COMPARECIMENTO
2020;2;1;AC;01120;OUTRO NOME;13;600;500
2020;2;1;AC;01120;OUTRO NOME;13;400;300
2020;2;1;AC;01120;OUTRO NOME;11;1000;800
2020;2;2;AC;01120;OUTRO NOME;13;1000;700
2020;1;1;AC;01120;OUTRO NOME;13;1000;600
"""


def figures(readings):
    """Each figure by its table or its indicator, and its year."""
    return {
        (row.get("indicator", r.table.name), row["year"]): row.get("value", row.get("population"))
        for r in readings
        for row in r.rows.iter_rows(named=True)
    }


def tabnet(title="Nascidos vivos - Brasil", lines="Período:2020-2021", columns="2020;2021"):
    return TABNET.format(title=title, lines=lines, columns=columns)


BOTH_YEARS = {("official_estimates", 2019): 7, ("official_estimates", 2021): 8}
READ = {
    "years": (f"cod_mun,area,2021,2019\n{ACRE},3,8,7\n", BOTH_YEARS),
    "from R": (f"code_muni,X2019,X2021\n{ACRE},7,8\n", BOTH_YEARS),
    "named": (f"CODMUN7,POP21,pib_2019,pop_urb_2019,POP_19,2018\n{ACRE},8,1,2,7,3\n", BOTH_YEARS),
    "SIDRA, cut": (
        f"Cód.;Município;Ano;\n;;2019;2021\n{ACRE};A (AC);7;8\nFonte: IBGE;;;\n",
        BOTH_YEARS,
    ),
    "with Total": (
        f"Cód.;Município;2010;\n;;Total;Urbana\n{ACRE};A (AC);7;5\n",
        {("census_counts", 2010): 7},
    ),
    "Ipeadata": (
        f"População\nSigla,Código,Município,2000,\nAC,{ACRE},A,7,\n",
        {("census_counts", 2000): 7},
    ),
    "a projection": (
        f"Projeção da população\nibge,nome,2021\n{ACRE},A,8\n",
        {("other_populations", 2021): 8},
    ),
    "through 2023": (
        f"ibge,pop2021,pop2023\n{ACRE},7,8\n",
        {("other_populations", 2021): 7, ("other_populations", 2023): 8},
    ),
    "a blank": (f"ibge,pop2019,pop2020,pop2021\n{ACRE},7,NA,8.0000000000000018\n", BOTH_YEARS),
    "year in the title": (
        f"População em 2019\nibge,habitantes\n{ACRE},7\n",
        {("official_estimates", 2019): 7},
    ),
    "measures": (
        f"MUNIC_RES,ano,numero_nascidos_vivos,Óbitos,obitos_covid\n{ACRE},2021,5,3,1\n",
        {("births", 2021): 5, ("deaths", 2021): 3},
    ),
    "a measure by year": (f"Matrículas\nibge,nome,2021\n{ACRE},A,5\n", {("enrolment", 2021): 5}),
    "both codes": (
        f"codmun6,codmun7,ano,pop\n120001,{ACRE},2019,7\n",
        {("official_estimates", 2019): 7},
    ),
    "TabNet": (tabnet(), {("births", 2020): 230, ("births", 2021): 220}),
    "TabNet, one year": (
        tabnet(lines="Período:2021", columns="Fem;Total"),
        {("births", 2021): 220},
    ),
    "TSE": (TSE, {("voters", 2020): 1000, ("turnout", 2020): 800}),
    "TabNet, from Excel": ("sep=;\n" + tabnet(), {("births", 2020): 230, ("births", 2021): 220}),
    "TabNet, made long": (
        "Município;Nascim_p/resid.mãe;Ano\n120001 ACRELANDIA;230;2020\n",
        {("births", 2020): 230},
    ),
    "TSE, with a title": ("Eleições\n\n" + TSE, {("voters", 2020): 1000, ("turnout", 2020): 800}),
    "marks and days": (f"ibge,2019(1),01/07/2021\n{ACRE},7,8\n", BOTH_YEARS),
    "split codes": ("COD. UF;COD. MUNIC;MUNICÍPIO;POP19;POP21\n12;00013;Acre;7;8\n", BOTH_YEARS),
    "a total": (f"Óbitos\nibge,ano,total\n{ACRE},2021,5\n", {("deaths", 2021): 5}),
    "no register": (
        f"municipio_id,municipio_nome,periodo,vl_pop\n{ACRE},A,2019,7\n",
        {("official_estimates", 2019): 7},
    ),
    "people beside a disease": (
        f"ibge,pop2019,casos2019,obitos2019\n{ACRE},7,2,1\n",
        {("official_estimates", 2019): 7},
    ),
    "another source": (
        f"ibge,ano,fonte,pop\n{ACRE},2021,SEADE,8\n",
        {("other_populations", 2021): 8},
    ),
    "a long projection": (
        f"Projeção\nibge,ano,pop\n{ACRE},2021,8\n",
        {("other_populations", 2021): 8},
    ),
    "a grouped year": (f"ibge;ano;obitos\n{ACRE};2.002;7\n", {("deaths", 2002): 7}),
    "a pivot table": (
        f"ibge;ano;SUM de populacao_residente\n{ACRE};2019;7\nTotal Geral;;7\n",
        {("official_estimates", 2019): 7},
    ),
    "a pivot table of years": (f"ibge;Soma de pop2019;Sum of pop2021\n{ACRE};7;8\n", BOTH_YEARS),
    "a pivot table's mean": (f"ibge;ano;Média de populacao\n{ACRE};2019;7\n", {}),
    "an indicator named total": (
        f"indicator,ibge,ano,valor\ntotal_cars,{ACRE},2019,7\nTotal,{ACRE},2019,9\n",
        {("total_cars", 2019): 7},
    ),
    "ages": (f"ibge,pop15,pop60\n{ACRE},7,8\n", {}),
    "a fiscal year": (f"exercicio,cod7,pop\n2020,{ACRE},7\n", {}),
    "five years": (f"ibge,periodo,obitos\n{ACRE},2015-2019,8\n", {}),
    "GDP": (f"PIB\nibge,nome,2019\n{ACRE},A,7\n", {}),
    "rates": (f"ibge,2019,2021\n{ACRE},0.71,0.73\n", {}),
    "women": (f"ibge,pop_fem_2019,homens_2019\n{ACRE},7,8\n", {}),
}


@pytest.mark.parametrize("case", READ)
def test_what_is_read(read, case):
    text, expected = READ[case]
    assert figures(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (tabnet(lines="Período:2015-2019", columns="Fem;Total"), "one whole year"),
        (tabnet(lines="Período:Jan-Jun/2021", columns="Fem;Total"), "one whole year"),
        (tabnet(lines="Sexo: Fem\nPeríodo:2020-2021"), "Sexo: Fem"),
        (tabnet(title="Óbitos por Causas Externas - Brasil"), "only some"),
        (tabnet().replace("p/resid.mãe", "p/ocorrênc"), "not where people live"),
        (f"Óbitos por dengue\nibge,nome,2021\n{ACRE},A,5\n", "only some"),
        (f"ibge,ano,causa,obitos\n{ACRE},2021,Dengue,5\n", "only some"),
        (f"ibge,ano,casos,obitos\n{ACRE},2021,90,5\n", "“casos” suggests"),
        (f"ibge,ano,mes,nascimentos\n{ACRE},2021,1,5\n", "“mes” suggests"),
        (f"ibge,sexo,pop2019\n{ACRE},F,5\n", "only some"),
        (f"População rural\nibge,nome,2010\n{ACRE},A,5\n", "only some"),
        (f"População\nCód.;Município;2010\n;;Mulheres\n{ACRE};A (AC);7\n", "only some"),
    ],
)
def test_a_part_is_no_total(refused, text, words):
    assert words in str(refused(text)[0])


@pytest.mark.parametrize(
    ("name", "heading"), [("pop_rural.csv", "populacao"), ("obitos_covid.csv", "obitos")]
)
def test_a_files_name_may_speak_of_a_part(read, refused, tmp_path, name, heading):
    text = f"ibge,ano,{heading}\n{ACRE},2021,5\n"
    assert "only some" in str(refused(text, name)[0])
    told = "table = 'official_estimates'" if heading == "populacao" else "indicator = 'deaths'"
    (tmp_path / f"{name}.povo.toml").write_text(told)
    assert list(figures(read(text, name)).values()) == [5]


@pytest.mark.parametrize("name", ["dados_para_o_povo.csv", "seade.csv", "preliminar.csv"])
def test_a_files_name_does_not_say_whose_series_it_is(read, name):
    assert figures(read(f"ibge,pop2019,pop2021\n{ACRE},7,8\n", name)) == BOTH_YEARS


def test_a_header_alone_gives_nothing_though_the_name_gives_a_year(read):
    assert read("ibge,obitos\n", "2020.csv") == []


def test_a_name_gives_no_year_to_rows_that_have_dates(read):
    text = f"ibge,pop,x\n{ACRE},7,{{}}\n"
    assert figures(read(text.format("a"), "2019.csv")) == {("official_estimates", 2019): 7}
    assert not read(text.format("2020-01-31"), "2019.csv")


def test_tabnet_says_which_rows_it_leaves_out(read):
    (reading,) = read(tabnet().replace('"Total"', 'BUJARI;5;6\n"120005 ASSIS";NA;7\n"Total"'))
    assert reading.rows["value"].to_list() == [230, 220, 7]
    blank, uncoded = map(str, reading.notices)
    assert "8" in blank
    assert uncoded.endswith("code: 7.")


def test_a_bad_code_is_named_once_in_its_own_column(refused):
    (fault,) = refused(f"ibge,pop2019,pop2020\n{ACRE},7,8\n12x,7,8\n")
    assert (fault.row, fault.column) == (3, "ibge")


def test_places_are_found_by_their_cells_but_not_for_events(read):
    def table(heading, places):
        return f"xyz,{heading}\n" + "".join(f"{place},7\n" for place in places)

    codes = [ACRE, 1200054, 1200104]
    assert read(table("pop2019", codes))[0].rows["municipality_code"].to_list() == codes
    assert read(table("pop2019", ["A (AC)", "B (AC)", "C (AC)"]))[0].rows.height == 3
    assert not read(table("pop2019", [code + 1 for code in codes]))
    assert not read(table("obitos2019", codes))


def test_a_sidra_reply_may_be_gzipped_and_lack_its_header(read):
    record = {
        "V": "52",
        "D1C": str(ACRE),
        "D1N": "A - AC",
        "D2C": "343",
        "D3C": "2003",
        "D3N": "2003",
    }
    record |= {"D2N": "Número de óbitos ocorridos no ano", "D4C": "0", "D4N": "Total"}
    content = gzip.compress(json.dumps([record]).encode())
    assert figures(read(content, "reply.json.gz")) == {("deaths_registered", 2003): 52}


def test_sidras_overlapping_ages_count_everyone_once(read):
    groups = {
        "0 a 4 anos": 5,
        "Menos de 1 ano": 1,
        "2 meses": 1,
        "1 a 4 anos": 4,
        "5 anos ou mais": 20,
    }
    rows = "".join(f"{ACRE};A (AC);{age};{n};{2 * n}\n" for age, n in groups.items())
    counts, ages = read(
        "Tabela 9514 - População residente, por sexo e idade\nVariável - População residente\n"
        f"Cód.;Município;Idade;Ano x Sexo\n;;;2022\n;;;Homens;Mulheres\n{rows}Fonte: IBGE\n"
    )
    assert counts.rows["population"].to_list() == [75]
    assert ages.rows.filter(sex="male")["age", "population"].rows() == [(0, 1), (1, 4), (5, 20)]


def test_ages_are_a_census_only_with_their_map(read):
    text = f"COD_MUN,ANO,SEXO,IDADE,POP,{{}}\n{ACRE},2022,1,000,5,2022\n{ACRE},2022,2,000,5,2022\n"
    assert [read(text.format(last))[0].table.name for last in ("x", "malha")] == [
        "other_ages",
        "municipal_ages",
    ]


@pytest.fixture
def checked(tmp_path, capsys):
    (data := tmp_path / "data").mkdir()
    (data / "known.csv").write_text(f"ibge,ano,pop\n{ACRE},2020,15000\n")
    (data / "tse.csv").write_text(f"SG_UF;CD_MUNICIPIO_TSE;CD_MUNICIPIO_IBGE\nAC;1120;{ACRE}\n")

    def checked(text, data=data, **options):
        (tmp_path / "mine.csv").write_text(text)
        check(tmp_path / "mine.csv", data=data, **options)
        return "".join(capsys.readouterr())

    return checked


def test_bare_years_are_people_only_if_their_size_fits(checked):
    wide = f"ibge,nome,2020,2021\n{ACRE},A,{{}},{{}}\n"
    assert "could not check" in checked(wide.format(15_000, 15_200), data=None)
    with pytest.raises(DataError, match="What do they count"):
        checked(wide.format(230, 220), data=None)
    fitting = checked(wide.format(15_000, 15_200))
    assert "Their size fits the places" in fitting
    assert "table: official_estimates" in fitting
    assert "table: other_populations" in checked(wide.format(15_300, 15_500))
    for births_or_voters in ((230, 220), (11_000, 11_200)):
        with pytest.raises(DataError, match="their size is not"):
            checked(wide.format(*births_or_voters))


@pytest.mark.parametrize("options", [{}, {"data": None}])
def test_one_bad_cell_under_bare_years_is_named(checked, options):
    with pytest.raises(DataError, match="row 3, column 2020: found “#DIV/0!”"):
        checked(f"ibge,2020,2021\n{ACRE},15000,15200\n1200054,#DIV/0!,7600\n", **options)


def test_a_bad_year_is_named_once_under_its_own_heading(checked):
    with pytest.raises(DataError) as refusal:
        checked(f"ano,ibge,obitos,nascimentos\n2020,{ACRE},60,240\nn/a,1200054,30,250\n")
    assert [(fault.row, fault.column) for fault in refusal.value.faults] == [(3, "ano")]


def test_a_bad_cell_stops_nothing_in_a_table_that_is_not_of_people(checked):
    with pytest.raises(DataError, match="their size is not"):
        checked(f"ibge,2020,2021\n{ACRE},150,152\n1200054,#DIV/0!,76\n")


def test_tabnet_with_its_titles_cut_takes_its_year_from_its_name(read, refused):
    text = "Municipio,Obitos_p/Residênc\n120001 ACRELANDIA,240\nTotal,240\n"
    (reading,) = read(text, "sim_2020.csv")
    assert figures([reading]) == {("deaths", 2020): 240}
    assert "Only the file's name gives the year" in str(reading.notices[-1])
    assert "one whole year" in str(refused(text, "sim_2015_2019.csv")[0])
    assert "only some" in str(refused(text, "dengue_2020.csv")[0])


@pytest.mark.parametrize(
    "unknown",
    ["120000 Município ignorado - AC", "MUNICIPIO IGNORADO - AC", "000000 Ignorado ou exterior"],
)
def test_an_unknown_municipality_is_left_out_of_a_plain_table(read, unknown):
    (reading,) = read(f"Município;ano;obitos\n120001 ACRELANDIA;2020;24\n{unknown};2020;1\n")
    assert figures([reading]) == {("deaths", 2020): 24}
    assert unknown in str(reading.notices[-1])


def test_births_must_be_of_a_years_size(checked):
    def table(births):
        return "ibge,ano,nascimentos\n" + "".join(
            f"{ACRE},{y},{births}\n" for y in range(2015, 2021)
        )

    assert "table: indicators" in checked(table(230))
    for births, rate in ((15, "1.0"), (1200, "80.0")):
        with pytest.raises(DataError, match=f"{rate} for each thousand"):
            checked(table(births))


def test_the_sidecar_for_columns_of_years_asks_only_what_they_count(checked, tmp_path):
    text = f"ibge,2020,2021\n{ACRE},230,220\n"
    with pytest.raises(DataError) as refusal:
        checked(text)
    lines = str(refusal.value).partition("beside it:")[2].replace("# indicator", "indicator")
    (tmp_path / "mine.csv.povo.toml").write_text(lines)
    assert f"births,{ACRE},2021,220" in checked(text, csv=True)


def test_the_tses_table_resolves_its_codes(checked):
    assert f"voters,{ACRE},2020,1000" in checked(TSE, csv=True)


def test_check_prints_a_sidecar_that_makes_the_file_readable(checked, tmp_path):
    text = f"lugar;gente\n{ACRE};15100\n"
    with pytest.raises(DataError, match="Its headings are lugar, gente") as refusal:
        checked(text)
    lines = str(refusal.value).partition("beside it:")[2].replace("# ", "")
    (tmp_path / "mine.csv.povo.toml").write_text(lines)
    assert checked(text, csv=True).splitlines()[1] == f"{ACRE},2024,15100"


@pytest.mark.parametrize(
    ("sidecar", "text", "expected"),
    [
        ("table = 'census_counts'\nyear = 2022", "ibge,pop", ("census_counts", 2022)),
        ("indicator = 'cars'\nyear = 2020\ncolumns.value = 'n'", "ibge,n", ("cars", 2020)),
        ("indicator = 'cars'", "ibge,2020", ("cars", 2020)),
        ("table = 'official_estimates'", "ibge,2040", ("official_estimates", 2040)),
    ],
)
def test_a_sidecar_says_what_the_file_does_not(read, tmp_path, sidecar, text, expected):
    (tmp_path / "table.csv.povo.toml").write_text(sidecar)
    assert figures(read(f"{text}\n{ACRE},7\n")) == {expected: 7}


@pytest.mark.parametrize(
    ("path", "key", "total"),
    [
        ("file-styles/ipeadata_2000.csv", ("census_counts", 2000), 169_799_170),
        ("file-styles/poptcu_2010_2024_wide.csv", ("official_estimates", 2024), 212_583_750),
        ("file-styles/tabela202_edited.csv", ("census_counts", 2010), 190_755_799),
        (
            "file-styles/CD2022_Populacao_Coletada_Imputada.xlsx",
            ("census_counts", 2022),
            203_062_512,
        ),
        ("file-styles/POPSBR24.zip", ("other_ages", 2024), 212_583_750),
        (
            "file-styles/tabela9514_single_ages_both_sexes.xlsx",
            ("census_counts", 2022),
            203_080_756,
        ),
        ("file-styles/tabela9514_paraiba_long.xlsx", ("municipal_ages", 2022), 3_974_687),
        ("file-styles/tabela1378_paraiba.xlsx", ("municipal_ages", 2010), 3_766_528),
        ("replies/detalhe_votacao_munzona_2024_BRASIL.csv", ("voters", 2024), 155_912_680),
        ("replies/sidra_2609_PR_2003_2024.json.gz", ("births_registered", 2022), 141_687),
        ("replies/sinasc_PB_2013.csv", ("births", 2013), 56_854),
    ],
)
def test_real_files_add_up(shared_data, path, key, total):
    name, year = key
    rows = pl.concat(
        r.rows.select(
            "year",
            name=pl.coalesce("^indicator$", pl.lit(r.table.name)),
            n=pl.coalesce("^value$", "^population$"),
        )
        for r in read_file(shared_data / path)
    )
    assert rows.filter(name=name, year=year)["n"].sum() == total
