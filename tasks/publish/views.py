"""The warehouse's views over the published runs."""

import glob
from pathlib import Path

from duckdb import ConstantExpression

from povo.schemas.tables.run import RUN_TABLES
from povo.sql import loader
from povo.tasks.publish import TEXTS
from povo.tasks.warehouse.database import WAREHOUSE_FILE, Warehouse
from povo.tasks.warehouse.memory import once


def refresh_run_views(warehouse: Warehouse, latest: Path) -> None:
    """Give each published table a view over every run (`runs.x`) and the newest (`latest.x`).

    A view can only hold an absolute path, so in a copy of the folder it fails. Beside the
    original, where it cannot tell, it still shows only the runs that the two share.
    """
    connection, runs = warehouse.connection, latest.parent
    macros = {
        "home": str(warehouse.out / WAREHOUSE_FILE),
        "moved": str(TEXTS("stored.moved")),
        "out_pattern": f"{glob.escape(str(warehouse.out))}/",
        "latest_run": latest.name,
        "run_ids": sorted(run.name for run in runs.iterdir()),
    }
    views = loader.script("views/at_home") + "".join(
        loader.script("views/published").format(name=table.name) for table in RUN_TABLES
    )

    def create_views() -> None:
        connection.execute(views)

    connection.begin()
    for name, value in macros.items():
        # A definition takes no parameters, so DuckDB writes the value out.
        connection.execute(f"CREATE OR REPLACE MACRO main.{name}() AS {ConstantExpression(value)}")
    # A view keeps its columns, which for `runs` begin with those of the oldest run.
    oldest = min(runs.glob("*/brazil.parquet"))
    once(connection, "views", (views, oldest, [table.dtypes for table in RUN_TABLES]), create_views)
    connection.commit()
