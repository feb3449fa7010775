import json
import socket

import polars as pl
import pytest

from povo.schemas.download import FILES_URL_VARIABLE, SIDRA_URL_VARIABLE, DownloadSettings
from tests.ibge.real import real_ibge
from tests.ibge.tiny import tiny_ibge  # noqa: F401


@pytest.fixture
def nobody_home():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{closed.getsockname()[1]}"


def test_download_then_run_gives_the_real_brazil(povo, shared_data, tmp_path):
    with real_ibge(shared_data / "brazil") as ibge:
        download = povo("download", cwd=tmp_path, env=ibge.environment)
    assert download.returncode == 0, download.stderr
    assert "13 files from IBGE are in data: 13 new." in download.stdout

    run = povo("run", "--edition", 2025, cwd=tmp_path)

    assert run.returncode == 0, run.stderr
    latest = tmp_path / "out" / "latest"
    assert json.loads((latest / "manifest.json").read_text())["sample"] is False
    municipalities = pl.read_parquet(latest / "municipalities.parquet").filter(year=2025)
    assert municipalities.height == 5_571
    assert municipalities["population"].sum() == 213_421_037
    # The census found 87.4% in urban areas. Boa Esperança do Norte came after it.
    assert 0.874 < municipalities["urban"].sum() / 213_421_037 < 0.89
    assert municipalities.filter(pl.col("urban").is_null())["municipality_code"].item() == 5101837
    districts = pl.read_parquet(latest / "districts.parquet").filter(year=2025)
    assert districts["population"].sum() == 213_421_037
    assert districts["urban"].sum() == municipalities["urban"].sum()


def test_flags_name_the_servers_and_one_that_is_down_spares_the_other(
    povo, ibge, nobody_home, tmp_path
):
    files = ibge.environment[FILES_URL_VARIABLE]
    result = povo(
        "download", "--data", tmp_path, "--ibge-files-url", files, "--sidra-url", nobody_home
    )

    assert result.returncode == 1
    assert "new         ibge/official/2024/estimativa_dou_2024.xlsx" in result.stderr
    assert f"Cannot connect to {nobody_home}" in result.stderr
    assert "Traceback" not in result.stderr


def test_offline_it_lists_what_to_save_by_hand_before_prefect_starts(povo, nobody_home, tmp_path):
    offline = dict.fromkeys(
        [FILES_URL_VARIABLE, SIDRA_URL_VARIABLE, "PREFECT_API_URL"], nobody_home
    )
    result = povo("download", cwd=tmp_path, env=offline)

    assert result.returncode == 1
    assert result.stderr.startswith(f"Cannot connect to {nobody_home}")
    assert result.stderr.count(f" {nobody_home}/") == 1 + 12
    assert "Projecao_da_Populacao_2024/" in result.stderr


def test_an_address_that_is_not_http_is_bad_usage(povo):
    result = povo("download", "--ibge-files-url", "ftp://127.0.0.1:9")
    assert result.returncode == 2
    assert "must start with https://" in result.stderr


def test_the_form_cannot_choose_a_server():
    assert list(DownloadSettings.model_fields) == ["language", "data"]
    with pytest.raises(ValueError, match="Extra inputs"):
        DownloadSettings(sidra_url="http://127.0.0.1:9")
