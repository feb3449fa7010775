import io
import zipfile

import pytest

HEADER = ["UF", "COD. UF", "COD. MUNIC", "NOME DO MUNICÍPIO", "POPULAÇÃO ESTIMADA"]
TITLE = ["ESTIMATIVAS COM DATA DE REFERÊNCIA EM 1º DE JULHO DE 2015"]
EARLIER = "a população estimada para o ano de 2013, que foi de"
BY_ORDER = "População em decorrência de decisão judicial."
JULY = "1º de julho de 2015"
ROWS = [["RO", 11, "00015", "Alta Floresta", 100], ["PA", 15, "03754", "Jacareacanga", 2000]]


@pytest.fixture
def release(read, xlsx):
    return lambda *rows, name="a.xlsx", **where: read(xlsx(Municípios=rows, **where), name)


def people(reading):
    return reading.rows.select("municipality_code", "year", "population").rows()


@pytest.mark.parametrize("corner", [(0, 0), (7, 2)])
def test_the_table_is_found_anywhere_among_totals_and_notes(release, corner):
    (reading,) = release(
        TITLE,
        [],
        HEADER,
        ["", "", "", "Brasil", 2100],
        ["RO", 11, "", "Rondônia", 100],
        ROWS[0],
        HEADER,
        ["PA", 15, 3754, "Jacareacanga (1)", "2.000"],
        ["TOTAL", "", "", "", 2100],
        ["Fonte: IBGE"],
        corner=corner,
    )
    assert people(reading) == [(1100015, 2015, 100), (1503754, 2015, 2000)]
    assert reading.rows["municipality_name"][1] == "Jacareacanga"
    assert (reading.table.name, reading.own, reading.notices) == ("official_estimates", False, ())


@pytest.mark.parametrize("broken", [0, 1])
@pytest.mark.parametrize("cell", [1, 2, 4])
def test_a_broken_row_is_never_dropped(refused, xlsx, broken, cell):
    rows = [list(row) for row in ROWS]
    rows[broken][cell] = "?"
    faults = refused(xlsx(a=[TITLE, HEADER, *rows]), "a.xlsx")
    assert [fault.row for fault in faults] == [3 + broken]


def test_codes_with_no_check_digit_wait_to_be_resolved(release):
    (reading,) = release(TITLE, HEADER, ["RO", 11, 1, "Alta", 1], ["RO", 11, 37, "Alto", 2])
    assert reading.rows["municipality_code_given"].to_list() == ["110001", "110037"]


def test_the_year_may_be_only_in_the_files_name(release, refused, xlsx):
    (reading,) = release(HEADER, *ROWS, name="POP2025_20260113.xlsx")
    assert (reading.rows["year"][0], reading.used_file_name) == (2025, True)
    assert "year" in refused(xlsx(a=[HEADER, *ROWS]), "pop.xlsx")[0].cause.en


@pytest.mark.parametrize(
    "title",
    [
        "Povo: estimativas em 1º de julho de 2025",
        "Prévia da população com base no Censo 2022",
        "População em 2022",
        "Projeção da população dos municípios em 2030",
        "Relação para publicação no DOU em 2023",
    ],
)
def test_lookalikes_are_read_but_never_used(release, title):
    (reading,) = release([title], [*HEADER[:4], "POPULAÇÃO"], *ROWS)
    assert (reading.table.name, len(reading.notices)) == ("other_populations", 1)


def test_a_contagem_is_neither_a_census_nor_a_release(release):
    (reading,) = release(["Contagem da População 2007"], [*HEADER[:4], "POPULAÇÃO"], *ROWS)
    assert (reading.table.name, len(reading.notices)) == ("intercensal_counts", 1)


@pytest.mark.parametrize("order", [[1, 0, 2, 3, 4], [3, 0, 2, 4], [0, 1, 2, None, 3, None, 4]])
def test_columns_are_found_in_any_order(release, order):
    rows = [[None if place is None else row[place] for place in order] for row in (HEADER, *ROWS)]
    assert people(release(TITLE, *rows)[0]) == [(1100015, 2015, 100), (1503754, 2015, 2000)]


@pytest.mark.parametrize(
    "title",
    [
        "Lei 8.443, de 16 de julho de 1992: estimativas de 2015",
        "População em 1º de julho de 2015, com base no Censo 2010",
    ],
)
def test_other_years_in_a_title_do_not_mislead(release, title):
    (reading,) = release(
        [title], ["Código", "Município", "População estimada"], [1100015, "Alta", 9]
    )
    assert (reading.table.name, people(reading)) == ("official_estimates", [(1100015, 2015, 9)])


def test_a_restated_census_is_not_an_estimate(release):
    heading = "POPULAÇÃO - CENSO DEMOGRÁFICO 2022 E MALHA TERRITORIAL 2023"
    (reading,) = release(["Para publicação em 2023"], [*HEADER[:4], heading], *ROWS)
    assert reading.rows.select("year", "boundary_year").row(0) == (2022, 2023)


def test_another_quantity_in_the_same_layout_is_unknown(release):
    assert release(["PIB em 2015"], [*HEADER[:4], "PIB"], *ROWS) == []


def test_rows_that_miss_the_printed_total_are_a_warning(release):
    (reading,) = release(TITLE, HEADER, *ROWS, UFs=[["Brasil", 9999]])
    assert "add up to 2,100, but the file's own total is 9,999" in reading.notices[0].en
    (own,) = release([f"Povo: {TITLE[0]}"], HEADER, *ROWS, UFs=[["Brasil", 9999]])
    assert not any("add up" in notice.en for notice in own.notices)


