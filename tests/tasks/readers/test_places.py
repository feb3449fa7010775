import polars as pl
import pytest

from povo.schemas.problems import DataError, UsageError
from povo.tasks.readers.places import find_place, is_unresolved, mentions, resolve

KNOWN = pl.DataFrame(
    [
        (3167905, "Tabuleiro"),
        (2313104, "Tabuleiro do Norte"),
        (2201903, "Bom Jesus"),
        (4302303, "Bom Jesus"),
        (3530607, "Moji das Cruzes"),
        (3530607, "Mogi das Cruzes"),
        (2201919, "Bom Princípio do Piauí"),
        (1100015, "Alta Floresta D'Oeste"),
        (5101837, None),
    ],
    schema=["municipality_code", "municipality_name"],
    orient="row",
)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("3167905", 3167905),
        ("220191", 2201919),
        ("220191 BOM PRINCIPIO", 2201919),
        ("5101837", 5101837),
        (" tabuleiro ", 3167905),
        ("Bom Jesus/rs", 4302303),
        ("Bom Jesus (PI)", 2201903),
        ("bom principio do piaui - PI", 2201919),
        ("MOJI DAS CRUZES", 3530607),
        ("Alta Floresta doeste", 1100015),
    ],
)
def test_find_place(text, code):
    assert find_place(text, KNOWN) == code


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("Bom Jesus", r"more than one.*Bom Jesus/PI \(2201903\), Bom Jesus/RS"),
        ("Tabulero/MG", "nearest are Tabuleiro/MG"),
        ("Tabuleiro/SP", "nearest are Tabuleiro/MG"),
        ("3167906", "nearest are Tabuleiro/MG"),
        ("", "no known"),
    ],
)
def test_a_doubtful_place_gives_the_nearest(text, hint):
    with pytest.raises(UsageError, match=hint):
        find_place(text, KNOWN)


def test_suggestions_come_from_the_names_own_state():
    with pytest.raises(UsageError, match=r"nearest are Bom Jesus/RS \(4302303\)\.$"):
        find_place("Bom Jesuz do Sul/RS", KNOWN)


def test_a_few_unknown_codes_in_an_indicator_are_left_out(read):
    def resolved(*codes):
        rows = "".join(f"{code},2002,9\n" for code in codes)
        return resolve(read(f"ibge,ano,obitos\n{rows}")[0], KNOWN)

    reading = resolved(220191, 431453)
    assert reading.rows["municipality_code"].to_list() == [2201919]
    assert "431453" in str(reading.notices[-1])
    with pytest.raises(DataError, match="no known municipality"):
        resolved(220191, 431453, 431454)


def test_codes_and_names_resolve_in_one_table(read):
    (reading,) = read(
        "cod_municipio;município;UF;ano;população\n"
        "220191;;PI;2021;1\n;Bom Jesus;RS;2021;2\n;Mogi das Cruzes (SP);;2021;3\n5101837;;;2021;4\n"
    )
    assert is_unresolved(reading)
    assert mentions(reading)["code"].to_list() == [5101837]
    resolved = resolve(reading, KNOWN)
    assert not is_unresolved(resolved)
    assert resolved.rows["municipality_code"].to_list() == [2201919, 4302303, 3530607, 5101837]


def test_a_respelled_name_resolves_within_its_state_with_a_warning(read):
    (reading,) = read("municipio,ano,pop\nThabuleyro de Norte (CE),2021,1\n")
    resolved = resolve(reading, KNOWN)
    assert resolved.rows["municipality_code"].to_list() == [2313104]
    assert "another spelling" in resolved.notices[0].en


def test_both_ends_of_a_change_resolve(read):
    (reading,) = read("data,origem,destino,parcela\n2025-01-01,Tabuleiro/MG,510183,0.1\n")
    assert resolve(reading, KNOWN).rows.select("from_code", "to_code").row(0) == (3167905, 5101837)


def test_every_unmatched_row_is_reported(read):
    (reading,) = read("municipio,ano,populacao\nBom Jesus,2021,1\nTabulero (MG),2021,2\n")
    with pytest.raises(DataError) as refusal:
        resolve(reading, KNOWN)
    ambiguous, unknown = refusal.value.faults
    assert (ambiguous.file, ambiguous.row, "Bom Jesus/RS" in ambiguous.fix.en) == (
        "table.csv",
        2,
        True,
    )
    assert (unknown.row, "Tabuleiro/MG" in unknown.fix.en) == (3, True)


def test_two_spellings_of_one_place_are_a_duplicate(read):
    (reading,) = read("municipio,ano,pop\nMoji das Cruzes/SP,2021,1\nMogi das Cruzes/SP,2021,1\n")
    with pytest.raises(DataError, match="duplicate"):
        resolve(reading, KNOWN)


def test_names_of_one_state_settle_a_shared_name(read):
    names = [f"Lugar {letter}" for letter in "ABCDEFGH"]
    piaui = pl.DataFrame({"municipality_code": range(2200001, 2200009), "municipality_name": names})
    known = pl.concat([KNOWN, piaui])

    def resolved(*names):
        (reading,) = read("municipio,ano,pop\n" + "".join(f"{name},2021,7\n" for name in names))
        return resolve(reading, known)

    reading = resolved("Bom Jesus", *names)
    assert reading.rows["municipality_code"][0] == 2201903
    assert "Every other place is in PI" in str(reading.notices[-1])
    for others in (names[:7], [*names, "Tabuleiro"]):
        with pytest.raises(DataError, match="more than one"):
            resolved("Bom Jesus", *others)
