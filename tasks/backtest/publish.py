"""Write a backtest's tables, and lay its scores out for people."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from povo.demography.scoring import SIZE_CLASSES
from povo.schemas import backtest
from povo.schemas.problems import Notice
from povo.schemas.sample import SAMPLE_MARKER
from povo.schemas.states import REGIONS
from povo.tasks.backtest.scores import Scores
from povo.tasks.toolkit.artifacts import show_table, show_warnings
from povo.tasks.toolkit.folders import publishing
from povo.tasks.toolkit.notices import notice
from povo.tasks.toolkit.parquet import write_tables
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.database import Warehouse

_HEADINGS = {
    "method": "Method",
    "places": "Places",
    "mean_error": "Mean",
    "median_error": "Median",
    "bias": "Bias",
    "weighted_error": "Weighted",
    "far_off": "Over 10",
    "wrong_bracket": "Wrong FPM",
    "coverage": "In band",
}


@dataclass(frozen=True)
class Backtest:
    """A published backtest."""

    folder: Path
    # Titled tables of scores, by a short key.
    summary: dict[str, tuple[str, pl.DataFrame]]
    notices: tuple[Notice, ...]


@step("Publish the backtest")
def publish_backtest(warehouse: Warehouse, scores: Scores) -> Backtest:
    """Replace the target's folder in one step."""
    folder = warehouse.out / "backtest" / str(scores.target)
    with publishing(warehouse.out, folder) as draft:
        write_tables(draft, scores.tables)
        if scores.is_sample:
            (draft / SAMPLE_MARKER).write_text(notice("sample").en + "\n", "utf-8")
    summary = _summary(scores)
    for key, (title, rows) in summary.items():
        show_table(f"backtest-{key}", title, rows)
    show_warnings(scores.notices)
    return Backtest(folder, summary, scores.notices)


def _summary(scores: Scores) -> dict[str, tuple[str, pl.DataFrame]]:
    """The titled tables that have rows, with the best method first."""
    municipal = scores.tables[backtest.BACKTEST_SCORES]
    overall = municipal.filter(grouping="all").sort("mean_error", "method")

    def by_group(score: str, groups: list[str]) -> pl.DataFrame:
        rows = municipal.filter(pl.col("group").is_in(groups)).drop_nulls(score)
        methods = overall.drop_nulls(score)["method"]
        wide = rows.pivot("method", on_columns=methods, index="group", values=score)
        return wide.sort(pl.col("group").cast(pl.Enum(groups))).rename({"group": "Group"})

    def ranked(rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.sort("mean_error", "method").drop("grouping", "group", strict=False)
        return rows.rename(_HEADINGS, strict=False)

    sizes = list(SIZE_CLASSES.values())
    tables = {
        "municipalities": (
            f"Municipalities against the {scores.target} census (%)",
            ranked(overall),
        ),
        "groups": (
            "Mean error by region and size (%)",
            by_group("mean_error", [*REGIONS.values(), *sizes]),
        ),
        "bands": ("Counts inside the 80% band, by size (%)", by_group("coverage", sizes)),
        "urban-rural": (
            "Urban share (percentage points)",
            ranked(scores.tables[backtest.URBAN_RURAL_SCORES]),
        ),
        "districts": (
            "Districts, given their municipality (%)",
            ranked(scores.tables[backtest.DISTRICT_SCORES]),
        ),
        "weights": (
            "Weights of the indicator method",
            scores.tables[backtest.INDICATOR_WEIGHTS].rename(str.capitalize),
        ),
    }
    return {key: table for key, table in tables.items() if not table[1].is_empty()}
