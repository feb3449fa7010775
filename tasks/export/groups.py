"""Read a user's table of municipalities and the groups that they are in."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.problems import DataError
from povo.schemas.tables.groups import GROUPS
from povo.schemas.tables.outputs import MUNICIPALITIES
from povo.schemas.text.language import Text, joined
from povo.tasks.export import TEXTS
from povo.tasks.publish.stored_run import StoredRun
from povo.tasks.readers.cells import fold
from povo.tasks.readers.files import sheets_of
from povo.tasks.readers.layouts.headers import Header, match
from povo.tasks.readers.layouts.rows import draft_of
from povo.tasks.readers.places import resolve
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.toolkit.validate import row_faults

# Among several other columns, the group's is the only one that has such a heading.
_LIKELY_HEADINGS = (r"^grupos?$", r"\b(?:grupo|group|consorcio|consortium|bacia|basin)s?\b")


@dataclass(frozen=True)
class Groups:
    # `municipality_code` and `group`.
    members: pl.DataFrame
    notices: tuple[Text, ...]


def read_groups(path: Path, run: StoredRun) -> Groups:
    """Every sheet's groups. A place that the run lacks is refused: its group would come short."""
    readings = [
        _read(sheet, header) for sheet in sheets_of(path) if (header := _find_header(sheet))
    ]
    if not readings:
        raise DataError(TEXTS.fault("groups.no_table").at(path.name))
    known = run.read(MUNICIPALITIES)[CODE, "municipality_name"].unique()
    try:
        readings = [_among(reading, known) for reading in readings]
    except DataError as error:
        if not (states := run.manifest.settings["state"]):
            raise
        why = TEXTS("groups.only_states", states=", ".join(states))
        raise DataError(replace(f, fix=joined([why, f.fix])) for f in error.faults) from None
    members = pl.concat(reading.rows[GROUPS.key_names] for reading in readings)
    return Groups(members.unique(), tuple(n for reading in readings for n in reading.notices))


def _find_header(sheet: Sheet) -> Header | None:
    """The first row that heads a column of places and another column."""
    for index, headings in enumerate(sheet.top()):
        header = match(GROUPS, index, headings, sheet.sidecar)
        if not header.missing:
            return header
        others = {at: text for at, text in header.ignored.items() if not sheet.ignores(text)}
        if header.missing == ["group"] and others:
            group = _group_column(sheet, index, others)
            return replace(header, positions=header.positions | {"group": [group]})
    return None


def _group_column(sheet: Sheet, index: int, others: dict[int, str]) -> int:
    for pattern in (*_LIKELY_HEADINGS, ""):
        fitting = [at for at, text in others.items() if re.search(pattern, fold(text))]
        if len(fitting) == 1:
            return fitting[0]
    headings = list(others.values())
    fault = TEXTS.fault("groups.which_column", sidecar=sheet.sidecar_name, heading=headings[-1])
    raise sheet.refusal(fault, index + 1, ", ".join(headings))


def _read(sheet: Sheet, header: Header) -> Reading:
    draft = draft_of(sheet, header)
    if blank := draft.texts["group"].null_count():
        notice = TEXTS("groups.blank", file=sheet.file, count=blank)
        draft = draft.where(pl.col("group").is_not_null()).noting(notice)
    return draft.read(GROUPS, TEXTS("groups.description"))


def _among(reading: Reading, known: pl.DataFrame) -> Reading:
    reading = resolve(reading, known)
    strangers = reading.rows.join(known, CODE, "anti").sort("row").select("row", value=CODE)
    fault = TEXTS.fault("groups.not_in_run").at(reading.file, reading.sheet)
    if faults := row_faults(strangers, fault):
        raise DataError(faults)
    return reading
