"""Which run `editions/<year>` stands for: the published one, or else the newest that could be."""

from pathlib import Path

from povo.schemas.manifest import Manifest
from povo.schemas.problems import DataError
from povo.schemas.settings.run import year_span
from povo.schemas.states import STATES
from povo.schemas.text.language import Text
from povo.tasks.publish.editions import TEXTS
from povo.tasks.publish.editions.record import published
from povo.tasks.publish.pointers import point
from povo.tasks.publish.stored_run import StoredRun, original_of, stored_runs


def unfit(manifest: Manifest) -> Text | None:
    """Why a run cannot be its edition's figure, if it cannot."""
    settings = manifest.settings
    first, last = year_span(settings["years"])
    if manifest.scenario:
        return TEXTS("unfit.scenario", name=manifest.scenario)
    if settings["state"]:
        return TEXTS("unfit.part", states=", ".join(settings["state"]))
    if not first <= settings["edition"] <= last:
        return TEXTS("unfit.years", **settings)
    return None


def state_count(manifest: Manifest) -> int:
    first, last = year_span(manifest.settings["years"])
    return manifest.tables["states"] // (last - first + 1)


def point_editions(out: Path) -> None:
    """A published run that has left `runs` keeps its name: no experiment takes its place."""

    def rank(run: StoredRun) -> tuple[object, ...]:
        manifest = run.manifest
        return not manifest.sample, state_count(manifest) == len(STATES), manifest.created

    runs = sorted((run for run in stored_runs(out) if not unfit(run.manifest)), key=rank)
    chosen = {run.manifest.settings["edition"]: run.folder for run in runs}
    for edition, act in published(out).items():
        chosen[edition] = out.resolve() / "runs" / act.run_id
    for edition, folder in chosen.items():
        name = out.resolve() / "editions" / str(edition)
        if folder.is_dir() and original_of(name) != folder:
            point(name, folder)


def place_run(out: Path, manifest: Manifest) -> Text:
    """Move the editions' names after a new run, and say where that run stands."""
    try:
        act = published(out).get(manifest.settings["edition"])
    except DataError as error:
        return error.text  # The run is whole, and no name moves on a guess.
    point_editions(out)
    if act:
        return TEXTS("standing.other", edition=act.edition, run=act.run_id)
    if unfit(manifest):
        return TEXTS("standing.experiment")
    return TEXTS("standing.none", edition=manifest.settings["edition"], run=manifest.run_id)
