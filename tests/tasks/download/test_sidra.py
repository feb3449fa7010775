"""SIDRA's tables, through IBGE's API and through apisidra."""

import json
import re

import polars as pl
import pytest

from povo.tasks.readers.files import read_file
from tests.ibge import tiny
from tests.ibge.stand_in import Reply
from tests.ibge.tiny import tiny_ibge  # noqa: F401
from tests.tasks.download.fetching import WEB_PAGE, contents, download

DISTRICTS = "ibge/census/sidra_9923_districts_2022.json"
SERIES = "ibge/official/sidra_6579.json"
CHALLENGE = Reply(WEB_PAGE, 403)
BY_STATE = r"N10\[N3|n10/in n3"
CEARA = r"\[23\]|\[2304400\]|n. 23"


@pytest.mark.parametrize("gzips", [False, True])
@pytest.mark.parametrize(
    "refused", ["^sidra", "^ibge_api", f"^sidra|{BY_STATE}", f"^ibge_api|{BY_STATE}"]
)
def test_every_way_of_asking_gives_the_same_table(ibge, tmp_path, monkeypatch, refused, gzips):
    tiny.only(monkeypatch, "district_split")
    ibge.gzips = gzips
    ibge.play(refused, CHALLENGE)
    assert download(tmp_path) == {DISTRICTS: "new"}
    (districts,) = read_file(tmp_path / DISTRICTS)
    totals = districts.rows.select(pl.sum("population", "urban", "rural")).row(0)
    assert totals == (27 * 900, 27 * 600, 27 * 300)
    assert all(agent.startswith("Povo/") for agent in ibge.agents)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(b"Quantidade de valores excedeu o limite", 400), "400.*excedeu o limite"),
        (Reply(status=500), "500 Internal Server Error. Tried 4 times"),
        (Reply(WEB_PAGE), "a web page instead of data"),
        (CHALLENGE, "a challenge meant for a browser"),
        (Reply(b'{"message": "Erro"}'), "not a list of rows"),
        (Reply(b'[{"V": "Valor"}, {"V'), "not a list of rows"),
        (Reply(b"\x1f\x8b half"), "cut short"),
        (Reply(b"[]"), "empty, as it is for a period not yet published"),
        (Reply(b'[{"V": "Valor"}]'), "empty, as it is for a period not yet published"),
        (Reply(json.dumps([{"V": "Valor"}, {"D1C": "1"}]).encode()), "differ from the other"),
    ],
    ids=[
        "limit",
        "500",
        "page",
        "challenge",
        "object",
        "half",
        "gzip",
        "empty",
        "header",
        "columns",
    ],
)
def test_one_bad_state_keeps_the_table_out(ibge, tmp_path, monkeypatch, caplog, reply, cause):
    tiny.only(monkeypatch, "census_split")
    ibge.play(CEARA, reply)
    assert download(tmp_path) == {}
    assert re.search(f"(?s)apisidra: At Ceará.*{cause}.*save by hand.*table 9923", caplog.text)
    assert not contents(tmp_path)


def test_a_table_resumes_where_it_stopped_and_is_then_never_asked_for(ibge, tmp_path, monkeypatch):
    tiny.only(monkeypatch, "census_split")
    ibge.play(CEARA, CHALLENGE, times=2)
    assert download(tmp_path) == {}
    assert list(download(tmp_path).values()) == ["new"]
    assert list(download(tmp_path).values()) == ["unchanged"]
    assert ibge.statuses("^ibge_api").count(200) == 27
    assert not list(tmp_path.glob(".pieces/*"))


@pytest.mark.parametrize("refused", ["^sidra", "^ibge_api"])
def test_a_series_is_asked_for_again_only_once_it_changed(ibge, tmp_path, monkeypatch, refused):
    tiny.only(monkeypatch, "earlier_releases")
    ibge.play(refused, CHALLENGE)
    download(tmp_path)
    ibge.log.clear()
    assert download(tmp_path) == {SERIES: "unchanged"}
    assert ibge.statuses("").count(200) == 1

    ibge.changed_on, ibge.tables[6579, 6] = (
        "02/02/2026",
        ibge.tables[6579, 6].with_columns(value=901),
    )
    assert download(tmp_path) == {SERIES: "updated"}
    assert read_file(tmp_path / SERIES)[0].rows["population"].to_list() == [901] * 2 * 27


def test_a_state_with_no_figures_does_not_replace_a_whole_table(
    ibge, tmp_path, monkeypatch, caplog
):
    tiny.only(monkeypatch, "earlier_releases")
    download(tmp_path)
    before, known = contents(tmp_path), pl.when(pl.col("code") != 2304400).then("value")
    ibge.changed_on, ibge.tables[6579, 6] = "02/02/2026", ibge.tables[6579, 6].with_columns(known)
    assert download(tmp_path) == {}
    assert "52 rows where the copy held has 54" in caplog.text
    assert contents(tmp_path) == before
