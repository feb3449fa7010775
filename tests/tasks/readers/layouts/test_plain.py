from datetime import date

import pytest

from povo.schemas.states import STATES

COUNTS = "municipality_code,year,boundary_year,population,urban,rural\n"
CHANGES = "effective_date,from_code,to_code,census_year,population,share\n"


def by_age(column, value, ages, sexes=("male", "female")):
    rows = [f"11,2022,{sex},{age},{value}\n" for sex in sexes for age in ages]
    return f"state_code,year,sex,age,{column}\n" + "".join(rows)


def test_a_spreadsheet_as_people_keep_it(read):
    (reading,) = read(
        "Censo, por município;;;\n\n"
        " Código do Município ;Município;ANO;Ano da malha;População;Urbana;Rural\n"
        "11;Rondônia;2022;2022;1.581.196;;\n"
        "1100015.0;Alta Floresta D’Oeste (RO);2022;2022;21.494(1);12 971;8.523\n;;;\n"
        "530010-8;Brasília *;2022;2023;2.817.381;2.817.381;-\n"
        "110000;Ignorado;2022;2022;5;;\n"
        "Total;;;;2.838.875;;\n;Brasil;2022;2022;203.080.756;;\nFonte: IBGE;2023\nFeito à mão\n"
    )
    assert reading.own
    assert reading.rows.rows() == [
        (1100015, 2022, 2022, "Alta Floresta D'Oeste", 21494, 12971, 8523, 5),
        (5300108, 2022, 2023, "Brasília", 2817381, 2817381, 0, 7),
    ]
    assert [notice.en for notice in reading.notices] == [
        "Skipped as notes: row(s) 11, 12.",
        "Skipped as totals: row(s) 4, 9, 10.",
        "Left out 1 row(s) whose code means “unknown municipality”: 110000.",
    ]


def test_dates_are_day_first_and_shares_may_be_percentages(read):
    (reading,) = read(
        "data;origem;destino;parcela\n02/01/2025;5106240;5101837;0,25\n02/01/2025;5106307;5101837;16,1%\n"
    )
    assert reading.rows.select("effective_date", "share").rows() == [
        (date(2025, 1, 2), 0.25),
        (date(2025, 1, 2), 0.161),
    ]
    assert "day first" in reading.notices[0].en


def test_totals_among_states_and_sexes_are_left_out(read):
    (reading,) = read(
        "UF,ano,sexo,idade,população\nRO,2022,H,90+,1\nRondônia,2022,M,90 ou mais,2\n"
        "RO,2022,Ambos,90+,3\nNorte,2022,H,90+,9\n1,2022,M,90+,9\nRO,2022,H,Total,9\n"
    )
    assert reading.rows.select("state_code", "sex", "age", "population").rows() == [
        (11, "male", 90, 1),
        (11, "female", 90, 2),
    ]


def test_codes_split_over_two_columns(read):
    (reading,) = read("COD. UF,COD. MUNIC,ano,população\n11,15,2021,1\n53,108,2021,2\n")
    assert reading.rows["municipality_code"].to_list() == [1100015, 5300108]


@pytest.mark.parametrize(
    ("years", "tables"),
    [
        ([2010, 2022], ["census_counts"]),
        ([2021, 2024], ["official_estimates"]),
        ([2007], ["intercensal_counts"]),
        ([2021, 2022], ["official_estimates", "other_populations"]),
    ],
)
def test_the_years_tell_what_bare_populations_are(read, years, tables):
    rows = "".join(f"1100015,{year},7\n" for year in years)
    readings = read(f"municipality_code,year,population\n{rows}")
    assert [reading.table.name for reading in readings] == tables


