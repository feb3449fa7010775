"""What the server gives of an output folder."""

import pytest
from starlette.responses import PlainTextResponse
from starlette.testclient import TestClient

from povo.flows.server.results import WithResults

RESULTS = [
    "runs/a/report.html",
    "runs/a/estimates.xlsx",
    "trial/study/vila/study.docx",
    "rates/tables/x.csv",
]
OTHERS = [
    "warehouse.duckdb",
    "prefect/prefect.db",
    "notes.txt",
    ".staging/runs/a/x.csv",
    "data/rates/x.csv",
    "runs/a/x.py",
]


@pytest.fixture
def client(tmp_path, monkeypatch):
    out = tmp_path / "out"
    for name in [*RESULTS, *OTHERS, "../runs/a/outside.csv"]:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (out / name).write_text("content")
    (out / "runs/a/link.csv").symlink_to(tmp_path / "runs/a/outside.csv")
    (out / "latest").symlink_to("runs/a")
    monkeypatch.setenv("PREFECT_SERVER_API_AUTH_STRING", "user:senha")
    client = TestClient(WithResults(PlainTextResponse("Prefect"), out))
    client.auth = ("user", "senha")
    return client


@pytest.mark.parametrize("name", ["", "latest/report.html", *RESULTS])
def test_a_result_is_served_in_a_sandbox_and_only_with_the_password(client, name):
    reply = client.get(f"/results/{name}")
    assert reply.status_code == 200
    policy = reply.headers["content-security-policy"]
    assert policy.startswith("sandbox ")
    assert "allow-same-origin" not in policy
    assert client.get(f"/results/{name}", auth=("user", "other")).status_code == 401


@pytest.mark.parametrize(
    "name", [*OTHERS, "runs/a", "runs/a/link.csv", "%2e%2e/runs/a/outside.csv", "runs/a/%00"]
)
def test_nothing_else_is(client, name):
    assert client.get(f"/results/{name}").status_code == 404


def test_other_addresses_are_prefects(client):
    assert client.get("/resultsx").text == "Prefect"