@pytest.mark.parametrize(
    ("cells", "note", "order"),
    [
        (["2.000(1)"], "(1) População judicial: 41.487 habitantes.", (41487, 2000, False)),
        ([2000, "(1)(2)"], "(2)Judicial: entre 16.981 e 23.772 habitantes", (16981, 2000, True)),
        (["2.000*"], "Nota: (*) Decisão judicial. A estimada é 900 habitantes", (2000, 900, False)),
        (["2000 (*)"], "* Em decorrência de decisão judicial", (2000, None, False)),
        (["2000(1)"], f"(1) Ordem judicial: vale {EARLIER} 1.742 habitantes", (1742, 2000, False)),
        (["2000(1)"], f"(1) Ordem judicial: vale {EARLIER} 2.000 habitantes", (2000, None, False)),
        (["(*) 2.000"], f"(*) {BY_ORDER} Pelo Censo, 900 habitantes", (2000, None, False)),
        (["2000*"], f"* Judicial. A estimada em {JULY} é 900 habitantes", (2000, 900, False)),
        (["2000(1)"], "(1) População judicial do município: 44.149.", (44149, 2000, False)),
        (["2000(1)"], "(1) Diferença de 786 pessoas por alteração de limites.", None),
    ],
)
def test_court_orders_stay_outside_the_cells(release, cells, note, order):
    estimates, *courts = release(TITLE, HEADER, ROWS[0], [*ROWS[1][:4], *cells], [], [note])
    assert people(estimates)[1] == (1503754, 2015, 2000)
    found = [
        row for reading in courts for row in reading.rows.drop("row", "municipality_name").rows()
    ]
    assert found == ([(1503754, 2015, *order)] if order else [])


def test_a_note_whose_number_has_a_cell_of_its_own(release):
    notes = [[1, "População judicial: 30.565 habitantes."], [2, "Judicial: na faixa de 16.981."]]
    _, courts = release(TITLE, HEADER, [*ROWS[0], "(2)"], [*ROWS[1], "(1)"], ["Notas:"], *notes)
    assert courts.rows["court_population"].to_list() == [16_981, 30_565]


def test_one_note_for_two_municipalities(release):
    note = "(1) Por ordem judicial, Jacareacanga e Alta Floresta têm 7.248 e 15.316 habitantes."
    _, courts = release(TITLE, HEADER, *([*row, "(1)"] for row in ROWS), [note])
    assert courts.rows["court_population"].to_list() == [15_316, 7_248]


@pytest.mark.parametrize(
    "top",
    [
        [["SIGLA", "COD", "COD", "MUNICÍPIOS", "01.07.2015"], ["", "U.F.", "MUNIC"]],
        [["Estimativas"], [*HEADER[:4], "1º DE JULHO DE 2015"]],
        [[*TITLE, "", "", "", "Atualizado em 15/03/2018"], HEADER],
        [TITLE, ["U.F.", "CÓDIGO", "", "MUNICÍPIOS", "POPULAÇÕES"]],
        [["Lei 8.443, de 1992"], ["Estimativas com base no Censo 2010, para 2015"], HEADER],
    ],
)
def test_the_headers_of_other_years(release, top):
    (reading,) = release(*top, *ROWS)
    assert reading.table.name == "official_estimates"
    assert people(reading) == [(1100015, 2015, 100), (1503754, 2015, 2000)]


def test_a_census_takes_its_map_from_the_title(release):
    title = "Para o DOU em 2023: Censo Demográfico 2022, malha de 30 de abril de 2023"
    (reading,) = release([title], [*HEADER[:4], "POPULAÇÃO"], *ROWS)
    assert reading.rows.select("year", "boundary_year").row(0) == (2022, 2023)


@pytest.mark.parametrize(
    "part",
    ["POP. COLETADA", "POP. IMPUTADA", "População feminina", "Pop. 65 anos", "Valor estimado"],
)
def test_part_of_the_people_is_not_the_population(release, part):
    header = [*HEADER[:4], "POP. TOTAL", part]
    (reading,) = release(["Censo 2022"], header, *([*row, 7] for row in ROWS))
    assert reading.rows["population"].to_list() == [100, 2000]


def test_padding_is_not_a_check_digit(release):
    (reading,) = release(TITLE, HEADER, *(["RO", 11, f"{n:05}", "Alta", 1] for n in range(1, 31)))
    assert reading.rows["municipality_code_given"][0] == "110001"


def test_two_sheets_may_repeat_a_figure_but_not_change_it(release, refused, xlsx):
    table = [TITLE, HEADER, *ROWS]
    assert len(release(*table, Copy=table)) == 2
    changed = [TITLE, HEADER, ROWS[0], [*ROWS[1][:4], 2001]]
    (fault,) = refused(xlsx(a=table, b=changed), "a.xlsx")
    assert (fault.sheet, fault.row, fault.value) == ("b", 4, "1503754, 2015")


def test_the_year_may_be_in_the_zips_name(read, xlsx):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("UF_Municipio.xlsx", xlsx(a=[HEADER, *ROWS]))
    assert people(read(buffer.getvalue(), "UF_Municipio_2009.zip")[0])[0] == (1100015, 2009, 100)
