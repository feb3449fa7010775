"""The `boundary-change` flow, on the sample."""

import pytest

import povo
from povo.flows.boundary_change import change_boundary
from povo.schemas.problems import DataError, UsageError
from povo.schemas.settings.operator import ChangeSettings
from povo.tasks.readers.files import data_files
from povo.tasks.sample.write import write_sample

pytestmark = pytest.mark.slow

CREATION = {
    "origin": "2375004",
    "destination": "2374981",
    "new_name": "Nova Esperança",
    "effective_date": "2026-01-01",
}


@pytest.fixture
def data(tmp_path):
    return write_sample(tmp_path / "data")


def change(data, **given):
    return change_boundary.fn(
        ChangeSettings(data=data, out=data.parent / "out", edition=2025, **CREATION | given)
    )


def test_a_change_is_previewed_added_once_and_withdrawn(data):
    before = data_files(data)
    assert "Nothing was added" in change(data, people=1500, action="preview")
    assert data_files(data) == before

    assert "changes/2026-01-01_2375004_2374981.csv" in change(data, people=1500)
    moves = povo.estimate(data=data, edition=2026, ages="none").boundary_moves
    assert moves.filter(to_code=2374981)["people"].item() == pytest.approx(1500)
    with pytest.raises(UsageError, match="already in changes/"):
        change(data, people=1400)

    change(data, destination="nova esperanca", new_name=None, action="withdraw")
    assert data_files(data) == before
    assert len(list(data.glob(".withdrawn/*.csv"))) == 1


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        ({"people": 10**9}, DataError, "2375004"),
        ({"share": 0.1, "new_name": None}, UsageError, "seven-digit code and its name"),
        ({"share": 0.1, "origin": "Atlântida"}, UsageError, "Atlântida"),
        ({"share": 0.1, "destination": "2375145"}, UsageError, "already the code of"),
        ({"action": "withdraw"}, UsageError, "No change between these"),
    ],
)
def test_what_a_run_would_refuse_never_reaches_the_folder(data, given, error, words):
    before = data_files(data)
    with pytest.raises(error, match=words):
        change(data, **given)
    assert data_files(data) == before
