"""An operator's year in Chromium, in Portuguese, across a restart. The tests follow each other.

The server runs as it would on Windows; `test_serve.py` has one that does not.
POVO_TEST_SCREENSHOTS=folder saves pictures of each page, also at a phone's width.
"""

import json
import os
import signal
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta

import duckdb
import openpyxl
import polars as pl
import pytest
from filelock import FileLock
from playwright.sync_api import expect

from povo.demography.calendar import edition_due
from povo.tasks.sample.write import write_sample
from tests.browser import DESKTOP, PHONE, scrolls_sideways
from tests.flows.operating import (
    Api,
    address_announced,
    eventually,
    like_windows,
    living,
    started,
    submit,
)
from tests.ibge.stand_in import Reply, StandIn

SCREENSHOTS = os.environ.get("POVO_TEST_SCREENSHOTS")
USER, PASSWORD = "operadora", "sem-segredo"
EDITION = edition_due(datetime.now(UTC))
PLACE = 2375004
# Any box on the page, such as an artifact's, that has more to the side than it shows.
SCROLLING_BOXES = """[...document.querySelectorAll('main *')]
    .filter(box => /auto|scroll/.test(getComputedStyle(box).overflowX))
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.tagName)"""


class Operator:
    """Starts `povo serve`, and from then on has only a browser."""

    def __init__(self, folder, command, environment, browser):
        self.folder, self.data, self.out = folder, folder / "dados", folder / "out"
        self.log, self.running = folder / "log", ExitStack()
        self._command, self._environment = command, environment
        credentials = {"username": USER, "password": PASSWORD}
        self.page = browser.new_context(http_credentials=credentials).new_page()
        self.page.set_default_timeout(120_000)

    def serve(self):
        command = [self._command, "serve", "--port", 0, "--data", "dados", "--language", "pt"]
        starting = started(command, self.log, cwd=self.folder, env=self._environment)
        self.process = self.running.enter_context(starting)
        self.address = address_announced(self.process, self.log)
        self.api = Api(f"{self.address}/api", (USER, PASSWORD))
        self.go("/")
        self.page.get_by_placeholder("admin:pass").fill(f"{USER}:{PASSWORD}")
        self.page.keyboard.press("Enter")
        self.page.get_by_role("link", name="Deployments").wait_for()

    def go(self, path):
        self.page.goto(self.address + path)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def fill(self, fields):
        """A value in a list is chosen from a menu."""
        for label, value in fields.items():
            if isinstance(value, list):
                self.press(f"Select {label}")
                self.page.get_by_role("option", name=value[0], exact=True).click()
            else:
                self.page.get_by_label(label).first.fill(value)

    def run(self, deployment, fields, state="Completed"):
        self.go(f"/v2/deployments/deployment/{self.api.deployments()[deployment]['id']}/run")
        self.fill(fields)
        self.look(f"{deployment}-form")
        run = self.api.ended(submit(self.page).json()["id"])
        assert run["state_name"] == state, run["state"]["message"]
        return run["id"]

    def upload(self, path):
        self.go("/data/")
        self.page.get_by_label("Trazer um arquivo").set_input_files(path)
        self.press("Enviar e verificar")

    def open(self, run_id, key):
        self.go(f"/v2/runs/flow-run/{run_id}?tab=Artifacts")
        self.page.get_by_role("link", name=key).first.click()
        self.page.wait_for_url("**/artifacts/**")

    def sees(self, text, name):
        expect(self.page.get_by_text(text).first).to_be_visible(timeout=120_000)
        self.look(name)

    def reads(self, text, name):
        """Sees it with nothing hidden to the side, on a desk and on a phone."""
        for width, suffix in ((PHONE, "-phone"), (DESKTOP, "")):
            self.page.set_viewport_size({"width": width, "height": 900})
            self.sees(text, name + suffix)
            assert not scrolls_sideways(self.page), name
            assert self.page.evaluate(SCROLLING_BOXES) == [], name

    def look(self, name):
        if SCREENSHOTS:
            self.page.screenshot(path=f"{SCREENSHOTS}/{name}.png", full_page=True)

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name).first.click()
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path

    def manifest(self, name):
        return json.loads((self.out / name / "manifest.json").read_text())


