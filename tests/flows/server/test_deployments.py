import inspect
import json
import sys

import pytest
import yaml

from povo.flows.server.deployments import DEPLOYED
from povo.tasks.sample.write import write_sample
from tests.flows.operating import Api, started
from tests.paths import ROOT

PREFECT_YAML = ROOT / "prefect.yaml"
PREFECT = [sys.executable, "-m", "prefect"]


def test_the_work_pool_has_the_same_deployments_as_serve():
    in_yaml = {
        found["name"]: (found["entrypoint"], found.get("schedules"))
        for found in yaml.safe_load(PREFECT_YAML.read_text())["deployments"]
    }
    served = {
        name: (
            f"{flow.fn.__module__}.{flow.fn.__name__}",
            when and [{"slug": when.slug, "cron": when.cron, "timezone": when.timezone}],
        )
        for name, (flow, when) in DEPLOYED.items()
    }
    assert in_yaml == served


@pytest.mark.parametrize("name", DEPLOYED)
def test_every_field_of_a_form_has_a_title_and_help(name):
    model = inspect.signature(DEPLOYED[name][0].fn).parameters["settings"].annotation
    assert [key for key, f in model.model_fields.items() if not (f.title and f.description)] == []
    drawn_as_tabs = [f for f in model.model_json_schema()["properties"].values() if "anyOf" in f]
    assert all("title" in tab for field in drawn_as_tabs for tab in field["anyOf"])


def test_a_process_worker_runs_the_estimate_from_prefect_yaml(
    tmp_path, prefect_api, povo_environment
):
    api, log = Api(prefect_api), tmp_path / "log"
    environment = povo_environment | {"PREFECT_API_URL": prefect_api}
    for command in (
        ["work-pool", "create", "povo", "--type", "process", "--overwrite"],
        ["--no-prompt", "deploy", "--all", "--prefect-file", PREFECT_YAML],
    ):
        with started([*PREFECT, *command], log, env=environment, cwd=tmp_path) as process:
            assert process.wait() == 0, log.read_text()
    assert set(DEPLOYED) <= set(api.deployments())

    run_id = api.start("annual", edition=2024)
    out = tmp_path / "results"
    environment |= {"POVO_DATA": str(write_sample(tmp_path / "input")), "POVO_OUT": str(out)}
    command = [*PREFECT, "worker", "start", "--pool", "povo", "--run-once"]
    with started(command, log, env=environment, cwd=tmp_path) as worker:
        assert worker.wait(240) == 0, log.read_text()
    assert api.ended(run_id)["state_name"] == "Completed", log.read_text()
    assert json.loads((out / "latest" / "manifest.json").read_text())["settings"]["edition"] == 2024
