"""Several runs' rows as one table, each labelled with its run."""

from collections import Counter
from collections.abc import Sequence

import polars as pl

from povo.schemas.manifest import Manifest
from povo.schemas.problems import UsageError
from povo.schemas.text.language import joined
from povo.tasks.export import TEXTS
from povo.tasks.export.selection import Request, Selection, selected
from povo.tasks.publish.stored_run import StoredRun

_NO_SCENARIO = "baseline"
# The settings that a label names, if the runs differ in them.
_TELLING = ("edition", "method")


def stacked(runs: Sequence[StoredRun], request: Request) -> Selection:
    """In the order given, with `variant` and `run_id` first. One run alone gets no labels."""
    if len(runs) == 1:
        return selected(runs[0], request)
    manifests = [run.manifest for run in runs]
    if twice := [run_id for run_id, n in Counter(m.run_id for m in manifests).items() if n > 1]:
        raise UsageError(TEXTS("runs.twice", run=twice[0]))
    parts = [_of_one_among_several(run, request) for run in runs]
    if len({frozenset(part.rows["age"].unique()) for part in parts if "age" in part.rows}) > 1:
        raise UsageError(TEXTS("runs.other_ages"))

    rows = pl.concat(
        part.rows.select(
            pl.lit(variant).alias("variant"), pl.lit(manifest.run_id).alias("run_id"), pl.all()
        )
        for part, manifest, variant in zip(parts, manifests, _variants(manifests), strict=True)
    )
    return Selection(rows, tuple(dict.fromkeys(n for part in parts for n in part.notices)))


def _of_one_among_several(run: StoredRun, request: Request) -> Selection:
    try:
        return selected(run, request)
    except UsageError as error:
        which = TEXTS("runs.in_run", run=run.manifest.run_id)
        raise UsageError(joined([which, error.text])) from None


def _variants(manifests: Sequence[Manifest]) -> list[str]:
    """Each run's scenario and what else sets it apart; and its id, where that is not enough."""
    telling = [name for name in _TELLING if len({m.settings[name] for m in manifests}) > 1]
    labels = [
        ", ".join([m.scenario or _NO_SCENARIO, *(str(m.settings[name]) for name in telling)])
        for m in manifests
    ]
    return [
        label if labels.count(label) == 1 else f"{label}, {manifest.run_id}"
        for label, manifest in zip(labels, manifests, strict=True)
    ]
