"""Cross-validate the indicator method's form on the periods before a census, never on it.

    python benchmarks/cross_validation.py DATA [EDITION]

The edition (2022 unless given) cannot see its own year's census. Each state is estimated with
weights learnt in other states.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import polars as pl

from povo.demography.maps.territory import locations
from povo.demography.municipal import regression
from povo.demography.municipal.methods.indicators import model, terms
from povo.demography.municipal.methods.indicators.maps import on_census_map
from povo.demography.scoring import error_scores
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import open_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest

SUBSETS: dict[str, Callable[[str], bool]] = {
    "Trend and size alone": lambda term: " " not in term,
    "No levels": lambda term: not term.endswith("level"),
    "No changes": lambda term: not term.endswith("change"),
    "No births": lambda term: not term.startswith("births"),
    "No turnout": lambda term: not term.startswith("turnout"),
    "No size term": lambda term: term != "size",
}
VARIATIONS = {
    "Size as one straight line": (regression, "SIZE_KNOTS", (1, 10**9)),
    "No shrinking of noisy counts": (terms, "_shrunk", lambda values, _: np.nan_to_num(values)),
    "No scaling by volatility": (terms, "VOLATILITY_POWER", 0),
    "Volatility to the power 2/3": (terms, "VOLATILITY_POWER", 2 / 3),
    "Five-year windows": (terms, "WINDOW", 4),
    "No limit on a term": (terms, "LARGEST_TERM", np.inf),
    "Every place counts the same": (model, "SIZE_POWER", 0),
    "Weights may be negative": (model, "non_negative", np.linalg.solve),
}


def variants(gather: Callable[[], model.TrainingData]) -> Iterator[tuple[str, model.TrainingData]]:
    """Each is scored before the next is asked for, while its variation is in force."""
    chosen = gather()
    yield "The chosen form", chosen
    for name, keeps in SUBSETS.items():
        yield (
            name,
            replace(chosen, past={term: x for term, x in chosen.past.items() if keeps(term)}),
        )
    for name, variation in VARIATIONS.items():
        with patch.object(*variation):
            yield name, gather()


def main(data: Path, year: int) -> None:
    with TemporaryDirectory() as out, open_warehouse(Path(out)) as warehouse:
        edition = load_edition.fn(validate_inputs.fn(ingest.fn(warehouse, data)), year)
    censuses = restate_censuses.fn(edition)
    indicators = on_census_map(
        edition.indicators, edition.census_counts, censuses.counts, censuses.later_moves
    )

    traits = terms.Traits(locations(edition.meshes), edition.municipal_ages)

    def gather() -> model.TrainingData:
        training = model.gather(censuses.counts, censuses.period, indicators, traits)
        return training or sys.exit("No indicator covers an earlier period.")

    print("| Form | Mean | Median | Weighted |\n|---|--:|--:|--:|")
    for name, training in variants(gather):
        rows = pl.concat(past_period.bases for past_period in training.past_periods)
        error = pl.lit(pl.Series(np.concatenate(model.held_out(training)))) / pl.col("census") - 1
        scores = rows.select(error_scores(error))["mean_error", "median_error", "weighted_error"]
        print(f"| {name} |", *(f"{score:.2f} |" for score in scores.row(0)))
    print("\nWeights:", {term: round(w, 2) for term, w in model.learn(gather()).items()})


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 2022)
