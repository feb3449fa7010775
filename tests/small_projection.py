"""Editions that hold nothing but a projection's tables, and a small one of three states."""

from dataclasses import fields

import numpy as np
import polars as pl

from povo.schemas.edition import Edition
from povo.schemas.tables.projection import PROJECTION_TABLES

SP, MG, BA = 35, 31, 29
SIZES = {SP: 4000, MG: 2000, BA: 1000}
ABRIDGED = [0, 1, *range(5, 90, 5)]
SEXES = ("male", "female")


def edition_of(revision=None, census=2020, **tables):
    frames = {
        table.name: pl.concat(
            [table.empty(), pl.DataFrame(schema={"file": pl.String}), *tables.get(table.name, [])],
            how="diagonal_relaxed",
        ).with_columns(pl.col("file").fill_null(f"{table.name}.csv"))
        for table in PROJECTION_TABLES
    }
    known = {"year": 2025, "revision": revision, "census_counts": pl.DataFrame({"year": [census]})}
    return Edition(**dict.fromkeys(field.name for field in fields(Edition)) | frames | known)


def rows(value, of, states=SIZES, years=(2020,), sexes=SEXES, ages=ABRIDGED, revision=None):
    """A plain table whose `value` is `of(state, year, sex, age)`."""
    keys = [(s, y, x, a) for s in states for y in years for x in sexes for a in ages]
    frame = pl.DataFrame(keys, ["state_code", "year", "sex", "age"], orient="row")
    return frame.with_columns(pl.Series(value, [of(*key) for key in keys]), revision=revision)


def people(ages=range(86), **options):
    def of(state, year, sex, age):
        return round(SIZES.get(state, 7000) * 1.01 ** (year - 2020) * np.exp(-((age / 65) ** 3)))

    return rows("population", of, ages=ages, **options)


def death_rates(level=1.0, **options):
    def of(state, year, sex, age):
        rate = 0.012 if age == 0 else 0.0004 + 0.00005 * np.exp(0.092 * age)
        return level * rate * (1.4 if sex == "male" else 1)

    return rows("death_rate", of, **options)


def fertility(tfr=2.1, **options):
    table = rows(
        "fertility_rate", lambda *_: tfr / 35, sexes=[""], ages=range(15, 50, 5), **options
    )
    return table.drop("sex")


def migrants(totals, year=2021, **keys):
    frame = pl.DataFrame({"state_code": list(totals), "net_migration": list(totals.values())})
    return frame.with_columns(year=year, **{name: pl.lit(key) for name, key in keys.items()})


def plain(**tables):
    """One base year and one year of rates, none with a revision."""
    defaults = {
        "age_sex_populations": [people()],
        "mortality": [death_rates()],
        "fertility": [fertility()],
    }
    return edition_of(**defaults | tables)


def revised(**own):
    """A revision that publishes every year from 2020 to 2030, and the operator's own tables."""
    years = {"years": range(2020, 2031), "revision": 2024}
    tables = {
        "age_sex_populations": [people(**years)],
        "mortality": [death_rates(**years)],
        "fertility": [fertility(**years)],
    }
    return edition_of(2024, **tables | {name: tables.get(name, []) + own[name] for name in own})


def said(result):
    return " ".join(notice.en for notice in result.notices)
