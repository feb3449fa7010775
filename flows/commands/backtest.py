"""`povo backtest`."""

from typing import Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.server.runtime import run_flow
from povo.schemas.settings.backtest import BacktestSettings
from povo.schemas.text.language import Wording, spoken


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
        tbl_width_chars=100,
        float_precision=2,
        decimal_separator=Wording(spoken()).decimal_mark,
    ):
        for title, rows in result.summary.values():
            print(f"\n{title}\n{rows}".replace("null", "   –"))
    print("", TEXTS("warnings", count=len(result.notices)), sep="\n")
    for notice in result.notices:
        print(f"  - {notice}")
    print("", TEXTS("files", folder=result.folder), sep="\n")
