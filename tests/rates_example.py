"""Write the made-up tables of examples/rates: `python -m tests.rates_example examples/rates`."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from povo.demography.rates.records import MOTHERS_AGES
from povo.demography.sexes import SEXES
from tests.simulated_population import AGES, MODEL_LEVELS, Population, model_life_tables, mothers

COUNTRY = Population(tfr=4.4, yearly_fall=0.045, births_in_1970=200_000)
AREAS = {
    0: COUNTRY,
    41: replace(COUNTRY, births_in_1970=50_000, immigration=-0.001),
    42: replace(COUNTRY, births_in_1970=25_000, immigration=0.002),
    43: replace(COUNTRY, births_in_1970=40_000),
}
CENSUSES = (2000, 2010, 2022)
REGISTERS = (2000, 2009, 2010, 2011, 2022)

# The planted defects: the share of each thing that was recorded.
NATURAL_DEATHS = {0: 0.8, 41: 0.75, 42: 0.85, 43: 0.95}
INFANT_DEATHS = 0.6
BIRTHS = 0.9
BIRTHS_LAST_YEAR = 0.8
CHILDREN_UNDER_FIVE = 0.95


def _by_sex_and_age(**columns):
    keys = {"sex": np.repeat(SEXES, len(AGES)), "age": np.tile(AGES, 2)}
    return keys | {name: np.ravel(values) for name, values in columns.items()}


def _whole(counts):
    return np.rint(counts).astype(int)


def _census(area, year):
    people = AREAS[area].census(year).population * np.where(AGES < 5, CHILDREN_UNDER_FIVE, 1)
    return _by_sex_and_age(population=_whole(people))


def _deaths(area, year):
    census = AREAS[area].census(year, np.where(AGES == 0, INFANT_DEATHS, NATURAL_DEATHS[area]))
    causes = {"natural": census.natural_deaths, "external": census.external_deaths}
    return pl.concat(
        pl.DataFrame(_by_sex_and_age() | {"cause": cause, "deaths": _whole(deaths).ravel()})
        for cause, deaths in causes.items()
    ).to_dict()


def _births(area, year):
    return {"age": MOTHERS_AGES, "births": _whole(BIRTHS * AREAS[area].births(year))}


def _children(area, year):
    women = mothers(AREAS[area].census(year).population[1])
    survey = AREAS[area].survey(year, BIRTHS_LAST_YEAR)
    return {
        "age": MOTHERS_AGES,
        "women": _whole(women),
        "children_born": _whole(women * survey.born),
        "children_surviving": _whole(women * survey.surviving),
        "births_last_year": _whole(women * survey.born_last_year),
    }


def example_tables():
    def table(rows, years):
        return pl.concat(
            pl.DataFrame({"state_code": area, "year": year} | rows(area, year))
            for area in AREAS
            for year in years
        ).cast({pl.Int32: pl.Int64})

    return {
        "census_ages": table(_census, CENSUSES),
        "registered_deaths": table(_deaths, REGISTERS),
        "registered_births": table(_births, REGISTERS),
        "children": table(_children, CENSUSES),
        "model_life_tables": pl.concat(
            pl.DataFrame({"level": level} | _by_sex_and_age(death_rate=rates))
            for level, rates in zip(MODEL_LEVELS, model_life_tables(), strict=True)
        ),
    }


def write_tables(tables, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        rows.write_csv(folder / f"{name}.csv", float_precision=6)


if __name__ == "__main__":
    write_tables(example_tables(), Path(sys.argv[1]))
