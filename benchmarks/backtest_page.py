"""A published backtest's scores as a Markdown table and a chart, for the accuracy page."""

from pathlib import Path

import altair as alt
import polars as pl

from povo.demography.scoring import SIZE_GROUPS
from povo.tasks.toolkit.charts import BLUE, MUTED, RED, RULE

_CHARTED = {"constant-share": MUTED, "official": RED, "indicators": BLUE}


def score_table(folder: Path) -> str:
    """Every method's overall scores, best first. `folder` is `OUT/backtest/<target>`."""
    lines = [
        "| Method | Mean | Median | Bias | Weighted | Off by over 10% | Wrong FPM bracket "
        "| In the 80% band |",
        "|---|--:|--:|--:|--:|--:|--:|--:|",
    ]
    for row in _scores(folder, "all").sort("mean_error").iter_rows(named=True):
        held = "–" if row["coverage"] is None else f"{row['coverage']:.1f}%"
        lines.append(
            "| `{method}` | {mean_error:.2f}% | {median_error:.2f}% | {bias:+.2f}% "
            "| {weighted_error:.2f}% | {far_off:.1f}% | {wrong_bracket:,} ".format(**row)
            + f"| {held} |"
        )
    return "\n".join(lines)


def write_chart(folder: Path, path: Path) -> None:
    """The mean error by size of municipality, as an SVG or PNG file."""
    rows = _scores(folder, "size").filter(pl.col("method").is_in(list(_CHARTED)))
    colours = alt.Scale(domain=list(_CHARTED), range=list(_CHARTED.values()))
    chart = (
        alt.Chart(rows, title=f"Mean error against the {folder.name} census", width=520, height=300)
        .mark_bar()
        .encode(
            alt.X("mean_error:Q", title="Percent of the count"),
            alt.Y("group:N", title="People at the census before", sort=[*SIZE_GROUPS.values()]),
            alt.YOffset("method:N", sort=list(_CHARTED)),
            alt.Color("method:N", scale=colours, legend=alt.Legend(title=None, orient="bottom")),
        )
        .configure_axis(gridColor=RULE, labelFontSize=12, titleFontWeight="normal")
        .configure_view(stroke=None)
    )
    chart.save(path)


def _scores(folder: Path, grouping: str) -> pl.DataFrame:
    return pl.read_parquet(folder / "scores.parquet").filter(grouping=grouping)
