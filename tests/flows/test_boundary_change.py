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


@pytest.mark.parametrize("second_has_name", [True, False])
def test_a_new_municipalitys_first_origin_is_withdrawn_before_its_second(data, second_has_name):
    before, second = data_files(data), {"origin": "2375145", "new_name": None}
    change(data, people="1.500")
    change(data, share="1%", **second)
    if not second_has_name:  # As the first release wrote it.
        file = data / "changes/2026-01-01_2375145_2374981.csv"
        file.write_text(file.read_text().replace("Nova Esperança", ""))

    change(data, action="withdraw", new_name=None)
    assert "Nova Esperança" in (data / "changes/2026-01-01_2375145_2374981.csv").read_text()
    change(data, action="withdraw", **second)
    assert data_files(data) == before


def test_it_says_that_a_place_disappears_and_that_a_date_is_of_a_later_edition(data):
    merger = {"destination": "2375145", "new_name": None, "action": "preview"}
    said = change(data, share="100%", effective_date="01/05/2025", **merger)
    assert "(2375004) ceases to exist" in said
    assert "leaves the 2025 edition as it is. It counts from the 2026 edition" in said
    said = change(data, share="1%", effective_date="30/04/2025", **merger)
    assert said.endswith("Nothing was added.")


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
