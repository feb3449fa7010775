"""What users have been promised stays. After a release, add its additions to released.json."""

import hashlib
import inspect
import json
import pkgutil
from pathlib import Path

from docs.dictionary import SECTIONS
from povo.flows.server.deployments import DEPLOYED
from povo.schemas.manifest import Manifest
from povo.sql.loader import MIGRATIONS

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text())


def public_names():
    """Each table's columns and types, each flow's settings, and the manifest's fields."""
    names = {"manifest": list(Manifest.model_fields)}
    for table in (table for tables in SECTIONS.values() for table in tables):
        owner = f"table {table.name} by {' '.join(table.key_names)}"
        names[owner] = [f"{name}: {kind}" for name, kind in table.dtypes.items()]
    for deployment, (flow, _) in DEPLOYED.items():
        (settings,) = flow.parameters.definitions.values()
        names[f"flow {flow.name}/{deployment}"] = list(settings["properties"])
    return names


def test_no_released_name_is_gone():
    names = public_names()
    for owner, released in RELEASED["names"].items():
        assert set(released.split(", ")) <= set(names[owner]), owner


def test_no_released_migration_is_edited():
    for script, sha256 in RELEASED["migrations"].items():
        text = (MIGRATIONS / script).read_text(encoding="utf-8")
        assert hashlib.sha256(text.encode()).hexdigest() == sha256, script


def test_the_public_python_names_are_where_they_were():
    for name in RELEASED["python"]:
        assert callable(pkgutil.resolve_name(name)), name


def test_each_flow_takes_its_released_settings_model():
    released = [pkgutil.resolve_name(name) for name in RELEASED["python"]]
    for flow, _ in DEPLOYED.values():
        assert flow in released
        assert inspect.signature(flow.fn).parameters["settings"].annotation in released