@pytest.fixture(scope="module")
def operator(tmp_path_factory, povo_command, povo_environment, browser):
    folder = tmp_path_factory.mktemp("operator").resolve()
    write_sample(folder / "dados")
    password = {"PREFECT_SERVER_API_AUTH_STRING": f"{USER}:{PASSWORD}"}
    environment = povo_environment | password | like_windows(folder)
    operator = Operator(folder, povo_command, environment, browser)
    with operator.running:
        operator.serve()
        yield operator


def test_a_release_with_a_slip_is_stopped_and_the_right_one_is_added(operator, tmp_path):
    on_file = pl.read_csv(operator.data / "official_estimates.csv")
    right = on_file.filter(year=on_file["year"].max()).with_columns(
        pl.col("population") + 40 * (pl.col("municipality_code") == PLACE)
    )
    tenfold = pl.when(municipality_code=PLACE).then(10).otherwise(1)
    path = tmp_path / "revisão da estimativa.csv"
    right.with_columns(pl.col("population") * tenfold).write_csv(path, separator=";")
    operator.upload(path)
    operator.reads("Barrado", "upload-stopped")
    expect(operator.page.get_by_role("button", name="Incluir na pasta")).to_have_count(0)
    assert not (operator.data / path.name).exists()

    right.write_csv(path, separator=";")
    operator.upload(path)
    operator.reads("O que mudaria", "upload-passed")
    operator.press("Incluir na pasta")
    operator.reads(f"Incluído: {path.name}", "data")
    assert (operator.data / path.name).read_bytes() == path.read_bytes()


def test_a_change_is_added_run_read_and_compared(operator):
    page, api = operator.page, operator.api
    earlier = api.start("annual", edition=2025, urban_ceiling=0.85)
    # The run writes to Prefect's database all the while. Nothing here asks twice.
    eventually(lambda: api.get(f"/flow_runs/{earlier}")["state_name"] == "Running")
    for _ in range(50):
        api.start("annual", due="2199-01-01T00:00:00Z")
    assert api.ended(earlier)["state_name"] == "Completed"

    change = {
        "Origem": str(PLACE),
        "Destino": "2374981",
        "Data da alteração": "01/01/2026",
        "Habitantes transferidos": "1.500",
        "Nome do novo município": "Nova Esperança",
    }
    operator.open(operator.run("boundary-change", change), "effect")
    operator.sees("Nova Esperança/CE", "effect")
    assert pl.read_csv(operator.data / "changes/*.csv")["population"].item() == 1500
    eventually(lambda: f"{PLACE} → 2374981  Concluída" in operator.log.read_text())

    operator.open(operator.run("annual", {"Edição": str(EDITION)}), "files")
    operator.sees("Todos os resultados", "files")
    workbook = openpyxl.load_workbook(operator.download("estimates.xlsx"))
    assert "Nova Esperança" in [row[3] for row in workbook["MUNICÍPIOS"].values]

    page.get_by_role("link", name="report.html").click()
    page.get_by_placeholder("Nome ou código").fill("Nova Esperança")
    page.keyboard.press("Enter")
    operator.sees("Desse total", "report")
    card = " ".join(page.locator("#place-lead").inner_text().split())
    assert page.evaluate("origin") == "null"
    assert page.evaluate("fetch('/api/health').then(() => 'reached', () => 'refused')") == "refused"

    operator.go("/results")
    operator.reads("execução vigente da edição", "results-unpublished")
    operator.open(operator.run("diff", {"Antes": "2025"}), "differences")
    operator.reads("De uma edição para a outra", "diff")

    explained = api.ended(api.start("explain", place="Nova Esperança"))["id"]
    artifacts = api.artifacts(explained)
    assert card in " ".join(artifacts["explanation"]["data"].split())
    assert "report.html#2374981)" in artifacts["files"]["data"]
    operator.open(explained, "explanation")
    operator.reads("Nova Esperança/CE", "explain")


