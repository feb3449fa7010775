"""A form's boundary change as a plain table of one row, and its way into and out of the folder."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from povo.demography.calendar import map_date
from povo.schemas.problems import UsageError
from povo.schemas.settings.operator import ChangeSettings
from povo.schemas.settings.run import RunSettings
from povo.schemas.tables.inputs import BOUNDARY_CHANGES
from povo.schemas.text.language import Text, joined
from povo.tasks.change import TEXTS
from povo.tasks.change.history import Files, apply
from povo.tasks.readers.gazetteer import letters
from povo.tasks.readers.places import find_place
from povo.tasks.toolkit.artifacts import show_summary
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.data_folder import default_folder
from povo.tasks.warehouse.database import Warehouse
from povo.tasks.warehouse.ingest import ingest
from povo.tasks.warehouse.sources import current_folder

_FOLDER = "changes"


@dataclass(frozen=True, kw_only=True)
class Proposal:
    action: str
    data: Path
    # The change's file, by its name in the data folder.
    name: str
    # That file, and any other that must change with it.
    files: Files
    codes: tuple[int, int]
    # The run that shows its effect.
    run: RunSettings
    # What the operator may not expect of it.
    notices: list[Text]


@contextmanager
def proposed(warehouse: Warehouse, settings: ChangeSettings) -> Iterator[Proposal]:
    if (data := settings.data or default_folder()) is None:
        raise UsageError(TEXTS("no_folder"))
    connection, day = ingest.fn(warehouse, data).warehouse.connection, settings.effective_date
    names = current_folder(connection).names
    origin, destination = find_place(settings.origin, names), _destination(settings, names)
    if origin == destination:
        raise UsageError(TEXTS("same_place"))
    name = _file_of(day, origin, destination)
    arrivals = connection.table("best_boundary_changes").pl().filter(to_code=destination)
    _require_possible(settings, data, name, arrivals.filter(from_code=origin))

    # Each origin of a new municipality names it, so that any of them can be withdrawn.
    same_day = arrivals.filter(effective_date=day)
    new_name = settings.new_name or same_day["to_name"].first(ignore_nulls=True)
    first_edition = day.year + (day > map_date(day.year))
    edition = max(settings.edition or 0, first_edition)
    if settings.action == "withdraw":
        tables = {name: None} | _named_too(same_day.filter(pl.col("file") != name), new_name)
    else:
        censuses = connection.table("best_census_counts").select("year").distinct().pl()["year"]
        census = censuses.filter(censuses < edition).max() if settings.people else None
        row = (day, origin, destination, new_name, census, settings.people, settings.share)
        tables = {name: pl.DataFrame([row], BOUNDARY_CHANGES.dtypes, orient="row")}

    is_later = settings.edition and settings.edition < first_edition
    closed = map_date(settings.edition or first_edition)
    later = TEXTS(
        "later_edition", day=day, closed=closed, first=first_edition, edition=settings.edition
    )
    with TemporaryDirectory() as scratch:
        yield Proposal(
            action=settings.action,
            data=data,
            name=name,
            files={
                file: None if rows is None else _written(rows, Path(scratch, Path(file).name))
                for file, rows in tables.items()
            },
            codes=(origin, destination),
            run=RunSettings(
                data=data,
                edition=edition,
                years=str(edition),
                ages="none",
                language=settings.language,
            ),
            notices=[later] if is_later else [],
        )


def _file_of(day: date, origin: int, destination: int) -> str:
    return f"{_FOLDER}/{day}_{origin}_{destination}.csv"


def _written(rows: pl.DataFrame, path: Path) -> Path:
    rows.select(BOUNDARY_CHANGES.dtypes.names()).write_csv(path, float_precision=10)
    return path


def _require_possible(settings: ChangeSettings, data: Path, name: str, alike: pl.DataFrame) -> None:
    """A change is added once, and only one that this flow added is withdrawn."""
    day, is_withdrawal = settings.effective_date, settings.action == "withdraw"
    on_file = alike.filter(effective_date=day)["file"].first()
    file = name if (data / name).exists() else on_file
    if is_withdrawal and file is None:
        raise UsageError(TEXTS("not_on_file", day=day, days=some(alike["effective_date"]) or None))
    if file and (file != name or not is_withdrawal):
        raise UsageError(TEXTS("not_ours" if is_withdrawal else "on_file", file=file))


def _named_too(others: pl.DataFrame, new_name: object) -> dict[str, pl.DataFrame | None]:
    """This flow's files of the other origins, with the new municipality's name if none has it."""
    if new_name is None or others["to_name"].count():
        return {}
    return {
        file: others.filter(file=file).with_columns(to_name=pl.lit(new_name))
        for file, *key in others["file", "effective_date", "from_code", "to_code"].rows()
        if file == _file_of(*key)
    }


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
def file_change(change: Proposal, cautions: list[Text]) -> str:
    """What is withdrawn moves to a hidden folder, which no run reads."""
    if change.action != "preview":
        apply(change.data, change.files)
    lines = [TEXTS(f"done.{change.action}", file=change.name), *cautions]
    show_summary("change", lines)
    logging.getLogger(__name__).info(joined(lines))
    return str(joined(lines))
