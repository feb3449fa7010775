"""Which hosts a download may contact, and what it says when it cannot."""

import socket
import time

import pytest

from povo.schemas.problems import DataError
from povo.schemas.settings.download import ADDRESSES, URL_VARIABLES
from povo.tasks.download.publishers import addresses
from tests.ibge import tiny
from tests.ibge.stand_in import Reply
from tests.ibge.tiny import tiny_ibge  # noqa: F401
from tests.tasks.download.fetching import download

NEWER = ("ibge_api", "ibge_geo", "tse", "health")


def test_with_nothing_set_each_publisher_has_its_own_address(monkeypatch):
    for variable in URL_VARIABLES.values():
        monkeypatch.delenv(variable)
    assert addresses() == ADDRESSES
    monkeypatch.setenv("POVO_IBGE_ONLY", "1")
    assert set(ADDRESSES) - set(addresses()) == {"tse", "health"}


def test_a_mirror_of_the_first_two_leads_to_no_other_host(ibge, tmp_path, monkeypatch, caplog):
    for publisher in NEWER:
        monkeypatch.delenv(URL_VARIABLES[publisher])
    assert [addresses()[publisher] for publisher in NEWER] == [None] * 4
    assert "ibge/census/sidra_9923_districts_2022.json" in download(tmp_path)
    assert {path.partition("/")[0] for path, _ in ibge.log} == {"ibge_files", "sidra"}
    assert "Left out: Register of municipalities" in caplog.text


@pytest.mark.parametrize("by_redirect", [False, True])
def test_offline_only_loopback_is_contacted(ibge, tmp_path, monkeypatch, by_redirect):
    """The stand-in plays another host, by a name that does not count as loopback here."""
    tiny.only(monkeypatch, "releases")
    monkeypatch.setattr("povo.tasks.toolkit.network.is_loopback", lambda host: host == "127.0.0.1")
    elsewhere = f"http://localhost:{ibge.server_port}/elsewhere"
    if by_redirect:
        ibge.play("^ibge_files", Reply(status=302, headers={"Location": elsewhere}))
    else:
        monkeypatch.setenv(URL_VARIABLES["ibge_files"], elsewhere)
    with pytest.raises(DataError, match="POVO_OFFLINE is set, so localhost was not contacted"):
        download(tmp_path)
    assert not ibge.statuses("elsewhere")


def test_a_server_that_is_not_there_is_not_tried_again(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "sleep", pytest.fail)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv(
            URL_VARIABLES["ibge_files"], f"http://127.0.0.1:{closed.getsockname()[1]}"
        )
        with pytest.raises(DataError) as refusal:
            download(tmp_path)
    (fault,) = refusal.value.faults
    assert "Cannot connect" in fault.cause.en
    assert fault.fix.en.count("http://") == 4


def test_a_failed_handshake_is_reported_and_never_worked_around(ibge, tmp_path, monkeypatch):
    tiny.only(monkeypatch, "releases")
    monkeypatch.setenv(URL_VARIABLES["ibge_files"], f"https://127.0.0.1:{ibge.server_port}")
    with pytest.raises(DataError, match=r"Cannot connect to https://127\.0\.0\.1"):
        download(tmp_path)
    assert not ibge.log
