import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from povo.tasks.readers.files import PLAIN_TABLES
from povo.tasks.readers.layouts.headers import find_header, means
from povo.tasks.readers.reading import Sheet

SPELLINGS = st.tuples(
    st.sampled_from([str.lower, str.upper, str.title]), st.sampled_from(["_", " ", "-", ". ", ""])
)


def header_of(rows):
    width = max([1, *map(len, rows)])
    cells = [[*row, *[None] * (width - len(row))] for row in rows]
    grid = pl.DataFrame(cells, dict.fromkeys(map(str, range(width)), pl.String), orient="row")
    return find_header(Sheet("table.csv", None, grid), PLAIN_TABLES)


@given(st.sampled_from(PLAIN_TABLES), SPELLINGS, st.integers(0, 7), st.randoms())
def test_a_header_is_found_in_any_case_order_and_row(table, spelling, titles, random):
    case, joiner = spelling
    names = table.dtypes.names()
    random.shuffle(names)
    headings = [case(name).replace("_", joiner) for name in names]
    header = header_of([["População, por ano", None]] * titles + [headings])
    assert (header.index, header.missing) == (titles, [])
    assert header.positions == {name: [position] for position, name in enumerate(names)}


@given(st.lists(st.lists(st.none() | st.text(min_size=1), max_size=5), max_size=3))
def test_arbitrary_text_is_no_header(rows):
    assert header_of(rows) is None


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Código do Município", "municipality_code"),
        ("CD_MUN", "municipality_code"),
        ("CodigoIBGE", "municipality_code"),
        ("POPULAÇÃO (pessoas)", "population"),
        ("Taxa de fecundidade", "fertility_rate"),
        ("SG_UF", "state_code"),
    ],
)
def test_portuguese_headings(heading, name):
    assert means(heading, name)


def test_another_unit_is_not_people():
    assert not means("População (mil)", "population")
    assert not means("População (%)", "population")
    assert not means("urban %", "urban")


@pytest.mark.parametrize(
    ("headings", "table"),
    [
        ("state_code year sex age population", "age_sex_populations"),
        ("state_code revision year net_migration", "migration"),
        ("municipality_code year urban rural", "urban_rural_series"),
        ("uf cod_municipio nome_municipio cod_distrito ano populacao", "district_counts"),
    ],
)
def test_tables_that_share_columns_are_told_apart(headings, table):
    assert header_of([headings.split()]).table.name == table
