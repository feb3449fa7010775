"""Which files of an output folder are results, what a download is called, and their page."""

import re
from dataclasses import dataclass
from pathlib import Path

from povo.schemas import TEXTS as SETTINGS_TEXTS
from povo.schemas.manifest import MANIFEST_FILE, Manifest
from povo.schemas.problems import DataError
from povo.schemas.settings.run import RunSettings
from povo.schemas.text.language import Language, Text, Wording
from povo.tasks.publish.editions import TEXTS
from povo.tasks.publish.editions.record import Act, acts, published
from povo.tasks.publish.stored_run import StoredRun, open_run, original_of, stored_runs
from povo.tasks.toolkit.links import ENDINGS, result_files
from povo.tasks.toolkit.pages import render_page

# A form may name an output folder inside the operator's, so these can lie at any depth.
_INSIDE = r"(?:[^.][^/]*/)*?"
_RUN = re.compile(rf"({_INSIDE})(?:(?:runs|editions)/[^.][^/]*|latest)")
_RESULT = re.compile(
    rf"{_INSIDE}(?:(?:runs|editions|backtest|study)/[^.][^/]*|latest|rates(?:/tables)?)/[^.][^/]*"
)
# The heading of a run gives these, or they do not change its figures.
_NOT_LISTED = ("edition", "years", "state", "scenario", "out", "language")


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A run as the page shows it."""

    run: StoredRun
    # The act that published it, if it stands.
    act: Act | None
    # Whether `editions/<year>` leads to it.
    is_current: bool
    # The labels and values of the settings that tell it from the edition's other runs.
    settings: dict[str, str]
    # The input files that differ from those of the edition's current run.
    other_inputs: list[str]
    # Where its links lead: a published run's go through `editions/`, an address that lasts.
    folder: Path


def is_result(out: Path, path: Path) -> bool:
    """Both paths must be resolved."""
    return (
        path.is_relative_to(out)
        and bool(_RESULT.fullmatch(path.relative_to(out).as_posix()))
        and path.suffix in ENDINGS
        and path.is_file()
    )


def run_at(out: Path, folder: Path) -> tuple[Path, StoredRun] | None:
    """The run in `folder`, with the output folder that made it. Both paths must be resolved."""
    found = folder.is_relative_to(out) and _RUN.fullmatch(folder.relative_to(out).as_posix())
    if not found or not (folder / MANIFEST_FILE).is_file():
        return None
    try:
        return out / found[1], open_run(str(folder), out)
    except DataError:
        return None


def download_name(out: Path, path: Path) -> str:
    """`estimates-2025.xlsx` if its run is published. Any other adds the end of its id."""
    if not (found := run_at(out, path.parent)):
        return path.name
    home, run = found
    edition = run.manifest.settings["edition"]
    act = _on_record(home)[0].get(edition)
    is_published = act and act.run_id == run.folder.name
    tag = "" if is_published else "-" + run.manifest.run_id.rpartition("-")[2]
    return f"{path.stem}-{edition}{tag}{path.suffix}"


def index_page(out: Path, language: Language, root: str, only: StoredRun | None = None) -> str:
    """The page of everything in `out`, or of `only` one run. `root` is the address of `out`."""
    standing, history, fault = _on_record(out)
    runs = stored_runs(out)
    entries = [_entry(out, run, runs, standing, language) for run in ([only] if only else runs)]
    present = {run.folder.name for run in runs}
    others = sorted([*out.glob("backtest/[!.]*"), *out.glob("study/[!.]*"), *out.glob("rates")])
    return render_page(
        Path(__file__).with_name("index.html"),
        TEXTS.wording(language),
        is_whole=only is None,
        entries=entries,
        missing=[act for act in standing.values() if act.run_id not in present],
        history=history[::-1],
        fault=fault and fault.in_language(language),
        others=others,
        files=result_files,
        root=root,
        address=lambda path: path.relative_to(out).as_posix(),
    )


def _on_record(out: Path) -> tuple[dict[int, Act], list[Act], Text | None]:
    """A damaged record is said on the page, and keeps nobody from the runs."""
    try:
        return published(out), acts(out), None
    except DataError as error:
        return {}, [], error.text


def _entry(
    out: Path, run: StoredRun, runs: list[StoredRun], standing: dict[int, Act], language: Language
) -> Entry:
    edition = run.manifest.settings["edition"]
    name = out / "editions" / str(edition)
    current = original_of(name)
    peers = [other for other in runs if other.manifest.settings["edition"] == edition]
    reference = next((other for other in peers if other.folder == current), run)
    act = standing.get(edition)
    act = act if act and act.run_id == run.folder.name else None
    return Entry(
        run=run,
        act=act,
        is_current=run.folder == current,
        settings=_telling(run.manifest, [other.manifest for other in peers], language),
        other_inputs=sorted({name for name, _ in _inputs(run) ^ _inputs(reference)}),
        folder=name if act and run.folder == current else run.folder,
    )


def _inputs(run: StoredRun) -> set[tuple[str, str]]:
    files = run.manifest.inputs
    return {(file.name, file.sha256) for file in files if file.description != "scenario"}


def _telling(manifest: Manifest, peers: list[Manifest], language: Language) -> dict[str, str]:
    """The method, and each setting that is not its default or that the edition's runs vary."""
    shown, labels = {}, SETTINGS_TEXTS.section("field")
    for name, field in RunSettings.model_fields.items():
        value = manifest.settings.get(name, field.default)
        varies = any(peer.settings.get(name, field.default) != value for peer in peers)
        is_chosen = field.default not in (value, "auto", None)
        if name == "method" or (name not in _NOT_LISTED and (varies or is_chosen)):
            label = labels[name].in_language(language) if name in labels else name
            form = ",.15g" if isinstance(value, float) else ""
            shown[label.partition("\n")[0]] = Wording(language).format_field(value, form)
    return shown
