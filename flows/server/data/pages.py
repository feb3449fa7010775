"""The HTML of `/data/`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath

from povo.flows.server.data import TEXTS
from povo.flows.server.data.bench import Outlook, Verdict, is_about, mentions, this_edition
from povo.schemas.problems import Fault
from povo.schemas.settings.sample import SAMPLE_MARKER
from povo.schemas.settings.serve import DATA_PATH, RESULTS_PATH
from povo.schemas.settings.sidecar import SIDECAR_SUFFIX
from povo.schemas.text.language import Text, spoken, verbatim
from povo.tasks.change import history, sidecar_form
from povo.tasks.change.drafts import Draft, files_of
from povo.tasks.download.store import read_record
from povo.tasks.readers import limits
from povo.tasks.readers.files import PLAIN_TABLES
from povo.tasks.readers.reading import table_name
from povo.tasks.readers.sidecars import is_sidecar
from povo.tasks.toolkit.checksum import digest
from povo.tasks.toolkit.pages import render_page
from povo.tasks.warehouse.sources import INPUT_TABLES

_TABLES = {table.name: table for table in PLAIN_TABLES if table in INPUT_TABLES}


def folder_page(data: Path, outlook: Outlook, done: str | None) -> str:
    files, edits = files_of(data), history.edits(data)
    listed = [n for n, path in files.items() if not is_sidecar(path) and path.name != SAMPLE_MARKER]
    at_fault = {name for name in listed for fault in outlook.faults if is_about(fault, name)}
    return _render(
        "folder.html",
        data=data,
        is_sample=any(path.name == SAMPLE_MARKER for path in files.values()),
        files=sorted(listed, key=lambda name: name not in at_fault),
        at_fault=at_fault,
        sidecars={name: _text_of(files.get(name + SIDECAR_SUFFIX)) for name in listed},
        outlook=outlook,
        notices_of=lambda name: [text for text in outlook.notices if mentions(text, name)],
        edits=edits,
        undoable=history.undoable(edits),
        done=next((edit for edit in edits if edit.stamp == done), None),
        megabytes=limits.MAX_FILE_BYTES // limits.MEGABYTE,
    )


def draft_page(draft: Draft, verdict: Verdict, is_allowed: bool, is_stale: bool) -> str:
    name, files = draft.plan.subject, draft.files
    path, sidecar, fates = files.get(name), draft.sidecar(name), history.fates(draft.data, files)
    headings = sidecar_form.headings_in(path) if path else []
    return _render(
        "draft.html",
        draft=draft,
        name=name,
        verdict=verdict,
        is_allowed=is_allowed,
        is_stale=is_stale,
        is_editable=draft.plan.purpose in ("upload", "describe"),
        fates=fates,
        is_downloaded=any(file in read_record(draft.data) for file in fates),
        fault_id=fault_id,
        # Its own fix is to write the sidecar, which the page does.
        without_fix=lambda fault: replace(fault, fix=verbatim("")),
        sidecar=sidecar,
        sidecar_text=_text_of(files.get(name + SIDECAR_SUFFIX)),
        headings=list(dict.fromkeys([*headings, *sidecar.columns.values(), *sidecar.ignore])),
        tables=_TABLES,
        table_name=table_name,
        column_field=sidecar_form.COLUMN,
    )


def message_page(message: Text, back: str) -> str:
    return _render("message.html", message=message, back=back)


def fault_id(fault: Fault) -> str:
    return digest(fault.text.en)


def file_of(fault: Fault, names: Iterable[str]) -> str | None:
    """The file whose sidecar speaks for the place of a fault: the zip, for a file in one."""
    path = PurePosixPath(str(fault.file))
    return next((str(part) for part in (path, *path.parents) if str(part) in names), None)


def _text_of(path: Path | None) -> str:
    return path.read_bytes()[:2000].decode(errors="replace").strip() if path else ""


def _render(template: str, **context: object) -> str:
    return render_page(
        Path(__file__).with_name(template),
        TEXTS.wording(spoken()),
        root=f"{DATA_PATH}/",
        results=f"{RESULTS_PATH}/",
        edition=this_edition(),
        **context,
    )
