"""`povo.estimate` and `povo.open_run`: a run's tables as Polars frames."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache as memoised
from pathlib import Path
from typing import Any

import polars as pl

from povo.demography.calendar import edition_due
from povo.flows.chain import estimate_edition
from povo.schemas.settings.run import RunSettings, default_language
from povo.schemas.tables.run import RUN_TABLES
from povo.schemas.tables.table import Table
from povo.schemas.text.language import speaking
from povo.tasks.publish import stored_run
from povo.tasks.warehouse.database import open_warehouse, scratch_warehouse

_TABLES = {table.name: table for table in RUN_TABLES}


class Estimate:
    """Each table of a run as an attribute, such as `.municipalities`, and its `.warnings`."""

    def __init__(self, read: Callable[[Table], pl.DataFrame], warnings: list[str]) -> None:
        self._read, self.warnings = memoised(read), warnings

    def __getattr__(self, name: str) -> pl.DataFrame:
        if name not in _TABLES:
            raise AttributeError(name)
        return self._read(_TABLES[name])

    def __dir__(self) -> list[str]:
        return [*_TABLES, "warnings"]

    def __repr__(self) -> str:
        return f"Estimate({', '.join(dir(self))})"


def estimate(*, cache: str | Path | None = None, **settings: Any) -> Estimate:
    """Make the annual estimate, with the options of `povo run` and no server.

    It writes nothing, unless `cache` names a folder. That keeps the warehouse, so that a later
    call reads only the files that have changed.

    With no `data` it runs on ./data, or else on the made-up sample:

    >>> estimate(edition=2025, years="2025-2030").brazil["year"].to_list()
    [2025, 2026, 2027, 2028, 2029, 2030]
    """
    given = RunSettings(**settings)
    given = given.model_copy(update={"edition": given.edition or edition_due(datetime.now(UTC))})
    opened = scratch_warehouse() if cache is None else open_warehouse(Path(cache).expanduser())
    with speaking(given.language), opened as warehouse:
        results = estimate_edition(warehouse, given)
        return Estimate(results.tables.__getitem__, [str(notice) for notice in results.notices])


def open_run(folder: str | Path = "out") -> Estimate:
    """Open a run's folder, or an output folder's latest. A table is read when first used."""
    run = stored_run.open_run(str(folder), Path())
    return Estimate(run.read, run.manifest.warnings_in(default_language()))
