"""Publish a run as its edition's figure, or withdraw it."""

from datetime import UTC, datetime
from pathlib import Path

from povo.schemas.manifest import MANIFEST_FILE
from povo.schemas.problems import UsageError
from povo.schemas.states import STATES
from povo.schemas.text.language import Text
from povo.tasks.publish.editions import TEXTS
from povo.tasks.publish.editions.choice import point_editions, state_count, unfit
from povo.tasks.publish.editions.record import Act, published, record
from povo.tasks.publish.stored_run import StoredRun, open_run, original_of, stored_runs
from povo.tasks.toolkit.folders import holding


def publish(name: str, out: Path, note: str | None = None, anywhere: bool = True) -> list[Text]:
    """Make the run that `name` means its edition's figure, and say what was done."""
    # Before waiting for a run in progress, which would make `latest` a run that nobody has read.
    run = open_run(name, out, anywhere)
    _require_fit(run, out)
    edition, run_id = run.manifest.settings["edition"], run.folder.name
    with holding(out):
        earlier = published(out).get(edition)
        now = datetime.now(UTC).replace(microsecond=0)
        record(out, Act(action="publish", edition=edition, run_id=run_id, at=now, note=note))
        point_editions(out)

    lines = [TEXTS("done.publish", run=run_id, edition=edition)]
    if earlier and earlier.run_id != run_id:
        lines.append(TEXTS("done.replaces", run=earlier.run_id))
    if run.manifest.sample:
        lines.append(TEXTS("done.sample"))
    elif (count := state_count(run.manifest)) < len(STATES):
        lines.append(TEXTS("done.some_states", count=count))
    return lines


def withdraw(name: str, out: Path, note: str | None = None, anywhere: bool = True) -> list[Text]:
    """Leave an edition with no published run. By its id or its year, the run may be gone."""
    is_on_record = any(name in (act.run_id, str(act.edition)) for act in published(out).values())
    if not is_on_record:
        name = open_run(name, out, anywhere).folder.name
    with holding(out):
        standing = [a for a in published(out).values() if name in (a.run_id, str(a.edition))]
        if not standing:
            raise UsageError(TEXTS("not_published", run=name))
        now = datetime.now(UTC).replace(microsecond=0)
        act = standing[0].model_copy(update={"action": "withdraw", "at": now, "note": note})
        record(out, act)
        point_editions(out)

    lines = [TEXTS("done.withdraw", run=act.run_id, edition=act.edition)]
    if newest := original_of(out / "editions" / str(act.edition)):
        lines.append(TEXTS("done.follows", run=newest.name, edition=act.edition))
    return lines


def _require_fit(run: StoredRun, out: Path) -> None:
    manifest, kept = run.manifest, out / "runs" / run.folder.name
    if not (kept / MANIFEST_FILE).is_file() or kept.resolve() != run.folder.resolve():
        raise UsageError(TEXTS("elsewhere", folder=run.folder, out=out))
    reason = unfit(manifest)
    # An office may keep the files of its own state alone. Beside wider runs, such a run is a part.
    real = (other.manifest for other in stored_runs(out) if not other.manifest.sample)
    widest = max(map(state_count, real), default=0)
    if not reason and state_count(manifest) < widest:
        reason = TEXTS("unfit.fewer_states", count=state_count(manifest), widest=widest)
    if reason:
        raise UsageError(TEXTS("refused", run=manifest.run_id, reason=reason))
