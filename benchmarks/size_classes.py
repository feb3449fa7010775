"""Fit the size classes' multipliers to the first release of 2024, and test them on other states.

python -m benchmarks.size_classes DATA
"""

import sys
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import least_squares

from povo.demography.aibi import aibi, as_bases
from povo.demography.geography import CODE, state_of
from povo.demography.municipal.adjustment import ODDS_MULTIPLIERS, SIZE_CLASS_RELEASE, size_class
from povo.schemas.settings.run import RunSettings
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.estimate.states.totals import project_states
from povo.tasks.warehouse.database import scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest

FOLDS = 5


def main(data: Path) -> None:
    with scratch_warehouse() as warehouse:
        ingested = ingest(warehouse, data)
        edition = load_edition(ingested, SIZE_CLASS_RELEASE)
        first = load_edition(ingested, SIZE_CLASS_RELEASE + 1).first_releases
    censuses = restate_censuses(edition)
    totals, period = project_states(edition, censuses, RunSettings()).totals, censuses.period
    counts = censuses.counts.filter(pl.col("year").is_in(period))
    release = first.filter(year=SIZE_CLASS_RELEASE).sort(CODE)
    official, states = release["population"].to_numpy(), state_of(release[CODE].to_numpy())

    def misses(multipliers: np.ndarray) -> np.ndarray:
        adjusted = size_class(counts, totals, dict(zip(ODDS_MULTIPLIERS, multipliers, strict=True)))
        lines = aibi(as_bases(adjusted, period), totals, period)
        return lines.filter(year=SIZE_CLASS_RELEASE)["population"].to_numpy() - official

    def fitted(rows: np.ndarray) -> np.ndarray:
        """From no difference between classes. The loss lets boundary changes miss by far."""
        x = np.ones(len(ODDS_MULTIPLIERS))
        for scale in (100, 5, 1, 0.4):
            x = least_squares(lambda x: misses(x)[rows], x, loss="cauchy", f_scale=scale).x
        return x

    fold = np.unique(states, return_inverse=True)[1] % FOLDS
    held_out = sum(misses(fitted(fold != k)) * (fold == k) for k in range(FOLDS))
    print("multipliers", fitted(fold >= 0).round(4))
    built_in = misses(np.array([*ODDS_MULTIPLIERS.values()]))
    for name, found in (("built in", built_in), ("fitted on other states", held_out)):
        print(f"{name}: {np.mean(np.abs(np.round(found)) <= 1):.1%} within one person")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