def test_all_faults_come_at_once_with_the_users_own_headings(refused):
    faults = refused(
        "Título\ncod_mun;ano;População\n"
        "1100015;2021;-5\n1100023;2021;12,5\n;2021;1\n1100049;2021;1\n1100049;2021;1\n"
        "1900001;2021;1\n1100056;2021;muitos\n"
    )
    assert sorted(
        (f.row, f.column, f.value and str(f.value), f.cause.en.split(":")[0]) for f in faults
    ) == [
        (3, "População", "-5", "a negative value"),
        (4, "População", "12,5", "a fractional number"),
        (5, "cod_mun", None, "a value is missing."),
        (7, None, "1100049, 2021, as in row 6", "a duplicate key"),
        (8, "cod_mun", "1900001", "expected a municipality's code of 7 or 6 digits."),
        (9, "População", "muitos", "expected a whole number, with all its digits."),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COUNTS + "1100015,2022,2022,10,6,5\n", "add up"),
        (COUNTS + "1100015,2022,2022,10,,\n1100023;2022;2022;10\n", "row 3"),
        (COUNTS + "1100015,2022,2022,10,,\n,,,10,,\n", "row 3"),
        (COUNTS, "no rows"),
        ("1100015,2022,2022,10,,\n" + COUNTS + "1100023,2022,2022,10,,\n", "above the header"),
        ("municipality_code,year,population\n1100015,2021,21,494\n", "more cells"),
        ("municipality_code,year,populaton\n1100015,2021,1\n", "no column population"),
        ("municipality_code,year,pop,população\n1100015,2021,1,2\n", "more than one column"),
        (CHANGES + "2025-01-01,5106240,5101837,,100,\n", "either census_year"),
        (CHANGES + "2025-01-01,5106240,5106240,,,0.1\n", "to differ"),
        (CHANGES + "2025-01-01,5106240,5101837,,,16\n", "percentage"),
        (by_age("death_rate", 12.5, [0, 1, 5]), "per thousand"),
        (by_age("death_rate", 0.01, [0, 1, 5, 10, 20]), "no age 15 for RO 2022 male"),
        (by_age("population", 9, [0, 1, 3, 4, 5, 6]), "no age 2"),
        (by_age("population", 9, [0, 5], ["male"]) + "11,2022,female,0,9\n", "no age 5"),
        (by_age("population", 9, [0], ["M"]), "male or female"),
    ],
)
def test_each_kind_of_fault_is_named(refused, text, message):
    assert message in "\n".join(map(str, refused(text)))


def test_a_repeated_fault_is_counted_and_not_listed(refused):
    faults = refused(COUNTS + "".join(f"{1100015 + i},2022,2022,x,,\n" for i in range(500)))
    assert (len(faults), faults[-1].cause.en) == (21, "480 more like the last.")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            "state_code,revision,year,population\n"
            + "".join(f"{state},2024,2025,9\n" for state in STATES if state != 14),
            "no rows for RR",
        ),
        ("indicator,municipality_code,year,value\nbirths,1100015,2020,1.234\n", "as thousands"),
        ("cod_mun,nome,ano,pop\n2200053,AcauÃ£,2021,1\n", "UTF-8"),
        ("cod_mun,fonte,ano,pop\n2200053,IBGE,2021,1\n", "Ignored column(s): fonte"),
    ],
)
def test_doubts_are_warnings(read, text, warning):
    (notice,) = read(text)[0].notices
    assert warning in notice.en


def test_many_duplicates_are_counted_and_hide_no_other_fault(refused):
    rows = "1100015,2021,5\n" * 5000 + "1100015,2021,-5\n"
    *_, more, negative = refused("municipality_code,year,population\n" + rows)
    assert more.cause.en == "4,980 more like the last."
    assert (negative.row, negative.value) == (5002, "-5")


@pytest.mark.parametrize(
    ("name", "year", "left_out", "named"),
    [("births", 2020, "DF", "DF"), ("voters", 2022, "DF", "DF"), ("voters", 2020, "DF", None),
     ("voters", 2020, "DF TO", "TO")],
)  # fmt: skip
def test_an_indicator_that_lacks_states_warns(read, name, year, left_out, named):
    capitals = [state.capital for state in STATES.values() if state.uf not in left_out.split()]
    rows = "".join(f"{name},{code},{year},5\n" for code in capitals)
    (reading,) = read("indicator,municipality_code,year,value\n" + rows)
    expected = [f"Missing state(s): {name} has no rows for {named} in {year}."] if named else []
    assert list(map(str, reading.notices)) == expected
