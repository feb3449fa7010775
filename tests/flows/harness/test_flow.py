from datetime import UTC, datetime
from uuid import uuid4

import pytest
from prefect import tags

from povo.demography.calendar import edition_due
from povo.flows.harness.flow import povo_flow
from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import verbatim
from povo.tasks.toolkit.step import step
from tests.flows.operating import Api, eventually

FAULTS = [
    Fault(verbatim("is negative."), verbatim("Correct it.")).at(
        "a|b.csv", row=row, column="population", value="-1"
    )
    for row in range(2, 7)
]


@step(verbatim("Check"))
def check():
    raise DataError(FAULTS)


@povo_flow("Failing", verbatim("Failing {settings.edition}"))
def failing(settings: RunSettings):
    check()


def test_the_edition_turns_at_midnight_in_sao_paulo():
    assert edition_due(datetime(2031, 1, 1, 2, 59, tzinfo=UTC)) == 2030
    assert edition_due(datetime(2031, 1, 1, 3, 0, tzinfo=UTC)) == 2031


def test_bad_data_fails_the_run_with_a_message_and_the_rows_at_fault(prefect_api):
    api, tag = Api(prefect_api), str(uuid4())
    with tags(tag), pytest.raises(DataError) as raised:
        failing(RunSettings(edition=2014))
    assert raised.value.faults == FAULTS

    [run] = api.runs(tags={"all_": [tag]})
    assert (run["name"], run["state_name"]) == ("Failing 2014", "Failed")
    assert run["state"]["message"].splitlines() == [
        "5 faults:",
        *(f"- {fault}" for fault in FAULTS[:3]),
        "- and 2 more.",
    ]
    rows = api.artifacts(run["id"])["faults"]["data"].splitlines()
    assert len(rows) == 5
    assert rows[0] == r"- a\|b.csv, row 2, column population: found “-1”: is negative. Correct it."

    def whole_log():
        lines = api.post("/logs/filter", logs={"flow_run_id": {"any_": [run["id"]]}})
        text = "\n".join(line["message"] for line in lines)
        return "Failed('5 faults" in text and text

    assert "Traceback" not in eventually(whole_log)
