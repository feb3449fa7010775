"""Write a backtest's tables and its page, and show its scores in the UI."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from povo.schemas.text.language import Text, spoken, verbatim
from povo.tasks.backtest import TEXTS, summary
from povo.tasks.backtest.page import backtest_page
from povo.tasks.backtest.scores import Scores
from povo.tasks.sample.write import mark_as_sample
from povo.tasks.toolkit.artifacts import show_list, show_table, show_warnings
from povo.tasks.toolkit.folders import publishing
from povo.tasks.toolkit.links import show_links
from povo.tasks.toolkit.parquet import write_tables
from povo.tasks.toolkit.step import step
from povo.tasks.warehouse.database import Warehouse


@dataclass(frozen=True, kw_only=True)
class Backtest:
    """A published backtest."""

    folder: Path
    # Titled tables of scores, by a short key.
    summary: dict[str, tuple[str, pl.DataFrame]]
    notices: tuple[Text, ...]
    # What is said under a table, by its key.
    notes: dict[str, list[str]]
    # What each method is, and what was chosen with the target in view, under their titles.
    lists: dict[str, list[str]]


@step(TEXTS("step.publish"))
def publish_backtest(warehouse: Warehouse, scores: Scores) -> Backtest:
    """Replace the target's folder in one step."""
    folder = warehouse.out / "backtest" / str(scores.target)
    say = TEXTS.wording(spoken())
    with publishing(warehouse.out, folder) as draft:
        (draft / "backtest.html").write_text(backtest_page(scores, say), encoding="utf-8")
        write_tables(draft, scores.tables)
        if scores.is_sample:
            mark_as_sample(draft)
    tables = summary.score_tables(scores, say)
    for key, table in tables.items():
        show_table(f"backtest-{key}", verbatim(table.title), table.rows)
    methods = summary.about_methods(scores, say)
    lists = {
        "methods": [f"{name}: {about}" for name, about in methods.items()],
        "hindsight": summary.hindsight(scores, say),
    }
    for key, lines in lists.items():
        show_list(f"backtest-{key}", TEXTS(f"section.{key}"), lines)
    show_warnings(scores.notices)
    show_links(folder)
    return Backtest(
        folder=folder,
        summary={key: (table.title, table.rows) for key, table in tables.items()},
        notices=scores.notices,
        notes={key: table.notes for key, table in tables.items()},
        lists={say(f"section.{key}"): lines for key, lines in lists.items()},
    )
