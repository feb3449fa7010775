"""The download against a stand-in for IBGE that plays each known fault."""

import hashlib
import re
import time
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from povo.schemas.problems import DataError, UsageError
from povo.tasks.download import server
from povo.tasks.download.store import read_record
from tests.ibge import forms, tiny
from tests.ibge.stand_in import Reply
from tests.ibge.tiny import tiny_ibge  # noqa: F401
from tests.tasks.download.fetching import WEB_PAGE, contents, download

RELEASE = "ibge/official/2024/estimativa_dou_2024.xlsx"


def test_files_are_kept_untouched_with_their_address_time_and_hash(ibge, tmp_path):
    files = download(tmp_path)

    assert set(files.values()) == {"new"}
    assert set(contents(tmp_path).values()) >= set(tiny.FILES.values())
    entry = read_record(tmp_path)[RELEASE]
    assert entry.url == f"http://127.0.0.1:{ibge.server_port}/{tiny.RELEASE}"
    assert entry.sha256 == hashlib.sha256(tiny.FILES[tiny.RELEASE]).hexdigest()
    assert datetime.now(UTC) - entry.downloaded_at < timedelta(minutes=1)


def test_the_sample_is_never_mixed_with_real_files(tmp_path):
    (tmp_path / "SAMPLE.txt").touch()
    with pytest.raises(UsageError, match="made-up sample"):
        download(tmp_path)


def test_what_the_estimate_needs_fails_the_download_and_spares_the_rest(ibge, tmp_path):
    del ibge.files[forms.POPULATIONS]
    with pytest.raises(DataError, match=r"(?s)lists no such file.*Projected populations"):
        download(tmp_path)
    assert RELEASE in contents(tmp_path)


def test_what_only_enriches_it_is_a_warning(ibge, tmp_path, caplog):
    del ibge.files[forms.DWELLINGS]
    assert RELEASE in download(tmp_path)
    assert "Dwellings of 2022: Agregados_por_municipios_basico_BR*" in caplog.text


def test_a_closed_file_that_is_held_is_not_asked_for_again(ibge, tmp_path, monkeypatch):
    tiny.only(monkeypatch, "restated_2022", "restated_2023")
    download(tmp_path)
    ibge.log.clear()
    assert list(download(tmp_path).values()) == ["unchanged"] * 2
    assert not ibge.log


class TestRefusedByTheTse:
    HEADINGS = (
        "ANO_ELEICAO;CD_TIPO_ELEICAO;NR_TURNO;SG_UF;CD_MUNICIPIO;NM_MUNICIPIO;CD_CARGO;QT_APTOS;"
        "QT_COMPARECIMENTO"
    )

    @pytest.fixture(autouse=True)
    def refusing(self, ibge, monkeypatch):
        tiny.only(monkeypatch, "elections")
        ibge.play("^tse/", Reply(WEB_PAGE, 403))

    def test_it_is_said_once_with_what_to_save_and_what_that_costs(self, ibge, tmp_path, caplog):
        caplog.set_level("INFO", "povo")
        assert download(tmp_path) == {}
        assert len(ibge.log) == 1
        for once in ("failed", "answered 403", "http://", "in a browser", "--method indicators"):
            assert caplog.text.count(once) == 1, once
        assert "The same for 2000, 2002, " in caplog.text

    def test_a_readable_copy_is_held_wherever_it_was_saved(self, tmp_path, caplog):
        results = f"{self.HEADINGS}\n2002;2;1;CE;13897;FORTALEZA;3;900;800\n"
        saved = "detalhe_votacao_munzona_2002 (1).zip"
        (tmp_path / saved).write_bytes(forms.zipped("results_BRASIL.csv", results))
        (tmp_path / "detalhe_votacao_munzona_2004.zip").write_bytes(WEB_PAGE)
        voters = "".join(f"voters,{code},2006,900\n" for code in tiny.CAPITALS)
        few = f"voters,{tiny.CAPITALS[0]},2008,900\n"
        (tmp_path / "mine.csv").write_text(f"indicator,municipality_code,year,value\n{voters}{few}")

        assert download(tmp_path) == {saved: "unchanged"}
        assert "The same for 2000, 2004, 2008, " in caplog.text


