"""The years before the earlier base census, in a country small enough to work out on paper."""

import polars as pl
import pytest

import povo
from povo.schemas.problems import UsageError
from tests.annual import (
    ALFA,
    BETA,
    BY_SHARE,
    CENSUSES,
    DELTA,
    DISTRICTS,
    ETA,
    GAMA,
    NEW,
    Run,
    country,
)
from tests.calculator import redone

pytestmark = pytest.mark.slow

# Gama's own count of 1990 is far from the one on the map of 2000, and Beta had none.
OLDER = f"""{ALFA},Alfa,1990,1990,2000,400,1600
{GAMA},Gama,1990,1990,8000,3000,5000
{DELTA},Delta,1990,1990,6000,3000,3000
{ETA},Eta,1990,1990,4000,1000,3000
{ALFA},Alfa,1990,2000,2000,400,1600
{BETA},Beta,1990,2000,3000,3000,0
{GAMA},Gama,1990,2000,5000,0,5000
{DELTA},Delta,1990,2000,6000,3000,3000
{ETA},Eta,1990,2000,4000,1000,3000
"""
TOTALS = "state_code,revision,year,population\n" + "".join(
    f"{state},2013,{year},{10000 + growth * max(year - 2000, 0)}\n"
    for state, growth in ((23, 200), (25, 100))
    for year in range(1990, 2021)
)
FILES = {
    "censuses": CENSUSES + OLDER,
    "totals": TOTALS,
    "districts": DISTRICTS
    + f"{DELTA}05,Delta,2010,7000,4000,3000\n"
    + f"{DELTA}05,Delta,1990,6000,3000,3000\n",
    "changes": BY_SHARE + f"2013-01-01,{BETA},{NEW},Nova,0.1\n",
}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return country(tmp_path_factory.mktemp("data"), **FILES)


@pytest.fixture(scope="module")
def run(data, tmp_path_factory):
    return Run(data, tmp_path_factory.mktemp("out"), edition=2015, years="1990-2015")


def of(run, code, column, *years):
    rows = run.municipalities.filter(pl.col("year").is_in(years), municipality_code=code)
    return rows[column].to_list()


def test_a_share_moves_at_a_constant_rate_between_the_censuses(run):
    # In 1995: √(0.2 × 0.5) over √(0.2 × 0.5) + 0.3 + √(0.5 × 0.2), of 10,000.
    assert of(run, ALFA, "population", 1990, 1995, 2000) == [2000, 3391, 5000]
    # The urban share moves evenly from 20% to 50%.
    assert of(run, ALFA, "urban", 1990, 1995, 2000) == [400, 1187, 2500]
    assert of(run, NEW, "population", 1990) == [300]


def test_the_later_years_are_as_in_a_run_without_the_older(run, data):
    later = povo.estimate(data=data, edition=2015, years="2010-2015")
    assert run.municipalities.filter(pl.col("year") >= 2010).equals(later.municipalities)
    assert later.older_censuses.is_empty()


def test_districts_go_back_only_where_they_were_counted(run):
    first = run.districts.group_by("municipality_code").agg(pl.min("year"))
    assert dict(first.rows()).items() >= {ALFA: 2000, DELTA: 1990}.items()
    assert "no districts in CE:" in run.warnings


def test_the_places_that_rest_on_a_restatement_are_named(run):
    assert f"over 5% from their own count (Gama ({GAMA}))" in run.warnings
    assert f"no count of their own for 1 of the municipalities (Beta ({BETA}))" in run.warnings


@pytest.mark.parametrize(("code", "year"), [(ALFA, 1990), (GAMA, 1995), (NEW, 1999)])
def test_they_are_explained(run, code, year):
    assert "before the base censuses" in redone(run, code, year)


def test_states_shared_out_from_brazil_pass_through_the_older_census(tmp_path):
    grown = (CENSUSES + OLDER).replace(",4000,1000,3000\n", ",3000,1000,2000\n", 1)
    data = country(tmp_path, **FILES | {"censuses": grown})
    states = povo.estimate(data=data, edition=2015, years="1990", states="aibi").states
    assert states["population"].to_list() == [10000, 10000]


def test_a_year_before_the_projection_is_refused(data):
    with pytest.raises(UsageError, match="reaches back to 1990 at most"):
        povo.estimate(data=data, edition=2015, years="1989-2015")
