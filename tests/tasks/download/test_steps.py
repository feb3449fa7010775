"""The download against a stand-in for IBGE that plays each known fault."""

import hashlib
import json
import socket
import time
from datetime import UTC, datetime, timedelta

import httpx
import polars as pl
import pytest

from povo.schemas.download import SIDRA_URL_VARIABLE
from povo.schemas.problems import DataError, UsageError
from povo.tasks.download import server, steps
from povo.tasks.download.store import open_store, read_record
from povo.tasks.readers.files import data_files, read_file
from tests.ibge import forms, tiny
from tests.ibge.stand_in import Reply
from tests.ibge.tiny import tiny_ibge  # noqa: F401

RELEASE = "ibge/official/2024/estimativa_dou_2024.xlsx"
DISTRICTS = "ibge/census/sidra_9923_districts_2022.json"
CEARA = "n10/in n3 23"
WEB_PAGE = b"\n<!DOCTYPE html><html><title>Just a moment...</title></html>"


def publications(data):
    with server.ibge_servers() as (files, _), open_store(data) as store:
        return steps.require_complete.fn(data, steps.fetch_publications.fn(files, store))


def queries(data):
    with server.ibge_servers() as (_, sidra), open_store(data) as store:
        return steps.require_complete.fn(data, steps.fetch_queries.fn(sidra, store))


def contents(data):
    return {path.relative_to(data).as_posix(): path.read_bytes() for path in data_files(data)}


@pytest.fixture
def districts_only(monkeypatch):
    monkeypatch.setattr(steps, "QUERIES", steps.QUERIES[-1:])


@pytest.fixture
def releases_only(monkeypatch):
    monkeypatch.setattr(steps, "PUBLICATIONS", steps.PUBLICATIONS[-1:])


def test_files_are_kept_untouched_with_their_address_time_and_hash(ibge, tmp_path):
    files = publications(tmp_path)

    assert set(files.values()) == {"new"}
    assert sorted(contents(tmp_path).values()) == sorted(tiny.FILES.values())
    entry = read_record(tmp_path)[RELEASE]
    assert entry.url == f"http://127.0.0.1:{ibge.server_port}/files/{tiny.RELEASE}"
    assert entry.sha256 == hashlib.sha256(tiny.FILES[tiny.RELEASE]).hexdigest()
    assert datetime.now(UTC) - entry.downloaded_at < timedelta(minutes=1)


def test_sidra_is_asked_state_by_state_and_saved_as_one_table(ibge, tmp_path):
    assert len(queries(tmp_path)) == 4
    assert ibge.statuses("in n3") == [200] * 4 * 27
    (districts,) = read_file(tmp_path / DISTRICTS, DISTRICTS)
    assert districts.rows.select(pl.sum("population", "urban", "rural")).row(0) == (
        27 * 900,
        27 * 600,
        27 * 300,
    )


def test_the_projection_is_required_but_its_failure_spares_the_other_files(ibge, tmp_path):
    del ibge.files[forms.LIFE_TABLES]
    with pytest.raises(DataError, match=r"(?s)lists no such file.*Projected life tables"):
        publications(tmp_path)
    assert len(contents(tmp_path)) == len(tiny.FILES) - 1


def test_the_sample_is_never_mixed_with_real_files(tmp_path):
    (tmp_path / "SAMPLE.txt").touch()
    with pytest.raises(UsageError, match="made-up sample"):
        publications(tmp_path)


