"""The client that the server's tests use."""

import httpx
import pytest

from tests.flows.operating import BUSY, Api


@pytest.mark.parametrize("method", ["GET", "POST", "PATCH", "DELETE"])
def test_a_busy_server_is_asked_again_and_a_failing_one_is_not(monkeypatch, method):
    statuses = iter([BUSY, 204, 500, 204])
    monkeypatch.setattr(
        httpx.HTTPTransport, "handle_request", lambda *_: httpx.Response(next(statuses))
    )
    http = Api("http://127.0.0.1:9").http
    assert [http.request(method, "/").status_code for _ in range(2)] == [204, 500]
