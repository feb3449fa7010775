"""Plant slips in a real folder, one at a time, and count those that the review stops or names.

python -m benchmarks.slips DATA [EDITION] [SEED]

Each slip is written to a file and read as a run reads it. One that is not stopped is estimated,
to see how far it moves a published figure from what the right table gives.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from benchmarks.planting import ANY_TABLE, Kind, Rng, Slip, kinds
from povo.demography.geography import CODE, state_of, uf
from povo.schemas.edition import Edition
from povo.schemas.problems import DataError
from povo.schemas.settings.run import RunSettings
from povo.schemas.settings.study_file import Census, Figure, StudyFile
from povo.schemas.text.language import Text
from povo.tasks.estimate.ages import share_out_ages
from povo.tasks.estimate.bases import adjust_censuses
from povo.tasks.estimate.censuses import restate_censuses
from povo.tasks.estimate.municipalities import estimate_municipalities
from povo.tasks.estimate.states.totals import project_states
from povo.tasks.estimate.urban_rural import split_urban_rural
from povo.tasks.review.step import review_edition
from povo.tasks.study.analysis import study_place
from povo.tasks.study.place import place_in_file
from povo.tasks.study.request import Request
from povo.tasks.study.review import review_place
from povo.tasks.warehouse.database import Warehouse, scratch_warehouse
from povo.tasks.warehouse.edition import load_edition
from povo.tasks.warehouse.ingest import ingest

# The latest name, so that its rows win over the folder's own plain tables.
PLANTED = "zz_planted.csv"
LARGE, NOTICEABLE = 0.25, 0.05
# An age group of fewer people moves by a large part with one of them.
SMALLEST_FIGURE = 100
STUDIES = 21


@dataclass(frozen=True)
class Outcome:
    kind: str
    slip: str
    # `stopped`; `first`, in the first warning to check; `named`, in any warning; or `silent`.
    said: str
    # The largest change in a published figure, as a fraction. Null if it was stopped.
    moved: float | None


def said_of(notices: tuple[Text, ...], words: list[str]) -> str:
    def names(notice: Text) -> bool:
        return any(word in notice.en for word in words)

    first = next((notice for notice in notices if not notice.routine), None)
    return "first" if first and names(first) else "named" if any(map(names, notices)) else "silent"


def largest_move(figures: pl.DataFrame, right: pl.DataFrame) -> float:
    key = [name for name in right.columns if name != "figure"]
    both = figures.join(right.filter(pl.col("figure") >= SMALLEST_FIGURE), key)
    return both.select((pl.col("figure") / pl.col("figure_right") - 1).abs().max()).item()


def planted(rows: pl.DataFrame, column: str, slip: Slip, rng: Rng) -> pl.DataFrame:
    """At a random row, and again until it changes something."""
    while (slipped := slip(rows, column, int(rng.integers(rows.height)), rng)).equals(rows):
        pass
    return slipped


class Bench:
    """One filled warehouse, in which each slip takes its turn."""

    def __init__(self, warehouse: Warehouse, data: Path, edition: int, scratch: Path) -> None:
        self.warehouse, self.data, self.year = warehouse, data, edition
        self.path = scratch / PLANTED

    def load(self, more: dict[str, Path | None], settings: RunSettings | None) -> Edition:
        """The checks across tables are left out, which can only stop more."""
        ingested = ingest(self.warehouse, self.data, more, self.year)
        if ingested.faults:
            raise DataError(ingested.faults)
        return load_edition(ingested, self.year, settings)

    def with_table(self, kind: Kind, rows: pl.DataFrame, settings: RunSettings) -> Edition:
        self.path.write_text(kind.write(rows), encoding="utf-8")
        return self.load({PLANTED: self.path, **dict.fromkeys(kind.replaces)}, settings)

    def outcomes(self, kind: Kind, rng: Rng) -> Iterator[Outcome]:
        settings = RunSettings.model_validate({"edition": self.year, **kind.settings})
        whole = (
            self.load({}, settings) if kind.is_patch else self.with_table(kind, kind.rows, settings)
        )
        right = published(review_edition(whole, settings), settings, kind)
        for slip in islice(cycle(kind.slips), kind.count):
            rows = planted(kind.rows, kind.column, slip, rng)
            changed = rows.join(kind.rows, rows.columns, "anti")
            rows = rows.join(changed, [CODE, "year"], "semi") if kind.is_patch else rows
            if settings.ages != "none":
                states = [uf(code) for code in state_of(changed[CODE]).unique()]
                settings = settings.model_copy(update={"state": states})
            try:
                loaded = self.with_table(kind, rows, settings)
                edition = review_edition(loaded, settings)
                moved = largest_move(published(edition, settings, kind), right)
            except DataError:
                yield Outcome(kind.name, slip.__name__, "stopped", None)
                continue
            of_review = tuple(notice for notice in edition.notices if notice not in loaded.notices)
            yield Outcome(kind.name, slip.__name__, said_of(of_review, _places(changed)), moved)


def _places(rows: pl.DataFrame) -> list[str]:
    """How a warning would name them."""
    if "state_code" in rows:
        return [f"{uf(code)} {verb}" for code in rows["state_code"] for verb in ("has", "have")]
    return [f"({code})" for code in rows.select(pl.col("^.*_code$")).to_numpy().ravel()]


def published(edition: Edition, settings: RunSettings, kind: Kind) -> pl.DataFrame:
    """Each `figure` of the edition's year that such a table bears on most, with its key."""
    censuses = restate_censuses(edition)
    states = project_states(edition, censuses, settings)
    if kind.column == "fertility_rate":
        return states.components.filter(year=edition.year).select("state_code", figure="births")
    bases = adjust_censuses(edition, censuses, states, settings.adjustment)
    estimates = estimate_municipalities(edition, bases, settings.method)
    rows = estimates.populations
    if settings.ages != "none":
        split = split_urban_rural(edition, estimates, settings)
        rows = share_out_ages(edition, estimates, states, split, settings).municipalities
    return rows.filter(year=edition.year).select(CODE, pl.col("^(sex|age)$"), figure="population")


