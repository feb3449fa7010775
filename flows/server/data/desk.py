"""What each page and each button of `/data/` does."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout
from starlette.datastructures import FormData, UploadFile

from povo.flows.server.data import TEXTS, pages
from povo.flows.server.data.bench import Bench, Verdict
from povo.schemas.problems import UsageError
from povo.tasks.change import drafts, history
from povo.tasks.change.drafts import Draft
from povo.tasks.change.sidecar_form import answered
from povo.tasks.download.store import DOWNLOAD_LOCK
from povo.tasks.readers import limits
from povo.tasks.toolkit.folders import LOCK_FILE

# A run of the whole country takes about this long. Past it, the page says to try again.
PATIENCE_SECONDS = 60


class Desk:
    """A method that takes a form returns the address to go to next, under `/data/`."""

    def __init__(self, data: Path, out: Path) -> None:
        self._data, self._out, self._bench = data, out, Bench(data)

    def folder_page(self, done: str | None) -> str:
        return pages.folder_page(self._data, self._bench.outlook(), done)

    def draft_page(self, token: str, is_stale: bool) -> str:
        draft = drafts.open_draft(self._data, token)
        verdict = self._bench.verdict(draft)
        return pages.draft_page(draft, verdict, self._is_allowed(draft, verdict), is_stale)

    def begin(self, purpose: str, form: FormData) -> str:
        """Make a draft. Nothing that a run reads changes until it is confirmed."""
        name = str(form.get("name", ""))
        if purpose == "upload":
            file = form.get("file")
            if not isinstance(file, UploadFile):
                raise UsageError(TEXTS("no_file"))
            limits.enforce(file.filename or "", file.size or 0, limits.MAX_FILE_BYTES, "bytes")
            draft = drafts.upload(self._data, file.filename or "", file.file.read(), name)
        elif purpose == "undo":
            edits = {edit.stamp: edit for edit in history.undoable(history.edits(self._data))}
            if name not in edits:
                raise UsageError(TEXTS("not_undoable"))
            draft = drafts.reversal(self._data, edits[name])
        else:
            make = drafts.withdrawal if purpose == "withdraw" else drafts.description
            draft = make(self._data, name)
        return f"draft/{draft.token}"

    def proceed(self, token: str, form: FormData) -> str:
        draft = drafts.open_draft(self._data, token)
        match form.get("do"):
            case "confirm":
                return self._confirm(draft, str(form.get("seen")))
            case "cancel":
                draft.discard()
                return ""
            case "accept":
                self._accept(draft, set(map(str, form.getlist("accept"))))
            case "describe" if draft.files.get(name := draft.plan.subject):
                answers = {key: str(value) for key, value in form.items()}
                ignore = list(map(str, form.getlist("ignore")))
                sidecar = answered(draft.sidecar(name), answers, ignore)
                kept = [c for c in sidecar.accepted if str(c) in form.getlist("accepted")]
                draft.describe(name, sidecar.model_copy(update={"accepted": kept}))
        return f"draft/{token}"

    def _accept(self, draft: Draft, ticked: set[str]) -> None:
        """Only what the check itself offered."""
        present = drafts.files_of(self._data) | dict(draft.files)
        for fault in self._bench.verdict(draft).faults:
            name = pages.file_of(fault, present)
            if name and fault.accepts and pages.fault_id(fault) in ticked:
                sidecar = draft.sidecar(name)
                accepted = sorted({*sidecar.accepted, *fault.accepts})
                draft.describe(name, sidecar.model_copy(update={"accepted": accepted}))

    def _is_allowed(self, draft: Draft, verdict: Verdict) -> bool:
        """A file comes in only if it passes. Going back is always allowed, with its faults said."""
        is_back = draft.plan.purpose in ("withdraw", "undo")
        return bool(history.fates(self._data, draft.files)) and (is_back or not verdict.faults)

    def _confirm(self, draft: Draft, seen: str) -> str:
        verdict = self._bench.verdict(draft)
        if not self._is_allowed(draft, verdict):
            return f"draft/{draft.token}"
        with self._between_runs():
            if not seen == verdict.fingerprint == self._bench.fingerprint(draft):
                return f"draft/{draft.token}?stale"
            edit = history.apply(self._data, draft.files)
            draft.discard()
            self._bench.adopt(verdict)
        return f"?done={edit.stamp}"

    @contextmanager
    def _between_runs(self) -> Iterator[None]:
        """Wait until no run and no download is under way, and hold off those that would start."""
        # A form may name an output folder inside the operator's.
        locks = sorted({self._out / LOCK_FILE, *self._out.rglob(LOCK_FILE)})
        with ExitStack() as held:
            try:
                for path in (self._data / DOWNLOAD_LOCK, *locks):
                    held.enter_context(FileLock(path, timeout=PATIENCE_SECONDS))
            except Timeout:
                raise UsageError(TEXTS("busy")) from None
            yield
