import socket

import polars as pl
import pytest

from povo import open_run
from povo.schemas.settings.download import URL_VARIABLES, DownloadSettings
from tests.ibge.real import real_ibge
from tests.ibge.stand_in import Reply
from tests.ibge.tiny import tiny_ibge  # noqa: F401


@pytest.fixture
def nobody_home():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{closed.getsockname()[1]}"


def test_download_then_run_gives_the_whole_product(povo, shared_data, tmp_path):
    with real_ibge(shared_data) as ibge:
        ibge.play("^sidra/", Reply(b"<html>Just a moment...</html>", 403))
        download = povo("download", cwd=tmp_path, env=ibge.environment)
        assert download.returncode == 0, download.stderr
        first = len(ibge.log)
        again = povo("download", cwd=tmp_path, env=ibge.environment)
        assert again.returncode == 0, again.stderr
        assert len(ibge.log) - first < first / 10

    run = povo("run", "--edition", 2025, "--method", "indicators", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "The folder lacks the areas of 2025 (moved boundaries go unflagged)." in run.stdout
    made = open_run(tmp_path / "out")
    municipalities = made.municipalities.filter(year=2025)
    assert municipalities.height == 5_571
    for table in (municipalities, made.districts, made.municipality_age_sex):
        assert table.filter(year=2025)["population"].sum() == 213_421_037
    # The census found 87.4% in urban areas.
    assert 0.874 < municipalities["urban"].sum() / 213_421_037 < 0.89
    assert not municipalities["urban"].has_nulls()
    assert made.boundary_moves.filter(to_code=5101837).height == 4
    assert (
        made.places.select(pl.col("^(immediate|health)_region_code$").count()).row(0)
        == (5_571,) * 2
    )
    assert made.indicator_weights["weight"].sum() > 0
    assert 'id="map"' in (tmp_path / "out/latest/report.html").read_text()


def test_flags_name_the_servers_and_one_that_is_down_spares_the_other(
    povo, ibge, nobody_home, tmp_path
):
    files = ibge.environment["POVO_IBGE_FILES_URL"]
    result = povo(
        "download",
        "--data",
        tmp_path,
        "--ibge-files-url",
        files,
        "--sidra-url",
        nobody_home,
        "--ibge-only",
    )
    assert result.returncode == 0, result.stderr
    assert "new         ibge/official/2024/estimativa_dou_2024.xlsx" in result.stderr
    assert f"Cannot connect to {nobody_home}" in result.stderr
    assert "Voters" not in result.stderr


def test_with_no_server_it_lists_what_to_save_by_hand(povo, nobody_home, tmp_path):
    result = povo("download", cwd=tmp_path, env=dict.fromkeys(URL_VARIABLES.values(), nobody_home))
    assert result.returncode == 1
    assert f"\nCannot connect to {nobody_home}" in result.stderr
    assert "Projecao_da_Populacao_2024/" in result.stderr


@pytest.mark.parametrize("command", ["download", "run"])
def test_a_socks_proxy_is_named(povo, nobody_home, command):
    result = povo(command, env={"all_proxy": nobody_home.replace("http", "socks4")})
    assert result.returncode == 2
    assert result.stderr.startswith("ALL_PROXY names a socks4 proxy")


def test_an_address_that_is_not_http_is_bad_usage(povo):
    result = povo("download", "--ibge-files-url", "ftp://127.0.0.1:9")
    assert result.returncode == 2
    assert "must start with https://" in result.stderr


def test_the_form_cannot_choose_a_server():
    assert list(DownloadSettings.model_fields) == ["language", "data"]
    with pytest.raises(ValueError, match="Extra inputs"):
        DownloadSettings(sidra_url="http://127.0.0.1:9")
