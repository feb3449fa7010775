"""Each check of the results passes a sound run, and stops one that is spoilt in its own way."""

from pathlib import PurePath

import polars as pl
import pytest

from povo.flows.chain import estimate_edition
from povo.schemas.problems import DataError
from povo.schemas.settings import RunSettings
from povo.sql import loader
from povo.tasks.publish.checks import check_across_tables
from povo.tasks.sample.write import write_sample
from povo.tasks.warehouse.database import scratch_warehouse

pytestmark = pytest.mark.slow


def one_more(column):
    """Add a person to the last row."""
    is_last = pl.int_range(pl.len()) == pl.len() - 1
    return lambda rows: rows.with_columns(pl.col(column) + is_last.cast(pl.Int64))


def without_a_municipality(rows):
    return rows.filter(pl.col("municipality_code") != pl.col("municipality_code").max())


def sexes_swapped(rows):
    return rows.with_columns(pl.col("sex").replace({"male": "female", "female": "male"}))


def first_place_times(factor):
    is_first = pl.col("municipality_code") == pl.col("municipality_code").min()
    scale = pl.when(is_first).then(factor).otherwise(1)
    return lambda rows: rows.with_columns(pl.col("estimate") * scale)


# The check, the table to spoil, how, and what the check then says.
SPOILT = [
    (
        "estimates_stay_near_their_sources",
        "unrounded",
        first_place_times(10),
        r"\w \(\d{7}\) would",
    ),
    ("estimates_stay_near_their_sources", "unrounded", first_place_times(0), "with 0 people"),
    ("levels_add_up", "brazil", one_more("population"), r"area 0 \(Brazil\)"),
    ("levels_add_up", "regions", one_more("population"), r"\(region\)"),
    ("levels_add_up", "municipalities", without_a_municipality, r"\(state\)"),
    ("balance_equation", "state_components", one_more("births"), "do not explain its change"),
    ("ages_add_up_to_states", "state_age_sex", one_more("population"), "the ages of state"),
    ("urban_and_rural_add_up_to_totals", "municipalities", one_more("rural"), "urban and rural"),
    ("districts_add_up_to_municipalities", "districts", one_more("population"), "the districts of"),
    ("districts_add_up_to_municipalities", "districts", without_a_municipality, "the districts of"),
    (
        "ages_add_up_to_municipalities",
        "municipality_age_sex",
        one_more("population"),
        r"ages of \d",
    ),
    (
        "ages_add_up_to_municipalities",
        "municipality_age_sex",
        without_a_municipality,
        r"ages of \d",
    ),
    ("municipal_ages_add_up_to_states", "municipality_age_sex", sexes_swapped, "those of state"),
    (
        "municipal_balance_equation",
        "municipality_components",
        one_more("deaths"),
        r"components of \d",
    ),
    (
        "municipal_components_add_up_to_states",
        "municipality_components",
        without_a_municipality,
        "municipal components of",
    ),
]


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    """Check the sample's run again, with one table changed."""
    write_sample(data := tmp_path_factory.mktemp("data"))
    settings = RunSettings(data=data, edition=2025)
    with scratch_warehouse() as warehouse:
        sound = estimate_edition(warehouse, settings).tables

        def again(name, change):
            tables = {t: change(rows) if t.name == name else rows for t, rows in sound.items()}
            return check_across_tables(warehouse.connection, tables, settings)

        yield again


def test_every_check_is_made_to_fail_below():
    scripts = {PurePath(name).name for name in loader.script_names("result_checks")}
    assert {case[0] for case in SPOILT} == scripts


@pytest.mark.parametrize(("name", "table", "spoil", "message"), SPOILT)
def test_a_spoilt_table_is_stopped(check, name, table, spoil, message):
    assert name in check(table, pl.DataFrame.clone)
    with pytest.raises(DataError, match=message):
        check(table, spoil)