@pytest.mark.usefixtures("releases_only")
class TestFileServer:
    def test_listings_give_new_years_and_reissues_each_in_one_format(self, ibge, tmp_path):
        ibge.files |= {
            forms.release(2021, "estimativa_dou_2021.xlsx"): tiny.estimates(2021),
            forms.release(2024, "estimativa_dou_2024.ods"): b"the same table",
            forms.release(2024, "estimativa_dou_2024.pdf"): b"the same table",
            forms.release(2024, "POP2024_20241230.xlsx"): tiny.estimates(2024, 1001),
            forms.release(2025, "População 2025 (final).xlsx"): tiny.estimates(2025),
            forms.release(2025, "serie_historica.xlsx"): forms.workbook([["Ano", "Nota"]]),
            forms.release(2026, "nota_metodologica.pdf"): b"no table yet",
        }
        assert (
            sorted(publications(tmp_path))
            == sorted(contents(tmp_path))
            == [
                "ibge/official/2024/POP2024_20241230.xlsx",
                RELEASE,
                "ibge/official/2025/População 2025 (final).xlsx",
            ]
        )

    def test_links_that_leave_the_folder_are_ignored(self, ibge, tmp_path):
        links = [
            "../POP2024_a.xlsx",
            "/POP2024_b.xlsx",
            "old/POP2024_c.xlsx",
            "..%2FPOP2024_d.xlsx",
        ]
        page = "".join(f'<a href="{link}">x</a>' for link in [*links, "estimativa_dou_2024.xlsx"])
        ibge.play("Estimativas_2024/$", Reply(page.encode()))
        assert list(publications(tmp_path)) == [RELEASE]
        assert not ibge.statuses("POP2024")

    def test_a_web_page_is_not_taken_for_an_empty_folder(self, ibge, tmp_path):
        ibge.play("Estimativas_2024/$", Reply(WEB_PAGE))
        with pytest.raises(DataError, match="a web page, not a folder's listing"):
            publications(tmp_path)

    @pytest.mark.parametrize(("sends_etags", "status"), [(True, 304), (False, 200)])
    def test_an_unchanged_file_is_left_alone(self, ibge, tmp_path, sends_etags, status):
        ibge.sends_etags = sends_etags
        publications(tmp_path)
        before = (tmp_path / RELEASE).stat().st_mtime_ns, read_record(tmp_path)

        assert publications(tmp_path) == {RELEASE: "unchanged"}
        assert ibge.statuses("dou_2024") == [200, status]
        assert ((tmp_path / RELEASE).stat().st_mtime_ns, read_record(tmp_path)) == before

    def test_a_file_reissued_under_its_old_name_is_replaced_and_kept(self, ibge, tmp_path):
        publications(tmp_path)
        earlier = []
        for people in (1001, 1002):
            earlier.append(ibge.files[tiny.RELEASE])
            ibge.files[tiny.RELEASE] = tiny.estimates(2024, people)
            assert publications(tmp_path) == {RELEASE: "updated"}
        assert contents(tmp_path) == {RELEASE: ibge.files[tiny.RELEASE]}
        assert {p.read_bytes() for p in tmp_path.glob(f".versions/*/{RELEASE}")} == set(earlier)

    @pytest.mark.parametrize("damaged", [RELEASE, ".downloads.json"])
    def test_damage_on_disk_is_mended(self, tmp_path, damaged):
        publications(tmp_path)
        (tmp_path / damaged).write_bytes(b"\xff damaged")
        publications(tmp_path)
        assert contents(tmp_path) == {RELEASE: tiny.FILES[tiny.RELEASE]}
        assert list(read_record(tmp_path)) == [RELEASE]

    @pytest.mark.parametrize(
        ("reply", "requests", "cause"),
        [
            (Reply(tiny.estimates(2024, 7), cut_short=True), 4, "cut short. Tried 4 times"),
            (Reply(status=503), 4, "503 Service Unavailable. Tried 4 times"),
            (Reply(WEB_PAGE, 404), 1, "404 Not Found"),
            (Reply(WEB_PAGE, 403), 1, "a challenge meant for a browser"),
            (Reply(WEB_PAGE), 1, "a web page instead of the file"),
            (Reply(), 1, "cannot be read as official estimates"),
            (Reply(tiny.estimates(2024)[:3000]), 1, "cannot be read as official estimates"),
            (Reply(tiny.FILES[forms.RESTATED_2010]), 1, "cannot be read as official estimates"),
            (Reply(tiny.estimates(2024, states=20)), 1, "20 rows where the copy held has 27"),
        ],
        ids=["cut", "503", "404", "challenge", "page", "empty", "half", "another", "fewer"],
    )
    def test_a_good_file_survives_a_bad_reply(self, ibge, tmp_path, reply, requests, cause):
        publications(tmp_path)
        before = contents(tmp_path), read_record(tmp_path)
        ibge.play("dou_2024", reply)

        with pytest.raises(DataError, match=f"(?s){cause}.*save by hand.*{tiny.RELEASE}"):
            publications(tmp_path)

        assert len(ibge.statuses("dou_2024")) == 1 + requests
        assert (contents(tmp_path), read_record(tmp_path)) == before
        assert not (tmp_path / ".partial").exists()

    def test_waits_double_or_last_as_long_as_the_server_asks(self, ibge, tmp_path, monkeypatch):
        waits = []
        monkeypatch.setattr(server, "FIRST_WAIT_SECONDS", 2)
        monkeypatch.setattr(time, "sleep", waits.append)
        ibge.play("dou_2024", Reply(status=502), times=2)
        ibge.play(r"dou_2024\.xlsx", Reply(status=429, headers={"Retry-After": "30"}), times=1)

        assert publications(tmp_path) == {RELEASE: "new"}
        assert waits == [2, 4, 30]

    def test_a_time_out_is_tried_again(self, ibge, tmp_path, monkeypatch):
        monkeypatch.setattr(server, "TIMEOUT", httpx.Timeout(0.5))
        ibge.play("dou_2024", Reply(delay=5), times=1)
        assert publications(tmp_path) == {RELEASE: "new"}


