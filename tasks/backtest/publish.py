"""Write a backtest's tables, and lay its scores out for people."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import polars as pl

from povo.demography.municipal.methods.indicators.terms import term_name
from povo.demography.scoring import SIZE_GROUPS
from povo.schemas.states import REGIONS
from povo.schemas.tables import backtest
from povo.schemas.text.language import Text, verbatim
from povo.tasks.backtest import TEXTS
from povo.tasks.backtest.scores import Scores
from povo.tasks.sample.write import mark_as_sample
from povo.tasks.toolkit.artifacts import show_table, show_warnings
from povo.tasks.toolkit.folders import publishing
from povo.tasks.toolkit.links import show_links
from povo.tasks.toolkit.parquet import write_tables
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.database import Warehouse


@dataclass(frozen=True)
class Backtest:
    """A published backtest."""

    folder: Path
    # Titled tables of scores, by a short key.
    summary: dict[str, tuple[str, pl.DataFrame]]
    notices: tuple[Text, ...]


@step(TEXTS("step.publish"))
def publish_backtest(warehouse: Warehouse, scores: Scores) -> Backtest:
    """Replace the target's folder in one step."""
    folder = warehouse.out / "backtest" / str(scores.target)
    with publishing(warehouse.out, folder) as draft:
        write_tables(draft, scores.tables)
        if scores.is_sample:
            mark_as_sample(draft)
    summary = _summary(scores)
    for key, (title, rows) in summary.items():
        show_table(f"backtest-{key}", verbatim(title), rows)
    show_warnings(scores.notices)
    show_links(folder)
    return Backtest(folder, summary, scores.notices)


def _summary(scores: Scores) -> dict[str, tuple[str, pl.DataFrame]]:
    """The titled tables that have rows, with the best method first, in the language spoken."""
    municipal = scores.tables[backtest.BACKTEST_SCORES]
    overall = municipal.filter(grouping="all").sort("mean_error", "method")
    sizes = _size_labels()

    def by_group(score: str, groups: list[str]) -> pl.DataFrame:
        rows = municipal.filter(pl.col("group").is_in(groups)).drop_nulls(score)
        methods = overall.drop_nulls(score)["method"]
        wide = rows.pivot("method", on_columns=methods, index="group", values=score)
        wide = wide.sort(pl.col("group").cast(pl.Enum(groups)))
        return wide.with_columns(pl.col("group").replace(sizes))

    def ranked(rows: pl.DataFrame) -> pl.DataFrame:
        return rows.sort("mean_error", "method").drop("grouping", "group", strict=False)

    weights = scores.tables[backtest.INDICATOR_WEIGHTS]
    terms = [str(term_name(term)) for term in weights["term"]]
    tables = {
        "municipalities": ranked(overall),
        "groups": by_group("mean_error", [*REGIONS.values(), *sizes]),
        "bands": by_group("coverage", list(sizes)),
        "urban-rural": ranked(scores.tables[backtest.URBAN_RURAL_SCORES]),
        "districts": ranked(scores.tables[backtest.DISTRICT_SCORES]),
        "ages": scores.tables[backtest.AGE_SCORES],
        "weights": weights.with_columns(term=pl.Series(terms, dtype=pl.String)),
    }
    headings = {name: str(heading) for name, heading in TEXTS.section("heading").items()}
    return {
        key: (str(TEXTS(f"title.{key}", target=scores.target)), rows.rename(headings, strict=False))
        for key, rows in tables.items()
        if not rows.is_empty()
    }


def _size_labels() -> dict[str, str]:
    """Each size group as the table `scores` names it, and in the language spoken."""
    _, *bounds = SIZE_GROUPS
    labels = [
        TEXTS("size.smallest", below=bounds[0]),
        *(TEXTS("size.between", least=least, most=above - 1) for least, above in pairwise(bounds)),
        TEXTS("size.largest", least=bounds[-1]),
    ]
    return dict(zip(SIZE_GROUPS.values(), map(str, labels), strict=True))
