"""The warehouse's views over the published runs."""

import glob
from pathlib import Path

from duckdb import CaseExpression, ColumnExpression, ConstantExpression, FunctionExpression

from povo.tasks.publish import TEXTS
from povo.tasks.warehouse.database import WAREHOUSE_FILE, Warehouse


def refresh_run_views(warehouse: Warehouse, latest: Path) -> None:
    """Give each published table a view over every run (`runs.x`) and the newest (`latest.x`).

    A view can only hold an absolute path, so in a copy of the folder it fails. Beside the
    original, where it cannot tell, it still shows only the runs that the two share.
    """
    connection, runs = warehouse.connection, latest.parent
    moved = FunctionExpression("error", ConstantExpression(str(TEXTS("stored.moved"))))
    at_home = ColumnExpression("path") == ConstantExpression(str(warehouse.out / WAREHOUSE_FILE))
    guard = (
        connection.sql("FROM duckdb_databases()")
        .aggregate([FunctionExpression("bool_or", at_home).alias("at_home")])
        .filter(
            CaseExpression(ColumnExpression("at_home"), ConstantExpression(True)).otherwise(moved)
        )
        .set_alias("guard")
    )
    known = ColumnExpression("run_id").isin(*(ConstantExpression(r.name) for r in runs.iterdir()))
    for name in sorted({path.stem for path in runs.glob("*/*.parquet")}):
        pattern = f"{glob.escape(str(runs))}/*/{name}.parquet"
        rows = connection.read_parquet(pattern, filename=True, union_by_name=True)
        rows = rows.project("parse_path(filename)[-2] AS run_id, * EXCLUDE (filename)")
        views = {"runs": rows.filter(known)}
        if (file := latest / f"{name}.parquet").exists():
            views["latest"] = connection.read_parquet(glob.escape(str(file)))
        for schema, view in views.items():
            connection.execute("SET schema = ?", [schema])
            view.cross(guard).project("* EXCLUDE (at_home)").create_view(name)
    connection.execute("RESET schema")