@pytest.mark.usefixtures("districts_only")
class TestSidra:
    def test_an_unchanged_table_is_left_alone_and_a_corrected_one_replaced(self, ibge, tmp_path):
        queries(tmp_path)
        assert queries(tmp_path) == {DISTRICTS: "unchanged"}
        key = (9923, 10, 2022)
        ibge.counts[key] = ibge.counts[key].with_columns(urban=900, rural=0)
        assert queries(tmp_path) == {DISTRICTS: "updated"}
        (districts,) = read_file(tmp_path / DISTRICTS, DISTRICTS)
        assert districts.rows["rural"].to_list() == [0] * 27

    @pytest.mark.parametrize(
        ("reply", "requests", "cause"),
        [
            (Reply(b"Quantidade de valores excedeu o limite", 400), 1, "400.*excedeu o limite"),
            (Reply(status=500), 4, "500 Internal Server Error. Tried 4 times"),
            (Reply(WEB_PAGE), 1, "a web page instead of data"),
            (Reply(WEB_PAGE, 403), 1, "a challenge meant for a browser"),
            (Reply(b'{"message": "Erro"}'), 1, "not a list of rows"),
            (Reply(b'[{"V": "Valor"}, {"V'), 1, "not a list of rows"),
            (Reply(b"[]"), 1, "empty, as it is for a period not yet published"),
            (Reply(b'[{"V": "Valor"}]'), 1, "empty, as it is for a period not yet published"),
            (Reply(json.dumps([{"V": "Valor"}, {"V": "1"}]).encode()), 1, "differ from the other"),
        ],
        ids=["limit", "500", "page", "challenge", "object", "half", "empty", "header", "columns"],
    )
    def test_one_bad_state_keeps_the_table_out(self, ibge, tmp_path, reply, requests, cause):
        ibge.play(CEARA, reply)
        with pytest.raises(DataError, match=f"(?s)Ceará.*{cause}.*save by hand.*/t/9923/n10/all/"):
            queries(tmp_path)
        assert len(ibge.statuses(CEARA)) == requests
        assert not contents(tmp_path)

    def test_a_state_with_no_figures_does_not_replace_a_whole_table(self, ibge, tmp_path):
        queries(tmp_path)
        before, key = contents(tmp_path), (9923, 10, 2022)
        unavailable = pl.when(pl.col("code") != 230440005).then(
            pl.col("population", "urban", "rural")
        )
        ibge.counts[key] = ibge.counts[key].with_columns(unavailable)
        with pytest.raises(DataError, match="26 rows where the copy held has 27"):
            queries(tmp_path)
        assert contents(tmp_path) == before

    def test_the_address_to_save_by_hand_gives_the_same_table(self, ibge, tmp_path):
        queries(tmp_path)
        by_hand = httpx.get(read_record(tmp_path)[DISTRICTS].url)
        assert by_hand.json() == json.loads((tmp_path / DISTRICTS).read_bytes())


def test_a_server_that_is_not_there_is_not_tried_again(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "sleep", pytest.fail)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv(SIDRA_URL_VARIABLE, f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(DataError) as refusal:
            queries(tmp_path)
    (fault,) = refusal.value.faults
    assert "Cannot connect" in fault.cause.en
    assert fault.fix.en.count("/values/t/") == 4


def test_a_failed_handshake_is_reported_and_never_worked_around(ibge, tmp_path, monkeypatch):
    monkeypatch.setenv(SIDRA_URL_VARIABLE, f"https://127.0.0.1:{ibge.server_port}/sidra")
    with pytest.raises(DataError, match=r"Cannot connect to https://127\.0\.0\.1"):
        queries(tmp_path)
    assert not ibge.log
