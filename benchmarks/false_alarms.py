"""Review every edition of a real folder, and again with IBGE's releases as one plain table.

python -m benchmarks.false_alarms DATA

A stop ends this with its error. With the table beside IBGE's files, each edition must be left with
the very same releases; with the table in their place, with the same figures.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.edition import Edition
from povo.tasks.review.step import review_edition
from povo.tasks.warehouse.checks import validate_inputs
from povo.tasks.warehouse.database import Warehouse, scratch_warehouse
from povo.tasks.warehouse.edition import SEES_EVERYTHING, load_edition
from povo.tasks.warehouse.ingest import ingest

EDITIONS = range(2002, 2027)
FIGURES = [CODE, "year", "population", "ibge_population"]


def reviewed(
    warehouse: Warehouse, data: Path, more: dict[str, Path | None]
) -> list[tuple[pl.DataFrame, int]]:
    """Each edition's releases, and how many warnings to check its review gives."""
    inputs = validate_inputs(ingest(warehouse, data, more))
    editions = (review_edition(load_edition(inputs, year)) for year in EDITIONS)
    return [(_releases(edition), _to_check(edition)) for edition in editions]


def _releases(edition: Edition) -> pl.DataFrame:
    return pl.concat([edition.official_estimates, edition.own_release])


def _to_check(edition: Edition) -> int:
    return edition.review.filter("to_check").n_unique(["file", "table"])


def main(data: Path) -> None:
    with scratch_warehouse() as warehouse, TemporaryDirectory() as scratch:
        everything = load_edition(ingest(warehouse, data), SEES_EVERYTHING)
        history = Path(scratch, "history.csv")
        releases = everything.official_estimates[CODE, "year", "population"]
        releases.write_csv(history)
        files = {*everything.official_estimates["file"], *everything.first_releases["file"]}
        alone = reviewed(warehouse, data, {})
        beside = reviewed(warehouse, data, {history.name: history})
        instead = reviewed(warehouse, data, {history.name: history, **dict.fromkeys(files)})
    print("| Edition | To check | With the table too | With the table instead | Same figures |")
    for year, *trials in zip(EDITIONS, alone, beside, instead, strict=True):
        (first, second, third), counts = zip(*trials, strict=True)
        is_same = first.equals(second) and first[FIGURES].equals(third[FIGURES])
        print(f"| {year} |", *(f"{count} |" for count in counts), f"{is_same} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
