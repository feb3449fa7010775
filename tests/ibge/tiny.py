"""A made-up IBGE with one municipality a state: just enough for each file to be recognised."""

import polars as pl
import pytest

from povo.schemas.states import STATES
from povo.tasks.download import catalogue, server
from tests.ibge import forms, sidra
from tests.ibge.stand_in import StandIn

CAPITALS = [state.capital for state in STATES.values()]
RELEASE = forms.release(2024, "estimativa_dou_2024.xlsx")


def estimates(year, population=1000, states=27):
    """A release in IBGE's layout."""
    title = f"ESTIMATIVAS DA POPULAÇÃO RESIDENTE NOS MUNICÍPIOS EM 1º DE JULHO DE {year}"
    header = ["UF", "COD. UF", "COD. MUNIC", "NOME DO MUNICÍPIO", "POPULAÇÃO ESTIMADA"]
    rows = [
        [state.uf, code, str(state.capital)[2:], f"Vila {state.uf}", population]
        for code, state in STATES.items()
    ]
    return forms.workbook([[title], header, *rows[:states]], "Municípios")


def _plain(header, *rows):
    return forms.workbook([header.split(), *rows])


def _files():
    census = "municipality_code year boundary_year population"
    by_age = "state_code revision year sex age"
    sexes_and_ages = [[23, 2024, 2024, sex, age] for sex in ("male", "female") for age in (0, 1, 5)]
    districts = "district_code,year,population\n230440005,2022,900\n"
    dwellings = "municipality_code,year,occupied_dwellings\n2304400,2022,300\n"
    return {
        forms.POPULATIONS: _plain(f"{by_age} population", *([*r, 10] for r in sexes_and_ages)),
        forms.INDICATORS: _plain("state_code revision year births deaths", [23, 2024, 2024, 9, 5]),
        forms.LIFE_TABLES: _plain(f"{by_age} death_rate", *([*r, 0.01] for r in sexes_and_ages)),
        forms.RESTATED_2010: _plain(census, [2304400, 2010, 2022, 800]),
        f"{forms.RESTATED_2022}.xlsx": _plain(census, [2304400, 2022, 2023, 900]),
        forms.DISTRICTS: forms.zipped("districts.csv", districts),
        forms.DWELLINGS: forms.zipped("dwellings.csv", dwellings),
        RELEASE: estimates(2024),
    }


def _counts(codes, total, *years):
    places = pl.DataFrame({"code": codes}).join(pl.DataFrame({"year": years}), how="cross")
    counts = places.with_columns(name=pl.lit("Vila"), population=900, urban=600, rural=300)
    return sidra.by_situation(counts, total)


FILES = _files()
TABLES = {
    (202, 6): _counts(CAPITALS, 0, 1991, 2000, 2010),
    (9923, 6): _counts(CAPITALS, 6795, 2022),
    (9923, 10): _counts([code * 100 + 5 for code in CAPITALS], 6795, 2022),
    (6579, 6): _counts(CAPITALS, 0, 2020, 2021).filter(c1=0).drop("c1"),
}


def only(monkeypatch, *keys):
    """Leave the catalogue with these sources."""
    kept = [source for source in catalogue.sources() if source.key in keys]
    monkeypatch.setattr(catalogue, "sources", lambda: kept)


@pytest.fixture(name="ibge", autouse=True)
def tiny_ibge(monkeypatch):
    """Every test of a module that imports this downloads from the stand-in, and never waits."""
    with StandIn(FILES, TABLES) as stand_in:
        for variable, address in stand_in.environment.items():
            monkeypatch.setenv(variable, address)

        monkeypatch.setattr(server, "FIRST_WAIT_SECONDS", 0.001)
        yield stand_in
