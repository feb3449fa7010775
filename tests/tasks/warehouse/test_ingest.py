"""Loading a folder into the warehouse, and the checks across tables."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

import povo
from povo.demography import calendar
from povo.demography.geography import with_check_digit
from povo.schemas.problems import DataError
from povo.schemas.tables.inputs import INDICATORS
from povo.tasks.readers.files import read_file
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import open_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import _readers_digest, ingest
from tests.annual import (
    ALFA,
    BETA,
    BY_PEOPLE,
    BY_SHARE,
    CENSUSES,
    DISTRICTS,
    GAMA,
    NEW,
    country,
    release,
)

COUNTED_ONCE = f"{NEW},Nova,2010,2010,100,50,50\n"


@pytest.fixture
def edition(tmp_path):
    def edition(**files):
        with open_warehouse(tmp_path / "out") as warehouse:
            ingested = ingest.fn(warehouse, country(tmp_path / "data", **files))
            return load_edition.fn(validate_inputs.fn(ingested), 2014)

    return edition


def warnings(edition):
    return "\n".join(notice.en for notice in edition.notices)


def test_a_known_file_is_not_read_again_even_under_another_name(edition, tmp_path):
    edition()
    (tmp_path / "data" / "districts.csv").rename(tmp_path / "data" / "renamed.csv")
    with patch("povo.tasks.warehouse.ingest.read_file", side_effect=AssertionError):
        assert set(edition(districts=None).district_counts["file"]) == {"renamed.csv"}


def test_a_file_whose_name_has_a_say_is_read_again_under_another(edition, tmp_path):
    data = tmp_path / "data"
    assert edition(of_2012=f"ibge,pop\n{ALFA},7000\n").official_estimates["year"].item() == 2012
    (data / "of_2012.csv").rename(data / "mine_2013.csv")
    assert edition().official_estimates["year"].item() == 2013
    (data / "mine_2013.csv").unlink()

    edition(mine=release(2013, {ALFA: 7000}))
    (data / "mine.csv").rename(data / "pop_rural.csv")
    with pytest.raises(DataError, match="name speaks of only some"):
        edition()


def test_a_change_to_the_calendar_reads_the_files_again(monkeypatch, tmp_path):
    before = _readers_digest.__wrapped__()
    (tmp_path / "calendar.py").write_text("CENSUS_YEARS = (2030,)")
    monkeypatch.setattr(calendar, "__file__", str(tmp_path / "calendar.py"))
    assert _readers_digest.__wrapped__() != before


def test_an_input_tables_declaration_decides_a_reading_and_no_outputs_does(monkeypatch):
    before = _readers_digest.__wrapped__()
    with patch("povo.tasks.warehouse.ingest.code_digest", return_value="") as code_digest:
        _readers_digest.__wrapped__()
    folders = {path.parent.name for path in code_digest.call_args[0][0] if path.name != "table.py"}
    assert folders.isdisjoint({"settings", "tables"})
    monkeypatch.setitem(vars(INDICATORS), "values", (replace(*INDICATORS.values, minimum=1),))
    assert _readers_digest.__wrapped__() != before


def test_a_file_saved_while_it_is_read_is_not_stored_under_its_old_hash(edition):
    def saved_meanwhile(path, *args, **options):
        if path.name == "release.csv":
            path.write_text(release(2013, {ALFA: 7100}))
        return read_file(path, *args, **options)

    with (
        patch("povo.tasks.warehouse.ingest.read_file", saved_meanwhile),
        pytest.raises(DataError, match=r"release\.csv: was saved while"),
    ):
        edition(release=release(2013, {ALFA: 7000}))
    again = edition(release=release(2013, {ALFA: 7000}))
    assert again.official_estimates["population"].to_list() == [7000]


def test_a_removed_file_no_longer_counts_but_stays_in_the_warehouse(edition, tmp_path):
    assert edition().district_counts.height == 4
    (tmp_path / "data" / "districts.csv").unlink()
    assert edition(districts=None).district_counts.is_empty()
    with open_warehouse(tmp_path / "out") as warehouse:
        assert warehouse.connection.table("district_counts").pl().height == 4


def test_an_unknown_file_is_named_in_every_run(edition):
    for _ in range(2):
        assert "not used: shopping.csv" in warnings(edition(shopping="item,price\nbread,2\n"))


def test_short_codes_are_resolved_again_when_the_known_places_change(edition):
    births = "indicator,municipality_code,year,value\nbirths,230004,2013,9\n"
    change = BY_SHARE + "2012-01-01,{},{},Nova,0.1\n"
    for code in (NEW, NEW + 1):
        found = edition(births=births, changes=change.format(ALFA, code)).indicators
        assert found["municipality_code"].to_list() == [code]


def test_a_few_rows_of_an_indicator_under_a_withdrawn_code_are_a_warning(edition):
    def deaths(*codes):
        return "indicator,ibge,year,value\n" + "".join(f"deaths,{c},1999,9\n" for c in codes)

    withdrawn, other = with_check_digit(np.array([230098, 230099]))
    assert f"no other file knows {withdrawn}" in warnings(edition(deaths=deaths(ALFA, withdrawn)))
    for codes in ((ALFA, withdrawn, other), (ALFA, BETA, withdrawn ^ 1)):
        with pytest.raises(DataError, match=str(codes[-1])):
            edition(deaths=deaths(*codes))


@pytest.mark.parametrize(("year", "name"), [(2011, "Alfa Nova"), (2012, "Alfa Velha")])
def test_a_register_gives_way_to_a_later_release(edition, tmp_path, year, name):
    (data := tmp_path / "data").mkdir()
    (data / "dtb.csv.povo.toml").write_text(f"table = 'municipal_register'\nyear = {year}")
    header = "Estimativas de 2013\nUF;COD. UF;COD. MUNIC;NOME;POPULAÇÃO\n"
    listed = f"{header}CE;23;{ALFA % 10**5:05};Alfa Nova;7000\n"
    made = edition(dtb=f"ibge,nome\n{ALFA},Alfa Velha\n", dou=listed)
    assert dict(made.names.rows())[ALFA] == name


def test_the_later_date_in_the_name_wins_and_the_run_says_so(edition):
    made = edition(
        z=release(2013, {ALFA: 1}),
        b_20131001=release(2013, {ALFA: 2}),
        a_20140102=release(2013, {ALFA: 3}),
    )
    assert made.official_estimates["population"].to_list() == [3]
    assert "a_20140102.csv disagrees with b_20131001.csv, z.csv in 1" in warnings(made)


def test_a_losing_file_still_gives_the_urban_split(edition):
    totals_only = f"municipality_code,year,boundary_year,population\n{GAMA},2000,2000,2400\n"
    counts = edition(later=totals_only).census_counts.filter(municipality_code=GAMA, year=2000)
    assert counts["population", "urban", "rural"].rows() == [(2400, 600, 1800)]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"censuses": CENSUSES + "3400010,X,2010,2010,2,1,1\n"}, "censuses.csv, row 12.*3400010"),
        ({"censuses": CENSUSES.replace("2000,500,", "2000,501,")}, r"censuses.csv, row 4.*501"),
        ({"districts": DISTRICTS + "340001005,X,2010,2,1,1\n"}, "districts.csv, row 6.*340001005"),
        ({"districts": DISTRICTS.replace("2000,200,", "2001,201,")}, "add up to 7001 in 2010"),
        ({"districts": DISTRICTS + f"{NEW}05,X,2010,2,1,1\n"}, f"{NEW}, which the 2010 census"),
        ({"censuses": CENSUSES.replace(f"{GAMA},Gama,2010", f"{NEW},Gama,2010")}, f"lacks.*{GAMA}"),
        (
            {"censuses": CENSUSES.replace(",2000,2000,", ",2000,2010,") + COUNTED_ONCE},
            "2000 census",
        ),
        (
            {
                "censuses": CENSUSES + COUNTED_ONCE.replace("2010", "2000"),
                "changes": BY_PEOPLE + f"2005-01-01,{NEW},{ALFA},,2000,10\n",
            },
            f"2010 census.*lacks.*{NEW}",
        ),
        ({"censuses": CENSUSES.replace("2500,2500", "2500,")}, r"row 2.*2500 \+ \? ≠ 5000"),
        ({"changes": BY_SHARE + f"2012-01-01,Alfa/CE,{ALFA},,0.1\n"}, "row 2.*to differ"),
        ({"changes": BY_SHARE + f"2012-01-01,{NEW},{ALFA},,0.1\n"}, "row 2.*counts this origin"),
        ({"changes": BY_SHARE + f"2012-01-01,{ALFA},{NEW},,0.1\n"}, "row 2.*no file names"),
        ({"changes": BY_PEOPLE + f"2012-01-01,{GAMA},{ALFA},,2010,1801\n"}, r"row 2.*\(1800 in"),
        (
            {
                "changes": BY_SHARE
                + f"2012-01-01,{GAMA},{ALFA},,0.6\n2012-01-01,{GAMA},{BETA},,0.5\n"
            },
            "more people",
        ),
    ],
)
def test_a_fault_names_its_place_and_cause(edition, files, message):
    with pytest.raises(DataError, match=message):
        edition(**files)


def test_faults_within_files_and_across_them_come_at_once(edition):
    with pytest.raises(DataError) as error:
        edition(
            release=release(2013, {ALFA: -5}),
            changes=BY_SHARE + f"2012-01-01,{NEW},{ALFA},,0.1\n",
            districts=DISTRICTS.replace("2000,200,", "2001,201,"),
        )
    *faults, caveat = error.value.faults
    assert "could not see the files that were refused" in caveat.cause.en
    files = {fault.file for fault in faults}
    assert files == {"release.csv", "changes.csv", "districts.csv"}


def test_a_folder_that_is_asked_for_never_gives_way_to_the_sample(tmp_path):
    (tmp_path / "empty").mkdir()
    with open_warehouse(tmp_path / "out") as warehouse:
        for name, message in (("empty", "holds no files"), ("missing", "no such data folder")):
            with pytest.raises(DataError, match=message):
                ingest.fn(warehouse, tmp_path / name)


@pytest.mark.slow
def test_a_cache_spares_the_second_call_its_reading(tmp_path, monkeypatch):
    first = povo.estimate(edition=2025, cache=tmp_path / "cache")
    monkeypatch.setattr("povo.tasks.warehouse.ingest.read_file", None)
    second = povo.estimate(edition=2025, cache=str(tmp_path / "cache"))
    assert second.municipalities.equals(first.municipalities)
    assert second.warnings == first.warnings
