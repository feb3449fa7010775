"""School enrolment from IBGE Cidades, against the stand-in."""

import pytest

from povo.tasks.download import cidades
from povo.tasks.readers.files import read_file
from tests.ibge import tiny
from tests.ibge.stand_in import Reply
from tests.ibge.tiny import tiny_ibge  # noqa: F401
from tests.tasks.download.fetching import WEB_PAGE, download

FILE = "ibge/indicators/cidades_5908_enrolment.json"
CODES = sorted(str(code)[:6] for code in tiny.CAPITALS)


@pytest.fixture(autouse=True)
def pupils(ibge, monkeypatch):
    tiny.only(monkeypatch, "releases", "enrolment")
    monkeypatch.setattr(cidades, "CODES_AT_ONCE", 10)
    ibge.pupils = {code: {"2008": None, "2009": "-", "2024": "11552"} for code in CODES}


def asked(ibge):
    return len(ibge.statuses("pesquisas"))


def test_every_place_is_fetched_in_batches_and_read_as_an_indicator(ibge, tmp_path):
    assert download(tmp_path)[FILE] == "new"
    assert asked(ibge) == 1 + 3
    (reading,) = read_file(tmp_path / FILE)
    assert not reading.own
    assert reading.rows.height == 27
    assert reading.rows["indicator", "year", "value"].unique().rows() == [
        ("enrolment_fundamental", 2024, 11552)
    ]


def test_one_request_tells_whether_it_changed(ibge, tmp_path):
    download(tmp_path)
    before = asked(ibge)
    assert download(tmp_path)[FILE] == "unchanged"
    assert asked(ibge) == before + 1
    ibge.pupils = {code: figures | {"2025": "11000"} for code, figures in ibge.pupils.items()}
    assert download(tmp_path)[FILE] == "updated"


def test_places_that_a_reply_drops_are_asked_for_again(ibge, tmp_path):
    ibge.most_places = 4
    download(tmp_path)
    assert read_file(tmp_path / FILE)[0].rows.height == 27


def test_places_that_never_come_refuse_the_file_but_not_the_download(ibge, tmp_path, caplog):
    del ibge.pupils[CODES[12]]
    assert FILE not in download(tmp_path)
    assert f"no figures for 1 of the municipalities asked for ({CODES[12]})" in caplog.text


def test_a_download_that_stopped_resumes(ibge, tmp_path, caplog):
    ibge.play(CODES[-1], Reply(WEB_PAGE), times=1)
    assert FILE not in download(tmp_path)
    assert "cannot use school enrolment" in caplog.text
    before = asked(ibge)
    assert download(tmp_path)[FILE] == "new"
    assert asked(ibge) == before + 2