def test_a_published_run_stays_through_an_experiment(operator):
    run_id = operator.manifest("latest")["run_id"]
    operator.run("publish", {"Execução": run_id, "Nota": "Ofício 12"})

    # The experiment also shows that a run waits for an open notebook, and says so.
    with duckdb.connect(operator.out / "warehouse.duckdb", read_only=True):
        experiment = operator.api.start("annual", edition=EDITION, method="trend")
        waiting = eventually(lambda: operator.api.artifacts(experiment).get("waiting"))
    assert f"PID {os.getpid()}" in waiting["data"]
    assert operator.api.ended(experiment)["state_name"] == "Completed"

    assert operator.manifest("latest")["settings"]["method"] == "trend"
    assert operator.manifest(f"editions/{EDITION}")["run_id"] == run_id
    operator.go("/results/")
    operator.reads("Ofício 12", "results")


def test_a_failure_can_be_read_and_the_automation_of_the_docs_tells_of_it(operator):
    api = operator.api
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
        automation = api.post(
            "/automations/",
            name="Povo failed",
            trigger={"type": "event", "expect": states, "posture": "Reactive", "threshold": 1},
            actions=[
                {"type": "call-webhook", "block_document_id": block["id"], "payload": payload}
            ],
        )
        too_many = {"origin": "2375145", "destination": str(PLACE), "people": 10**9}
        failed = api.ended(api.start("boundary-change", effective_date="1/2/2026", **too_many))
        assert b"Povo: Altera" in eventually(lambda: chat.posted)[0]
        api.http.delete(f"/automations/{automation['id']}").raise_for_status()
    operator.open(failed["id"], "faults")
    operator.reads("changes/2026-02-01", "faults")


def test_after_a_crash_nothing_is_forgotten_and_the_published_workbook_is_there(operator):
    annual = operator.api.deployments()["annual"]["id"]
    operator.go(f"/v2/deployments/deployment/{annual}/edit")
    operator.fill({"Urbano e rural": ["constant"], "Valor do FPM": "250.000.000.000"})
    operator.press("Save")
    eventually(
        lambda: (
            "urban_rural" in operator.api.get(f"/deployments/{annual}")["parameters"]["settings"]
        )
    )
    published = operator.manifest(f"editions/{EDITION}")["run_id"]

    with FileLock(operator.out / ".lock"):
        doomed = operator.api.start("annual")
        eventually(lambda: operator.api.get(f"/flow_runs/{doomed}")["state_name"] == "Running")
        missed = operator.api.scheduled_soon(annual)
        os.killpg(operator.process.pid, signal.SIGKILL)
        due = datetime.fromisoformat(missed["expected_start_time"])
        assert datetime.now(UTC) < due
        eventually(lambda: not living(f"POVO_OUT={operator.out}"))
    assert "Traceback" not in operator.log.read_text()
    eventually(lambda: datetime.now(UTC) > due + timedelta(seconds=1))
    operator.serve()

    crashed = operator.api.get(f"/flow_runs/{doomed}")
    assert crashed["state_name"] == "Crashed"
    assert "o servidor parou" in crashed["state"]["message"]
    assert operator.api.ended(missed["id"])["state_name"] == "Completed"
    settings = operator.manifest("latest")["settings"]
    assert (settings["urban_rural"], settings["fpm_fund"]) == ("constant", 250e9)
    saved = operator.api.deployments()["annual"]["parameters"]["settings"]
    assert (saved["urban_rural"], saved["data"]) == ("constant", str(operator.data))

    operator.go(f"/results/editions/{EDITION}/")
    operator.reads("Ofício 12", "edition")
    workbook = operator.download("estimates.xlsx")
    assert workbook.name == f"estimates-{EDITION}.xlsx"
    assert (
        workbook.read_bytes() == (operator.out / "runs" / published / "estimates.xlsx").read_bytes()
    )


def test_ctrl_c_stops_everything(operator):
    assert (
        operator.api.http.get(f"{operator.address}/results/latest/report.html").status_code == 200
    )
    # On Windows each child has a process group of its own, which Ctrl-C does not reach.
    operator.process.send_signal(signal.SIGINT)
    assert operator.process.wait(120) == 0
    eventually(lambda: not living(f"POVO_OUT={operator.out}"))
    assert "Traceback" not in operator.log.read_text()
