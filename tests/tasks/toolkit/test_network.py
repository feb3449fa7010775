import os
from urllib.request import getproxies_environment

import pytest

from povo.schemas.problems import UsageError
from povo.tasks.toolkit import network

PROXY = "http://127.0.0.1:3128"


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    kept = {name: v for name, v in os.environ.items() if not name.lower().endswith("_proxy")}
    monkeypatch.setattr(os, "environ", kept)


def test_the_systems_proxy_outlasts_the_exception_for_loopback(monkeypatch):
    # What Python does on macOS and Windows.
    monkeypatch.setattr(network, "getproxies", lambda: getproxies_environment() or {"https": PROXY})
    network.unproxy("127.0.0.1")
    assert network.getproxies() == {"https": PROXY, "no": "127.0.0.1"}


def test_with_no_proxy_nothing_is_set():
    network.unproxy("127.0.0.1")
    assert getproxies_environment() == {}


@pytest.mark.parametrize(
    ("variable", "value"), [("ALL_PROXY", "socks4://127.0.0.1:1080"), ("SSL_CERT_FILE", __file__)]
)
def test_a_setting_that_no_client_can_use_is_named(variable, value):
    os.environ[variable] = value
    with pytest.raises(UsageError, match=f"^{variable} names"):
        network.require_usable_settings()
