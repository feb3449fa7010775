"""An operator with only a browser, in Portuguese. POVO_TEST_SCREENSHOTS=folder saves pictures."""

import os
from types import SimpleNamespace

import duckdb
import openpyxl
import pytest
from playwright.sync_api import expect

from povo.tasks.sample.write import write_sample
from tests.flows.operating import Api, address_announced, eventually, started, submit
from tests.ibge.stand_in import Reply, StandIn

SCREENSHOTS = os.environ.get("POVO_TEST_SCREENSHOTS")
USER, PASSWORD = "operadora", "sem-segredo"


@pytest.fixture(scope="module")
def serving(tmp_path_factory, povo_command, povo_environment):
    folder = tmp_path_factory.mktemp("operator").resolve()
    write_sample(folder / "dados")
    command = [povo_command, "serve", "--port", 0, "--data", "dados", "--language", "pt"]
    environment = povo_environment | {"PREFECT_SERVER_API_AUTH_STRING": f"{USER}:{PASSWORD}"}
    with started(command, folder / "log", cwd=folder, env=environment) as process:
        address = address_announced(process, folder / "log")
        yield SimpleNamespace(
            address=address, api=Api(f"{address}/api", (USER, PASSWORD)), out=folder / "out"
        )


class Operator:
    def __init__(self, serving, page):
        self.serving, self.page = serving, page

    def run(self, deployment, fields):
        found = self.serving.api.deployments()[deployment]["id"]
        self.page.goto(f"{self.serving.address}/v2/deployments/deployment/{found}/run")
        for label, value in fields.items():
            self.page.get_by_label(label).first.fill(value)
        self.look(f"{deployment}-form")
        run = self.serving.api.ended(submit(self.page).json()["id"])
        assert run["state_name"] == "Completed", run["state"]["message"]
        return run["id"]

    def open(self, run_id, key):
        self.page.goto(f"{self.serving.address}/v2/runs/flow-run/{run_id}?tab=Artifacts")
        self.page.get_by_role("link", name=key).first.click()

    def sees(self, text, name):
        expect(self.page.get_by_text(text).first).to_be_visible(timeout=60_000)
        self.look(name)

    def look(self, name):
        if SCREENSHOTS:
            self.page.screenshot(path=f"{SCREENSHOTS}/{name}.png")


def test_a_change_is_added_run_read_and_compared(serving, browser, tmp_path):
    context = browser.new_context(http_credentials={"username": USER, "password": PASSWORD})
    page = context.new_page()
    page.set_default_timeout(60_000)
    page.goto(serving.address)
    page.get_by_placeholder("admin:pass").fill(f"{USER}:{PASSWORD}")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Deployments").wait_for()
    operator = Operator(serving, page)
    serving.api.ended(serving.api.start("annual", edition=2025))

    change = {
        "Origem": "2375004",
        "Destino": "2374981",
        "Data da alteração": "01/01/2026",
        "Habitantes transferidos": "1500",
        "Nome do novo município": "Nova Esperança",
    }
    operator.open(operator.run("boundary-change", change), "effect")
    operator.sees("Nova Esperança/CE", "effect")

    annual = operator.run("annual", {"Edição": "2026"})
    operator.open(annual, "files")
    operator.sees("Todos os resultados", "files")
    with page.expect_download() as download:
        page.get_by_role("link", name="estimates.xlsx").click()
    download.value.save_as(tmp_path / "estimates.xlsx")
    assert "Nova Esperança" in [
        row[3] for row in openpyxl.load_workbook(tmp_path / "estimates.xlsx")["MUNICÍPIOS"].values
    ]

    page.get_by_role("link", name="report.html").click()
    page.get_by_placeholder("Nome ou código").fill("Nova Esperança")
    page.keyboard.press("Enter")
    operator.sees("Desse total", "report")
    card = page.locator("#place-lead").text_content()
    assert page.evaluate("origin") == "null"
    assert page.evaluate("fetch('/api/health').then(() => 'reached', () => 'refused')") == "refused"

    page.goto(f"{serving.address}/results")
    operator.sees("execução vigente da edição", "results")
    operator.open(operator.run("diff", {"Antes": "2025"}), "differences")
    operator.sees("De uma edição para a outra", "diff")
    context.close()

    explained = serving.api.ended(serving.api.start("explain", place="Nova Esperança"))
    artifacts = serving.api.artifacts(explained["id"])
    assert card in " ".join(artifacts["explanation"]["data"].split())
    assert "report.html#2374981)" in artifacts["files"]["data"]


def test_a_run_waits_for_an_open_notebook_and_says_so(serving):
    serving.out.mkdir(exist_ok=True)
    if not (serving.out / "warehouse.duckdb").exists():
        serving.api.ended(serving.api.start("annual", edition=2025))
    with duckdb.connect(serving.out / "warehouse.duckdb", read_only=True):
        run_id = serving.api.start("annual", edition=2025)
        waiting = eventually(lambda: serving.api.artifacts(run_id).get("waiting"))
    assert f"PID {os.getpid()}" in waiting["data"]
    assert serving.api.ended(run_id)["state_name"] == "Completed"


def test_the_automation_of_the_docs_tells_of_a_failure(serving):
    api = serving.api
    with StandIn({}, {}) as chat:
        chat.play("hook", Reply())
        kind = api.get("/block_types/slug/webhook")["id"]
        (schema, *_) = api.post(
            "/block_schemas/filter", block_schemas={"block_type_id": {"any_": [kind]}}
        )
        url = f"http://127.0.0.1:{chat.server_port}/hook"
        block = api.post(
            "/block_documents/",
            name="chat",
            block_type_id=kind,
            block_schema_id=schema["id"],
            data={"url": url},
        )
        states = ["prefect.flow-run.Failed", "prefect.flow-run.Crashed"]
        payload = "Povo: {{ flow_run.name }}: {{ flow_run.state.message }}"
        api.post(
            "/automations/",
            name="Povo failed",
            trigger={"type": "event", "expect": states, "posture": "Reactive", "threshold": 1},
            actions=[
                {"type": "call-webhook", "block_document_id": block["id"], "payload": payload}
            ],
        )
        api.ended(api.start("explain", place="Atlântida", run="1999"))
        assert b"Povo: Explicar Atl" in eventually(lambda: chat.posted)[0]
