"""Check the warehouse's inputs across tables, in SQL."""

from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

import polars as pl

from povo.schemas.problems import DataError, Fault
from povo.schemas.text.language import Text
from povo.sql import loader
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse import TEXTS
from povo.tasks.warehouse.ingest import Inputs
from povo.tasks.warehouse.known_places import place_problems
from povo.tasks.warehouse.memory import code_digest, once

_FAULTS_PER_CHECK = 50


@step(TEXTS("step.validate"))
def validate_inputs(ingested: Inputs) -> Inputs:
    """Stop with every fault at once. Files that have passed together are not checked again."""
    connection = ingested.warehouse.connection
    files = connection.execute("FROM files JOIN sources USING (sha256) ORDER BY file").fetchall()
    code = code_digest([*Path(__file__).parent.glob("*.py"), TEXTS.file, *loader.all_scripts()])
    notices = once(
        connection,
        "checks",
        (files, ingested.faults, code),
        lambda: [*map(astuple, _checked(ingested))],
    )
    return replace(ingested, notices=tuple(Text(*notice) for notice in notices))


def _checked(ingested: Inputs) -> list[Text]:
    """The warnings, or the faults within files and those across tables."""
    of_places, notices = place_problems(ingested.warehouse.connection)
    faults = [*ingested.faults, *of_places]
    for name in loader.script_names("checks"):
        found = ingested.warehouse.connection.sql(loader.script(name)).pl()
        found = found.sort("file", "row", pl.exclude("file", "row"))
        faults += [_fault(row) for row in found.head(_FAULTS_PER_CHECK).iter_rows(named=True)]
        if (more := found.height - _FAULTS_PER_CHECK) > 0:
            faults.append(TEXTS.fault("check.more", count=more))
    if ingested.faults and len(faults) > len(ingested.faults):
        faults.append(TEXTS.fault("check.incomplete"))
    if faults:
        raise DataError(faults)
    return notices


def _fault(row: dict[str, Any]) -> Fault:
    return TEXTS.fault(f"check.{row['fault']}", **row).at(
        row["file"], row["sheet"], row=row["row"], column=row["column"], value=row["value"]
    )
