"""What a run shows in the Prefect UI. Names and values from users' files stay plain text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict

import polars as pl
from prefect.artifacts import create_markdown_artifact
from prefect.context import FlowRunContext

from povo.schemas.problems import Fault, Notice

MOST_ROWS = 500


def escaped(text: object) -> str:
    """`text` on one line, such that Markdown reads no image, tag, emphasis or cell into it."""
    return re.sub(r"([\\`*_\[\]<>|#~&!])", r"\\\1", " ".join(str(text).split()))


def show_markdown(key: str, title: str, markdown: str) -> None:
    """Attach a page to the current run, if there is one. Pass users' text through `escaped`.

    `key` (lower case, digits and dashes) gathers the same artifact of every run into a history.
    """
    if FlowRunContext.get():
        create_markdown_artifact(markdown, key=key, description=escaped(title))


def show_list(key: str, title: str, lines: Iterable[str]) -> None:
    """Attach a bulleted list of plain text."""
    show_markdown(key, title, "\n".join(f"- {escaped(line)}" for line in lines))


def show_table(key: str, title: str, frame: pl.DataFrame) -> None:
    """Attach a table, or its first rows if it is long. Column names are the headings."""
    alignment = ["--:" if dtype.is_numeric() else ":--" for dtype in frame.dtypes]
    rows = [
        [escaped(name) for name in frame.columns],
        alignment,
        *(
            [_cell(name, value) for name, value in row.items()]
            for row in frame.head(MOST_ROWS).iter_rows(named=True)
        ),
    ]
    lines = [f"| {' | '.join(row)} |" for row in rows]
    if frame.height > MOST_ROWS:
        lines.append(f"\nThe first {MOST_ROWS} of {frame.height:,} rows.")
    show_markdown(key, title, "\n".join(lines))


def show_warnings(notices: Sequence[Notice]) -> None:
    """Attach the run's warnings, or say that it had none."""
    show_list("warnings", "Warnings", [notice.en for notice in notices] or ["No warnings."])


def show_faults(faults: Sequence[Fault]) -> None:
    """Attach the rows at fault."""
    columns = ("file", "sheet", "row", "column", "value", "cause", "fix")
    records = [asdict(fault) for fault in faults]
    table = {name: ["" if r[name] is None else str(r[name]) for r in records] for name in columns}
    show_table("faults", "The rows at fault", pl.DataFrame(table))


def _cell(column: str, value: object) -> str:
    if value is None:
        return ""
    is_label = re.search(r"code|year|edition", column, re.IGNORECASE)
    if isinstance(value, int) and not isinstance(value, bool) and not is_label:
        return f"{value:,}"
    return f"{value:,.2f}" if isinstance(value, float) else escaped(value)
