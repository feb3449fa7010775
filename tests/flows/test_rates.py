import json

import polars as pl
import pytest

from povo.tasks.estimate.states.components import can_project, project_components
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import open_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest
from tests.paths import EXAMPLES

EXAMPLE = EXAMPLES / "rates"


def test_the_commands_tables_project_the_base_onto_the_next_census(povo, tmp_path):
    done = povo("rates", "--data", EXAMPLE, "--out", tmp_path, "--fertility", "brass-pf")

    assert done.returncode == 0, done.stderr
    manifest = json.loads((tmp_path / "rates" / "manifest.json").read_text(encoding="utf-8"))
    assert manifest["settings"]["fertility"] == "brass-pf"
    assert len(manifest["inputs"]) == 5

    with open_warehouse(tmp_path / "run") as warehouse:
        ingested = validate_inputs.fn(ingest.fn(warehouse, tmp_path / "rates" / "tables"))
        edition = load_edition.fn(ingested, 2025)
    assert can_project(edition)
    totals = project_components(edition, None, 2010, 2040).totals

    counted = pl.read_csv(EXAMPLE / "census_ages.csv").filter(year=2022)
    for state in (41, 42, 43):
        projected = totals.filter(state_code=state, year=2022)["population"].item()
        census = counted.filter(state_code=state)["population"].sum()
        assert projected == pytest.approx(census, rel=0.001)