def study_outcomes(edition: Edition, rng: Rng) -> Iterator[Outcome]:
    """Study files of a real place's last three censuses and its newest estimate."""
    counts = edition.census_counts.filter(pl.col("year").rank("dense", descending=True) <= 3)
    counts = counts.sort("boundary_year").unique([CODE, "year"], keep="last").sort(CODE, "year")
    codes = counts.filter(pl.len().over(CODE) == 3)[CODE].unique().sort()
    for slip in islice(cycle(ANY_TABLE), STUDIES):
        code = int(rng.choice(codes.to_numpy()))
        right = counts.filter(pl.col(CODE) == code).select("year", "population")
        estimate = edition.official_estimates.filter(pl.col(CODE) == code)[-1]
        newest = Figure(year=estimate["year"][0], population=estimate["population"][0])
        try:
            figures, doubts = _studied(planted(right, "population", slip, rng), newest, True)
        except DataError:
            yield Outcome("A study's censuses", slip.__name__, "stopped", None)
            continue
        moved = largest_move(figures, _studied(right, newest, False)[0])
        yield Outcome("A study's censuses", slip.__name__, said_of(doubts, ["Vila"]), moved)


def _studied(
    censuses: pl.DataFrame, estimate: Figure, reviewed: bool
) -> tuple[pl.DataFrame, tuple[Text, ...]]:
    given = [Census(**row) for row in censuses.iter_rows(named=True)]
    request = Request(StudyFile(place="Vila", censuses=given, estimate=estimate), estimate.year, {})
    place = place_in_file(request)
    place = review_place(request, place) if reviewed else place
    return study_place(request, place).milestones.select("year", figure="design"), place.doubts


def table(outcomes: pl.DataFrame) -> str:
    said, moved = pl.col("said"), pl.col("moved")
    is_large, is_noticeable = moved > LARGE, moved > NOTICEABLE
    counts = {
        "Planted": pl.len(),
        "Stopped": (said == "stopped").sum(),
        "Ran, and moved over 25%": is_large.sum(),
        "of which said first": (is_large & (said == "first")).sum(),
        "Ran, and moved over 5%": is_noticeable.sum(),
        "of which named": (is_noticeable & (said != "silent")).sum(),
        "Moved less": (~is_noticeable).sum(),
        "of which also named": (~is_noticeable & (said != "silent")).sum(),
    }
    by_kind = outcomes.group_by("kind", maintain_order=True).agg(**counts)
    rows = by_kind.vstack(outcomes.select(kind=pl.lit("All"), **counts)).rows()
    lines = [("Table", *counts), ("---", *["--:"] * len(counts)), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def main(data: Path, year: int = 2026, seed: int = 1) -> None:
    rng, outcomes = np.random.default_rng(seed), []
    with scratch_warehouse() as warehouse, TemporaryDirectory() as scratch:
        bench = Bench(warehouse, data, year, Path(scratch))
        edition = bench.load({}, None)
        # A generator each, so that no kind's slips depend on another's.
        trials = [study_outcomes(edition, rng.spawn(1)[0])]
        trials += [bench.outcomes(kind, rng.spawn(1)[0]) for kind in kinds(edition, rng)]
        for outcome in (outcome for trial in trials for outcome in trial):
            print(outcome, file=sys.stderr, flush=True)
            outcomes.append(outcome)
    print(table(pl.DataFrame(outcomes)))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
