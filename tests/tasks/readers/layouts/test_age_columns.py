"""Ages as people label them: down a column, or across the top."""

import pytest

from povo.tasks.readers.age_groups import OPEN, age_span

ACRE = 1200013
GROUPS = ["0 a 19 anos", "20-39", "40_59", "60 a 79", "80 e +"]
FIRST_AGES = [0, 20, 40, 60, 80]
MEN, WOMEN = [5, 4, 3, 2, 1], [6, 5, 4, 3, 2]
ROWS = sorted(
    (sex, age, count)
    for sex, counts in (("male", MEN), ("female", WOMEN))
    for age, count in zip(FIRST_AGES, counts, strict=True)
)


def csv(*rows):
    return "".join(";".join(map(str, row)) + "\n" for row in rows)


def ages(readings, table="other_ages"):
    found = [reading.rows for reading in readings if reading.table.name == table]
    return sorted(row for rows in found for row in rows["sex", "age", "population"].rows())


@pytest.mark.parametrize(
    "label",
    [
        "80-mais",
        "80_mais",
        "80 e +",
        "80+",
        "80mais",
        "80 ou +",
        "80 Anos ou Mais",
        "80 e mais anos",
        ">= 80",
    ],
)
def test_an_open_group(label):
    assert age_span(label) == (80, OPEN)


@pytest.mark.parametrize("label", ["2 meses", "1.5", "-5", "9-5", "2020", "mais de 80", "Total"])
def test_what_is_no_age(label):
    assert age_span(label) is None


@pytest.mark.parametrize("heading", ["grupo_idade", "Faixa de idade", "FX_ETARIA", "age_range"])
def test_a_column_of_groups(read, heading):
    rows = [(ACRE, 2021, sex, GROUPS[FIRST_AGES.index(age)], count) for sex, age, count in ROWS]
    assert ages(read(csv(["ibge", "ano", "sexo", heading, "pop"], *rows))) == ROWS


def test_a_sheet_for_each_sex(read, xlsx, tmp_path):
    def sheet(counts):
        return [["cod_mun", "Total", *GROUPS], [ACRE, sum(counts), *counts], ["Total", 1, *counts]]

    workbook = xlsx(Homens=sheet(MEN), Mulheres=sheet(WOMEN))
    assert ages(read(workbook, "idades_2022.xlsx")) == ROWS
    (tmp_path / "a.xlsx.povo.toml").write_text("table = 'municipal_ages'\nyear = 2022")
    assert ages(read(workbook, "a.xlsx"), "municipal_ages") == ROWS


def test_a_column_of_sexes_under_a_censuss_title(read):
    both = [men + women for men, women in zip(MEN, WOMEN, strict=True)]
    rows = [[ACRE, "Homens", *MEN], [ACRE, "Mulheres", *WOMEN], [ACRE, "Total", *both]]
    text = csv(["Censo 2022"], ["ibge", "sexo", *GROUPS], *rows)
    assert ages(read(text), "municipal_ages") == ROWS


def test_sexes_in_the_headings_beside_everyones_total(read):
    headings = [f"{sex}_{group}" for sex in ("h", "m") for group in GROUPS]
    readings = read(csv(["ibge", "ano", "pop", *headings], [ACRE, 2021, 35, *MEN, *WOMEN]))
    assert readings[0].rows["population"].to_list() == [35]
    assert ages(readings) == ROWS


def test_a_bad_cell_is_named_by_its_group(refused):
    (fault,) = refused(csv(["ibge", "ano", *GROUPS], [ACRE, 2021, 5, "x", 3, 2, 1]), "homens.csv")
    assert (fault.row, fault.column) == (2, "20-39")


@pytest.mark.parametrize("name", ["idades.csv", "obitos_homens.csv"])
def test_ages_of_no_sex_or_of_the_dead_are_not_read(read, name):
    assert read(csv(["ibge", "ano", *GROUPS], [ACRE, 2021, *MEN]), name) == []
