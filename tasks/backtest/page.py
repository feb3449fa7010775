"""`backtest.html`: which method to trust, and how far."""

from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import polars as pl

from povo.schemas.tables import backtest
from povo.schemas.text.language import Wording
from povo.tasks.backtest import summary
from povo.tasks.backtest.scores import Scores
from povo.tasks.toolkit.pages import render_page

_SHOWN = ("method", "places", "mean_error", "median_error", "far_off", "coverage")


@dataclass(frozen=True)
class Advice:
    """For the municipalities of one region and size."""

    sentence: str
    table: summary.ScoreTable | None


def backtest_page(scores: Scores, say: Wording) -> str:
    cells = scores.tables[backtest.REGION_AND_SIZE_SCORES]
    overall = summary.ranked(scores.tables[backtest.BACKTEST_SCORES].filter(grouping="all"))
    regions = cells["region"].unique().sort().to_list()
    sizes = {k: v for k, v in summary.size_labels(say).items() if k in cells["size"]}
    return render_page(
        Path(__file__).with_name("backtest.html"),
        say,
        scores=scores,
        best=overall.row(0, named=True),
        regions=regions,
        sizes=sizes,
        advice={(r, size): _advice(scores, say, r, size) for r in regions for size in sizes},
        tables=summary.score_tables(scores, say),
        methods=summary.about_methods(scores, say),
        hindsight=summary.hindsight(scores, say),
        version=version("povo"),
    )


def _advice(scores: Scores, say: Wording, region: str, size: str) -> Advice:
    """The best method there, or the best for that size anywhere if the region has too few."""
    cells = scores.tables[backtest.REGION_AND_SIZE_SCORES]
    here = summary.ranked(cells.filter(region=region, size=size))
    anywhere = summary.ranked(scores.tables[backtest.BACKTEST_SCORES].filter(group=size))
    is_enough = here.select(pl.col("places").first() >= summary.FEWEST_PLACES).item()
    best = (here if is_enough else anywhere).row(0, named=True)
    key = "page.trust" if is_enough else "page.trust_by_size"
    title = say("page.cell", region=region, size=summary.size_labels(say)[size])
    table = summary.ScoreTable(title, summary.headed(here.select(_SHOWN), say), [])
    return Advice(say(key, **best), None if here.is_empty() else table)
