"""Try the data folder, as it is and with a draft, as `povo check --data` and a run would."""

import re
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

import polars as pl

from povo.demography.calendar import edition_due
from povo.flows.chain import estimate_edition
from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.run import RunSettings
from povo.schemas.settings.sidecar import SIDECAR_SUFFIX
from povo.schemas.tables.outputs import MUNICIPALITIES
from povo.schemas.text.language import Text
from povo.tasks.change.drafts import Draft, files_of
from povo.tasks.change.effect import effect
from povo.tasks.change.history import Files
from povo.tasks.change.survey import Difference, Survey, differences, survey
from povo.tasks.check import inspection
from povo.tasks.check.trial import try_in
from povo.tasks.readers.folder import Folder
from povo.tasks.toolkit.checksum import digest
from povo.tasks.warehouse.database import Warehouse, scratch_warehouse

# The files stay read while someone is at the page, and then give their memory back.
_IDLE_SECONDS = 15 * 60


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """What a run would make of a folder."""

    known: Folder | None = None
    survey: Survey = field(default_factory=Survey)
    faults: list[Fault] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    # This year's estimates, if the folder gives them. Its faults may stop other editions only.
    municipalities: pl.DataFrame | None = None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What a draft would do."""

    # Of the folder and the draft that were tried.
    fingerprint: str
    after: Outlook
    # What `povo check` prints of the draft's file.
    summary: list[list[str]]
    # The faults that are the draft's doing, and those that the folder would have anyway.
    faults: list[Fault]
    other_faults: list[Fault]
    notices: list[Text]
    differences: list[Difference]
    # On this year's estimates, if there are any both before and after.
    effect: pl.DataFrame | None


def this_edition() -> int:
    return edition_due(datetime.now(UTC))


def is_about(fault: Fault, name: str) -> bool:
    """Whether it lies in that file, in a file that it zips, or in its sidecar."""
    file, sidecar = str(fault.file), PurePosixPath(name).name + SIDECAR_SUFFIX
    return file == name or file.startswith((f"{name}/", sidecar))


def mentions(text: Text, name: str) -> bool:
    return bool(re.search(rf"(?<![\w./-]){re.escape(name)}(?![\w-])", text.en))


class Bench:
    """It has a warehouse of its own in memory, so it never waits for a run, and writes nothing."""

    def __init__(self, data: Path) -> None:
        self._data, self._lock, self._open = data, threading.RLock(), ExitStack()
        self._warehouse: Warehouse | None = None
        self._idle: threading.Timer | None = None
        self._outlook: tuple[str, Outlook] | None = None
        self._verdict: Verdict | None = None

    def outlook(self) -> Outlook:
        with self._lock:
            fingerprint = self.fingerprint()
            if not self._outlook or self._outlook[0] != fingerprint:
                self._outlook = fingerprint, self._try(self._data, {})
            return self._outlook[1]

    def verdict(self, draft: Draft) -> Verdict:
        with self._lock:
            fingerprint = self.fingerprint(draft)
            if not self._verdict or self._verdict.fingerprint != fingerprint:
                self._verdict = self._judge(draft, fingerprint)
            return self._verdict

    def adopt(self, verdict: Verdict) -> None:
        """The folder has just become what `verdict` tried, so it need not be tried again."""
        with self._lock:
            self._outlook = self.fingerprint(), verdict.after

    def fingerprint(self, draft: Draft | None = None) -> str:
        """Changes when a file of the folder or of the draft does."""
        paths = [*files_of(self._data).values(), *(draft.files.values() if draft else ())]
        stats = [(str(p), p.stat().st_size, p.stat().st_mtime_ns) for p in paths if p]
        return digest(repr((this_edition(), stats, draft and draft.token)))

    def _judge(self, draft: Draft, fingerprint: str) -> Verdict:
        before, files, subject = self.outlook(), draft.files, draft.plan.subject
        # A run refuses an empty folder before it looks at what is added.
        data = self._data if files_of(self._data) else draft.folder
        after = self._try(data, files)
        summary, faults, notices = [], list(after.faults), list(after.notices)
        if path := files.get(subject):
            try:
                readings = inspection.inspect_file(path, subject, after.known)
                summary = [list(inspection.summary(reading)) for reading in readings]
                notices = notices or inspection.warnings_of(readings)
            except DataError as error:
                faults = list(dict.fromkeys([*error.faults, *faults]))

        old, new = before.municipalities, after.municipalities

        def is_its_doing(fault: Fault) -> bool:
            """In a folder that gave no run, mending one fault may uncover another."""
            is_new = fault not in before.faults
            was_sound = old is not None and not before.faults
            is_linked = was_sound or any(mentions(fault.text, name) for name in files)
            return is_about(fault, subject) or (is_new and is_linked)

        return Verdict(
            fingerprint=fingerprint,
            after=after,
            summary=summary,
            faults=[fault for fault in faults if is_its_doing(fault)],
            other_faults=[fault for fault in faults if not is_its_doing(fault)],
            notices=[notice for notice in notices if notice not in before.notices],
            differences=differences(before.survey, after.survey, files),
            effect=None if old is None or new is None else effect(old, new),
        )

    def _try(self, data: Path, files: Files) -> Outlook:
        if not files_of(data):
            return Outlook()
        year = this_edition()
        settings = RunSettings(data=data, edition=year, years=str(year), ages="none")
        with self._reading() as warehouse:
            trial = try_in(warehouse, data, files)
            outlook = Outlook(known=trial.known, survey=survey(warehouse.connection))
            try:
                results = estimate_edition(warehouse, settings, files)
            except DataError as error:
                return replace(outlook, faults=trial.faults or error.faults, notices=trial.notices)
        # The trial looks at every edition, and would repeat the routine with other counts.
        of_others = [notice for notice in trial.notices if not notice.routine]
        notices = dict.fromkeys([*results.notices, *of_others])
        return replace(
            outlook,
            faults=trial.faults,
            notices=sorted(notices, key=lambda notice: notice.routine),
            municipalities=results.tables[MUNICIPALITIES],
        )

    @contextmanager
    def _reading(self) -> Iterator[Warehouse]:
        if self._idle:
            self._idle.cancel()
        self._warehouse = self._warehouse or self._open.enter_context(scratch_warehouse())
        try:
            yield self._warehouse
        except BaseException:
            self._close()  # It may be in the middle of a transaction.
            raise
        self._idle = threading.Timer(_IDLE_SECONDS, self._close)
        self._idle.daemon = True
        self._idle.start()

    def _close(self) -> None:
        with self._lock:
            self._open.close()
            self._warehouse = self._outlook = self._verdict = None
