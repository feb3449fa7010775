"""What a run shows in the Prefect UI. Names and values from users' files stay plain text."""

import re
from collections.abc import Iterable, Mapping, Sequence

import polars as pl

from povo.schemas.problems import Fault
from povo.schemas.text.language import Text, Wording, spoken
from povo.tasks.toolkit import TEXTS
from povo.tasks.toolkit.step import in_flow

MOST_ROWS = 500


def escaped(text: object) -> str:
    """`text` on one line, such that Markdown reads no image, tag, emphasis or cell into it."""
    return re.sub(r"([\\`*_\[\]<>|#~&!])", r"\\\1", " ".join(str(text).split()))


def show_markdown(key: str, title: Text, markdown: str) -> None:
    """Attach a page to the current run, if there is one. Pass users' text through `escaped`.

    `key` (lower case, digits and dashes) gathers the same artifact of every run into a history.
    """
    if in_flow():
        from prefect.artifacts import create_markdown_artifact

        create_markdown_artifact(markdown, key=key, description=escaped(title))


def show_list(key: str, title: Text, lines: Iterable[str | Text]) -> None:
    """Attach a bulleted list of plain text."""
    show_markdown(key, title, "\n".join(f"- {escaped(line)}" for line in lines))


def show_table(
    key: str, title: Text, frame: pl.DataFrame, headings: Mapping[str, Text] | None = None
) -> None:
    """Attach a table, or its first rows if it is long. A column with no heading shows its name."""
    alignment = ["--:" if dtype.is_numeric() else ":--" for dtype in frame.dtypes]
    rows = [
        [escaped((headings or {}).get(name, name)) for name in frame.columns],
        alignment,
        *(
            [_cell(name, value) for name, value in row.items()]
            for row in frame.head(MOST_ROWS).iter_rows(named=True)
        ),
    ]
    lines = [f"| {' | '.join(row)} |" for row in rows]
    if frame.height > MOST_ROWS:
        lines += ["", str(TEXTS("artifact.first_rows", shown=MOST_ROWS, count=frame.height))]
    show_markdown(key, title, "\n".join(lines))


def show_summary(key: str, lines: Iterable[str | Text]) -> None:
    show_list(key, TEXTS("artifact.summary"), lines)


def show_warnings(notices: Sequence[Text]) -> None:
    """Attach the run's warnings, or say that it had none."""
    show_list("warnings", TEXTS("artifact.warnings"), notices or [TEXTS("artifact.no_warnings")])


def show_faults(faults: Sequence[Fault]) -> None:
    """As a list: a table of them would be wider than the page."""
    lines = [fault.text for fault in faults[:MOST_ROWS]]
    if len(faults) > MOST_ROWS:
        lines.append(TEXTS("artifact.first_rows", shown=MOST_ROWS, count=len(faults)))
    show_list("faults", TEXTS("artifact.faults"), lines)


def _cell(column: str, value: object) -> str:
    if value is None:
        return ""
    is_label = re.search(r"code|year|edition", column, re.IGNORECASE)
    if isinstance(value, int) and not isinstance(value, bool) and not is_label:
        return Wording(spoken()).number(value)
    return Wording(spoken()).number(value, 2) if isinstance(value, float) else escaped(value)


def show_text(key: str, title: Text, lines: Iterable[str]) -> None:
    """Attach what a command prints. Its indents become nested lists, which fold at any width."""
    shown, indents = [], [0]
    for line in filter(str.strip, "\n".join(lines).splitlines()):
        indent = len(line) - len(line.lstrip())
        indents = [*(outer for outer in indents if outer < indent), indent]
        # Markdown would number or nest a line that starts like an item of a list.
        words = re.sub(r"^(\d*)([-+.)])(?= |$)", r"\1\\\2", escaped(line))
        shown.append(f"{'  ' * (len(indents) - 2)}- {words}" if indent else f"\n{words}\n")
    show_markdown(key, title, "\n".join(shown))
