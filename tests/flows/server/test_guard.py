"""Pages of other sites get nothing done on Povo's servers."""

import asyncio
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import httpx
import pytest
from starlette.responses import Response

from povo.flows.server.guard import HOSTS_VARIABLE, SameSiteOnly
from povo.flows.server.launch import temporary_server
from tests.flows.operating import Api

ATTEMPT = """async ([api, name]) => {
    await fetch(`${api}/variables/`, {
        method: "POST", mode: "no-cors", body: new Blob([JSON.stringify({name, value: 1})]),
    });
    const socket = new WebSocket(`${api.replace("http", "ws")}/events/in`, ["prefect"]);
    return new Promise(done => {
        socket.onopen = () => done("open");
        socket.onerror = () => done("refused");
    });
}"""


@pytest.mark.parametrize(
    ("bound", "host", "origin", "status"),
    [
        ("127.0.0.1", "127.0.0.1:4200", None, 200),
        ("127.0.0.1", "localhost:9000", "http://localhost:9000", 200),
        ("127.0.0.1", "[::1]:4200", "http://[::1]:4200", 200),
        ("127.0.0.1", "povo.example", "https://povo.example", 200),
        ("127.0.0.1", "127.0.0.1:4200", "https://povo.example", 200),
        ("0.0.0.0", "192.0.2.7:4200", "http://192.0.2.7:4200", 200),
        ("127.0.0.1", "192.0.2.7:4200", None, 403),
        ("127.0.0.1", "127.0.0.1:4200", "http://127.0.0.1:8000", 403),
        ("127.0.0.1", "127.0.0.1:4200", "null", 403),
        ("127.0.0.1", "povo.example", "https://povo.example:8000", 403),
        ("127.0.0.1", "localhost.other.example", None, 403),
        ("127.0.0.1", "[", None, 403),
        ("0.0.0.0", "other.example:4200", "http://other.example:4200", 403),
    ],
)
def test_which_names_and_sites_pass(monkeypatch, bound, host, origin, status):
    monkeypatch.setenv(HOSTS_VARIABLE, "povo.example")
    headers = {"Host": host} | ({"Origin": origin} if origin else {})
    client = httpx.AsyncClient(transport=httpx.ASGITransport(SameSiteOnly(Response(), bound)))
    assert asyncio.run(client.post("http://127.0.0.1/", headers=headers)).status_code == status


@pytest.fixture(params=["lasting", "temporary"])
def api_url(request, prefect_api):
    if request.param == "lasting":
        yield prefect_api
        return
    server = temporary_server()
    server.wait_until_ready()
    yield server.api_url
    server.stop()


def test_a_page_on_another_port_can_neither_post_nor_open_a_socket(api_url, browser, tmp_path):
    site = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=site.serve_forever, daemon=True).start()
    page = browser.new_page()
    try:
        page.goto(f"http://127.0.0.1:{site.server_port}")
        assert page.evaluate(ATTEMPT, [api_url, "foreign"]) == "refused"
        page.goto(f"{api_url}/health")
        assert page.evaluate(ATTEMPT, [api_url, "own"]) == "open"
    finally:
        page.close()
        site.shutdown()
        site.server_close()
    assert "foreign" not in [found["name"] for found in Api(api_url).post("/variables/filter")]
    assert httpx.get(f"{api_url}/health", headers={"Host": "other.example"}).status_code == 403
