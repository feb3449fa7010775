import re
from datetime import date

import numpy as np
import polars as pl
import pytest

from povo.demography import geography
from povo.demography.calendar import map_date
from povo.tasks.warehouse.database import open_warehouse
from tests.paths import source_files

FORTALEZA, MESSEJANA = 2304400, 230440065


def test_areas_nest_in_a_code():
    assert geography.municipality_of(MESSEJANA) == FORTALEZA
    assert geography.region_of(geography.state_of(FORTALEZA)) == 2
    assert geography.joined_code(23, geography.number_in_state(FORTALEZA)) == FORTALEZA
    assert geography.place_label(FORTALEZA, "Fortaleza") == "Fortaleza/CE"


def test_a_state_is_found_in_whatever_holds_the_code():
    codes = pl.DataFrame({geography.CODE: [FORTALEZA], "short": [230440]})
    assert codes.select(geography.state_of()).to_dicts() == [{"state_code": 23}]
    assert codes.select(geography.state_of_either(pl.col("short"))).item() == 23
    assert geography.state_of(codes[geography.CODE]).to_list() == [23]
    assert geography.state_of(np.array([FORTALEZA])).tolist() == [23]


def test_the_check_digit_of_real_codes():
    codes = np.array([FORTALEZA, 3550308, 1100015, 5300108])
    assert geography.with_check_digit(geography.short_code(codes)).tolist() == codes.tolist()


def test_sql_has_the_same_geography_and_calendar(tmp_path):
    query = "SELECT municipality_of(?) AS m, state_of(m) AS s, region_of(s), map_date(2025)"
    with open_warehouse(tmp_path) as warehouse:
        found = warehouse.connection.execute(query, [MESSEJANA]).fetchone()
    assert found == (FORTALEZA, 23, 2, date(2025, 4, 30))
    assert found[-1] == map_date(2025)


@pytest.mark.parametrize(
    ("rule", "homes"),
    [
        (r"(//|[*%]) ?(10_?000(_?000)?|100_?000)\b|// ?100\b", {"geography.py", "macros.sql"}),
        (r"\b4, ?30\b|30 April|30 de abril", {"calendar.py"}),
    ],
)
def test_no_other_file_spells_the_rules_out(rule, homes):
    files = source_files("*.py", "*.sql", "*.toml")
    found = {file.name for file in files if re.search(rule, file.read_text(encoding="utf-8"))}
    assert found
    assert found <= homes
