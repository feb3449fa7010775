"""One `povo serve` on the sample, used as an operator would. The last test stops it."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from subprocess import Popen
from zoneinfo import ZoneInfo

import httpx
import pytest
from filelock import FileLock
from playwright.sync_api import expect

from povo.flows.server.deployments import DEPLOYED
from povo.tasks.sample.write import write_sample
from tests.flows.operating import (
    Api,
    address_announced,
    eventually,
    living,
    press_ctrl_c,
    started,
    submit,
)

SAO_PAULO = ZoneInfo("America/Sao_Paulo")
USER, PASSWORD = "operator", "not-a-secret"


@dataclass
class Serving:
    process: Popen
    address: str
    api: Api
    data: Path
    out: Path
    log: Path


@pytest.fixture(scope="module")
def serving(tmp_path_factory, povo_command, povo_environment):
    folder = tmp_path_factory.mktemp("serve").resolve()
    (folder / "flows").mkdir()
    for theirs in ("tasks.py", "flows/__init__.py"):
        (folder / theirs).write_text("raise SystemExit('imported a file of the user')")
    data, out, log = write_sample(folder / "input"), folder / "results", folder / "log"
    command = [povo_command, "serve", "--port", 0, "--data", "input", "--out", "results"]
    environment = povo_environment | {"PREFECT_SERVER_API_AUTH_STRING": f"{USER}:{PASSWORD}"}

    with started(command, log, cwd=folder, env=environment) as process:
        address = address_announced(process, log)
        yield Serving(process, address, Api(f"{address}/api", (USER, PASSWORD)), data, out, log)


def edition_published(folder):
    return json.loads((folder / "latest" / "manifest.json").read_text())["settings"]["edition"]


def test_an_operator_runs_an_edition_from_the_form_and_reads_its_artifact(serving, browser):
    page = browser.new_page()
    page.set_default_timeout(60_000)
    expect.set_options(timeout=60_000)
    page.goto(serving.address)
    page.get_by_placeholder("admin:pass").fill(f"{USER}:{PASSWORD}")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Deployments").click()
    page.get_by_role("link", name="annual", exact=True).click()
    page.get_by_role("button", name="Run", exact=True).click()
    page.get_by_role("menuitem", name="Custom run").click()

    expect(page.get_by_text("The year of the estimate.")).to_be_visible()
    expect(page.get_by_role("tabpanel").locator("label").nth(1)).to_contain_text("Edition")
    expect(page.get_by_label("Data folder")).to_have_value(str(serving.data))
    page.get_by_role("button", name="Select Urban and rural").click()
    page.get_by_role("option", name="constant").click()
    page.get_by_label("Edition").fill("2024")
    page.get_by_label("Years").first.fill("soon")
    assert submit(page).status == 409
    complaint = page.get_by_role("tabpanel").get_by_text("'soon' does not match")
    expect(complaint).to_be_visible()
    page.get_by_label("Years").first.fill("")
    expect(complaint).to_be_hidden()  # Until then, the form ignores Submit.

    run = serving.api.ended(submit(page).json()["id"])
    assert run["parameters"]["settings"]["urban_rural"] == "constant"
    page.goto(f"{serving.address}/v2/runs/flow-run/{run['id']}?tab=Artifacts")
    expect(page.get_by_text("Completed").first).to_be_visible()
    page.get_by_role("link", name="states").first.click()
    expect(page.get_by_role("cell", name="MG")).to_be_visible()
    page.close()

    assert "2024" in run["name"]
    assert edition_published(serving.out) == 2024
    assert {"summary", "states", "warnings"} <= set(serving.api.artifacts(run["id"]))
    nodes = dict(serving.api.get(f"/flow_runs/{run['id']}/graph-v2")["nodes"])
    needs = {n["label"]: {nodes[p["id"]]["label"] for p in n["parents"]} for n in nodes.values()}
    assert needs["Project the states"] == {"Review the figures", "Put the censuses on one map"}
    assert "Estimate the municipalities" not in needs["Share out the districts"]
    assert [step for step in needs if not needs[step]] == ["Ingest the data folder"]


@pytest.mark.parametrize(
    "bad", [{"edition": 3}, {"method": "guess"}, {"state": ["ZZ"]}, {"editon": 2024}], ids=str
)
def test_a_bad_value_starts_no_run(serving, bad):
    with pytest.raises(httpx.HTTPStatusError, match="409"):
        serving.api.start("annual", **bad)


def test_the_estimate_is_due_on_1_august_and_the_watch_on_mondays(serving):
    def next_due(name):
        deployment = {"any_": [serving.api.deployments()[name]["id"]]}
        later = {"after_": datetime.now(UTC).isoformat()}
        runs = eventually(
            lambda: serving.api.runs(deployment_id=deployment, expected_start_time=later)
        )
        return datetime.fromisoformat(runs[0]["expected_start_time"]).astimezone(SAO_PAULO)

    assert f"{next_due('annual'):%d %B, %H:%M}" == "01 August, 06:00"
    assert next_due("watch").isoweekday() == 1


def test_a_schedule_fires(serving):
    deployment = serving.api.deployments()["annual"]["id"]
    run = serving.api.scheduled_soon(deployment, parameters={"settings": {"out": "scheduled"}})
    assert run["auto_scheduled"]
    assert serving.api.ended(run["id"])["state_name"] == "Completed"
    due = datetime.fromisoformat(run["expected_start_time"]).astimezone(SAO_PAULO)
    assert edition_published(serving.out / "scheduled") == due.year


def test_a_late_run_keeps_the_edition_of_its_scheduled_time(serving):
    new_years_eve_in_sao_paulo = "2025-01-01T01:00:00Z"
    run = serving.api.ended(serving.api.start("annual", new_years_eve_in_sao_paulo, out="late"))
    assert (run["state_name"], edition_published(serving.out / "late")) == ("Completed", 2024)
    assert "2024" in run["name"]


def test_the_other_flows_start_from_the_ui_and_stay_in_their_folders(serving):
    api = serving.api
    assert set(api.deployments()) == set(DEPLOYED)
    study = api.start("study", place="2375004", edition=2025)
    escape = api.start("backtest", out="../elsewhere")

    assert api.ended(study)["state_name"] == "Completed"
    refused = api.ended(escape)
    assert refused["state_name"] == "Failed"
    assert f"is outside {serving.out}" in refused["state"]["message"]
    assert not (serving.out.parent / "elsewhere").exists()


def test_a_run_speaks_the_language_of_its_form(serving):
    api = serving.api
    assert api.deployments()["annual"]["parameters"]["settings"]["language"] == "en"
    reversed_years = api.start("annual", years="2030-2020", language="pt")
    no_data = api.start("backtest", data="nenhuma", out="pt", language="pt")

    assert "o primeiro ano vem depois do último" in api.ended(reversed_years)["state"]["message"]
    failed = api.ended(no_data)
    assert failed["name"] == "Teste retrospectivo do censo mais recente"
    assert "essa pasta de dados não existe" in failed["state"]["message"]
    assert api.artifacts(no_data)["faults"]["data"].count("essa pasta de dados não existe") == 1


def test_serve_uses_a_given_server_and_keeps_the_operators_schedules(
    serving, povo_command, povo_environment, tmp_path
):
    def schedules():
        return {
            (name, json.dumps(found["schedule"]), json.dumps(found["parameters"]), found["active"])
            for name, deployment in serving.api.deployments().items()
            for found in deployment["schedules"]
        }

    watch = serving.api.deployments()["watch"]
    weekly = f"/deployments/{watch['id']}/schedules/{watch['schedules'][0]['id']}"
    serving.api.http.patch(weekly, json={"active": False}).raise_for_status()
    edited = schedules()

    command = [povo_command, "serve", "--data", serving.data, "--out", serving.out]
    environment = povo_environment | {
        "PREFECT_API_URL": f"{serving.address}/api",
        "PREFECT_API_AUTH_STRING": f"{USER}:{PASSWORD}",
    }
    with started(command, tmp_path / "log", cwd=tmp_path, env=environment) as second:
        assert address_announced(second, tmp_path / "log") == serving.address
        assert press_ctrl_c(second) == 0
    assert schedules() == edited


def test_the_api_wants_the_password_and_no_other_site_may_call_it(serving):
    assert httpx.post(f"{serving.address}/api/deployments/filter").status_code == 401
    reply = serving.api.http.get("/health", headers={"Origin": "http://127.0.0.1:9"})
    assert "access-control-allow-origin" not in reply.headers


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--host 0.0.0.0", 2, "Set PREFECT_SERVER_API_AUTH_STRING=user:password first."),
        ("--port {port}", 1, "Cannot listen on 127.0.0.1, port {port}"),
        ("--port 0 --out {out}", 1, "Another `povo serve` is using {out}."),
    ],
)
def test_serve_refuses(serving, povo_command, povo_environment, tmp_path, options, status, message):
    known = {"port": httpx.URL(serving.address).port, "out": serving.out}
    arguments = [option.format(**known) for option in options.split()]
    command, log = [povo_command, "serve", *arguments], tmp_path / "log"
    with started(command, log, cwd=tmp_path, env=povo_environment) as refused:
        assert refused.wait(60) == status
    assert message.format(**known) in log.read_text()


def test_ctrl_c_in_the_middle_of_a_run_leaves_no_process(serving):
    ours = f"POVO_OUT={serving.out}"
    with FileLock(serving.out / ".lock"):
        run_id = serving.api.start("annual")
        eventually(lambda: serving.api.get(f"/flow_runs/{run_id}")["state_name"] == "Running")
        assert len(living(ours)) >= 2
        assert press_ctrl_c(serving.process) == 0
    assert living(ours) == []
    assert "Traceback" not in serving.log.read_text()