class TestFileServer:
    @pytest.fixture(autouse=True)
    def releases_only(self, monkeypatch):
        tiny.only(monkeypatch, "releases")

    def test_a_copy_saved_by_hand_makes_a_failure_a_warning(self, ibge, tmp_path, caplog):
        ibge.play("Estimativas", Reply(WEB_PAGE, 403))
        with pytest.raises(DataError, match="ibge/official/2024"):
            download(tmp_path)
        (tmp_path / RELEASE).parent.mkdir(parents=True)
        (tmp_path / RELEASE).write_bytes(tiny.FILES[tiny.RELEASE])
        assert download(tmp_path) == {}
        assert "a copy is held" in caplog.text

    def test_an_uploaded_copy_is_held_under_any_name(self, ibge, tmp_path, caplog):
        ibge.play("Estimativas", Reply(WEB_PAGE, 403))
        (tmp_path / "estimativa.xlsx").write_bytes(tiny.estimates(2021))
        with pytest.raises(DataError):
            download(tmp_path)
        (tmp_path / "estimativa.xlsx").write_bytes(tiny.estimates(2024))
        assert download(tmp_path) == {}
        assert "a copy is held" in caplog.text

    @pytest.mark.parametrize("name", ["nota.pdf", "serie.xlsx"])
    def test_a_year_that_lists_none_of_the_files_wanted_is_said(self, ibge, tmp_path, caplog, name):
        ibge.files[forms.release(2025, name)] = forms.workbook([["Ano", "Nota"]])
        assert list(download(tmp_path)) == [RELEASE]
        assert f"Estimativas_2025/ shows none of the files wanted (it shows: {name})" in caplog.text
        assert "Official estimates, 2025: estimativa_dou_*, POP20* in " in caplog.text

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
            sorted(download(tmp_path))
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
        assert list(download(tmp_path)) == [RELEASE]
        assert not ibge.statuses("POP2024")

    def test_a_web_page_is_not_taken_for_an_empty_folder(self, ibge, tmp_path):
        ibge.play("Estimativas_2024/$", Reply(WEB_PAGE))
        with pytest.raises(DataError, match="a web page, not a folder's listing"):
            download(tmp_path)

    @pytest.mark.parametrize(("sends_etags", "status"), [(True, 304), (False, 200)])
    def test_an_unchanged_file_is_left_alone(self, ibge, tmp_path, sends_etags, status):
        ibge.sends_etags = sends_etags
        download(tmp_path)
        before = (tmp_path / RELEASE).stat().st_mtime_ns, read_record(tmp_path)

        assert download(tmp_path) == {RELEASE: "unchanged"}
        assert ibge.statuses("dou_2024") == [200, status]
        assert ((tmp_path / RELEASE).stat().st_mtime_ns, read_record(tmp_path)) == before

    def test_a_file_reissued_under_its_old_name_is_replaced_and_kept(self, ibge, tmp_path):
        download(tmp_path)
        earlier = []
        for people in (1001, 1002):
            earlier.append(ibge.files[tiny.RELEASE])
            ibge.files[tiny.RELEASE] = tiny.estimates(2024, people)
            assert download(tmp_path) == {RELEASE: "updated"}
        assert contents(tmp_path) == {RELEASE: ibge.files[tiny.RELEASE]}
        assert {p.read_bytes() for p in tmp_path.glob(f".versions/*/{RELEASE}")} == set(earlier)

    @pytest.mark.parametrize("damaged", [RELEASE, ".downloads.json"])
    def test_damage_on_disk_is_mended(self, tmp_path, damaged):
        download(tmp_path)
        (tmp_path / damaged).write_bytes(b"\xff damaged")
        download(tmp_path)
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
    def test_a_good_file_survives_a_bad_reply(self, ibge, tmp_path, caplog, reply, requests, cause):
        download(tmp_path)
        before = contents(tmp_path), read_record(tmp_path)
        ibge.play("dou_2024", reply)

        assert download(tmp_path) == {}
        assert re.search(f"(?s){cause}.*save by hand.*a copy is held.*{tiny.RELEASE}", caplog.text)

        assert len(ibge.statuses("dou_2024")) == 1 + requests
        assert (contents(tmp_path), read_record(tmp_path)) == before
        assert not (tmp_path / ".partial").exists()

    def test_waits_double_or_last_as_long_as_the_server_asks(self, ibge, tmp_path, monkeypatch):
        waits = []
        monkeypatch.setattr(server, "FIRST_WAIT_SECONDS", 2)
        monkeypatch.setattr(time, "sleep", waits.append)
        ibge.play("dou_2024", Reply(status=502), times=2)
        ibge.play(r"dou_2024\.xlsx", Reply(status=429, headers={"Retry-After": "30"}), times=1)

        assert download(tmp_path) == {RELEASE: "new"}
        assert waits == [2, 4, 30]

    def test_a_time_out_is_tried_again(self, ibge, tmp_path, monkeypatch):
        monkeypatch.setattr(server, "TIMEOUT", httpx.Timeout(0.5))
        ibge.play("dou_2024", Reply(delay=5), times=1)
        assert download(tmp_path) == {RELEASE: "new"}
