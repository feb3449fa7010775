"""`povo backtest`."""

import textwrap
from typing import Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.server.runtime import run_flow
from povo.schemas.settings.backtest import BacktestSettings
from povo.schemas.text.language import Wording, spoken

_WIDTH = 110


def backtest(*, settings: Annotated[BacktestSettings | None, Parameter(name="*")] = None) -> None:
    """Estimate a census from what was known before it, and score every method."""
    import polars as pl

    result = run_flow("povo.flows.backtest:backtest_census", settings or BacktestSettings())
    with pl.Config(
        tbl_formatting="NOTHING",
        tbl_hide_column_data_types=True,
        tbl_hide_dataframe_shape=True,
        tbl_cell_numeric_alignment="RIGHT",
        tbl_rows=-1,
        tbl_cols=-1,
        tbl_width_chars=_WIDTH,
        float_precision=2,
        decimal_separator=Wording(spoken()).decimal_mark,
    ):
        for key, (title, rows) in result.summary.items():
            print(f"\n{title}\n{rows}".replace("null", "   –"))
            for note in result.notes[key]:
                print(textwrap.fill(note, _WIDTH, initial_indent=" ", subsequent_indent=" "))
    for title, lines in result.lists.items():
        print(f"\n{title}")
        for line in lines:
            print(textwrap.fill(line, _WIDTH, initial_indent="  - ", subsequent_indent="    "))
    print("", TEXTS("warnings", count=len(result.notices)), sep="\n")
    for notice in result.notices:
        print(f"  - {notice}")
    print("", result.folder / "backtest.html", TEXTS("files", folder=result.folder), sep="\n")
