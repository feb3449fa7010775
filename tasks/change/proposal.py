"""A form's boundary change as a plain table of one row, and its way into and out of the folder."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from povo.demography.calendar import map_date
from povo.schemas.problems import UsageError
from povo.schemas.settings.operator import ChangeSettings
from povo.schemas.settings.run import RunSettings
from povo.schemas.tables.inputs import BOUNDARY_CHANGES
from povo.schemas.text.language import joined
from povo.tasks.change import TEXTS
from povo.tasks.readers.gazetteer import letters
from povo.tasks.readers.places import find_place
from povo.tasks.toolkit.artifacts import show_summary
from povo.tasks.toolkit.folders import flush
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.data_folder import default_folder
from povo.tasks.warehouse.database import Warehouse
from povo.tasks.warehouse.ingest import ingest
from povo.tasks.warehouse.sources import current_folder

_FOLDER, _WITHDRAWN = "changes", ".withdrawn"


@dataclass(frozen=True, kw_only=True)
class Proposal:
    action: str
    data: Path
    # The file's name in the data folder, and its content: None to withdraw it.
    name: str
    draft: Path | None
    codes: tuple[int, int]
    # The run that shows its effect.
    run: RunSettings


@contextmanager
def proposed(warehouse: Warehouse, settings: ChangeSettings) -> Iterator[Proposal]:
    if (data := settings.data or default_folder()) is None:
        raise UsageError(TEXTS("no_folder"))
    connection, day = ingest.fn(warehouse, data).warehouse.connection, settings.effective_date
    names = current_folder(connection).names
    origin, destination = find_place(settings.origin, names), _destination(settings, names)
    if origin == destination:
        raise UsageError(TEXTS("same_place"))
    name = f"{_FOLDER}/{day}_{origin}_{destination}.csv"
    alike = (
        connection.table("best_boundary_changes").pl().filter(from_code=origin, to_code=destination)
    )
    file = (
        name
        if (data / name).exists()
        else next(iter(alike.filter(effective_date=day)["file"]), None)
    )
    is_withdrawal = settings.action == "withdraw"
    if is_withdrawal and file is None:
        raise UsageError(TEXTS("not_on_file", day=day, days=some(alike["effective_date"]) or None))
    if file and (file != name or not is_withdrawal):
        raise UsageError(TEXTS("not_ours" if is_withdrawal else "on_file", file=file))

    first_edition = day.year + (day > map_date(day.year))
    edition = max(settings.edition or 0, first_edition)
    censuses = connection.table("best_census_counts").select("year").distinct().pl()["year"]
    census = censuses.filter(censuses < edition).max() if settings.people else None
    row = (
        day,
        origin,
        destination,
        settings.new_name or None,
        census,
        settings.people,
        settings.share,
    )
    with TemporaryDirectory() as scratch:
        draft = Path(scratch, Path(name).name)
        pl.DataFrame([row], BOUNDARY_CHANGES.dtypes, orient="row").write_csv(
            draft, float_precision=10
        )
        yield Proposal(
            action=settings.action,
            data=data,
            name=name,
            draft=None if is_withdrawal else draft,
            codes=(origin, destination),
            run=RunSettings(
                data=data,
                edition=edition,
                years=str(edition),
                ages="none",
                language=settings.language,
            ),
        )


def _destination(settings: ChangeSettings, names: pl.DataFrame) -> int:
    text = settings.destination.strip()
    if settings.new_name:
        if not re.fullmatch("[0-9]{7}", text):
            raise UsageError(TEXTS("new_code", text=text))
        known = names.filter(municipality_code=int(text))["municipality_name"].drop_nulls()
        if known.len() and letters(settings.new_name) not in map(letters, known):
            raise UsageError(TEXTS("code_taken", code=text, name=known[0]))
        return int(text)
    try:
        return find_place(text, names)
    except UsageError as error:
        raise UsageError(joined([error.text, TEXTS("new_hint")])) from None


@step(TEXTS("step.file"))
def file_change(change: Proposal) -> str:
    """In one step. What is withdrawn moves to a hidden folder, which no run reads."""
    target = change.data / change.name
    if change.draft is None:
        kept = change.data / _WITHDRAWN / f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}_{target.name}"
        kept.parent.mkdir(exist_ok=True)
        target.replace(kept)
    elif change.action == "add":
        target.parent.mkdir(exist_ok=True)
        hidden = target.with_name(f".{target.name}")
        hidden.write_bytes(change.draft.read_bytes())
        flush(hidden)
        hidden.replace(target)
    done = TEXTS(f"done.{change.action}", file=change.name)
    show_summary("change", [done])
    logging.getLogger(__name__).info(done)
    return str(done)
