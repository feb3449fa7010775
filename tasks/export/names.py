"""Put names beside a table's codes."""

import polars as pl

from povo.demography.geography import AREA_NAMES, CODE, UFS, short_code, state_of
from povo.schemas.states import REGIONS
from povo.schemas.tables import outputs
from povo.tasks.publish.stored_run import StoredRun


def named(rows: pl.DataFrame, run: StoredRun) -> pl.DataFrame:
    """With each place's name, state and six-digit code beside its own."""
    first = list(rows.columns[:1])
    if CODE in rows:
        if "municipality_name" not in rows:
            names = run.read(outputs.MUNICIPALITIES)[CODE, "municipality_name"].unique()
            rows = rows.join(names, CODE, "left", validate="m:1", maintain_order="left")
        rows = rows.with_columns(
            pl.coalesce("^state_code$", state_of()).alias("state_code"),
            datasus_code=short_code(pl.col(CODE)),
        )
        first += ["district_name", CODE, "datasus_code", "municipality_name", "state_code"]
    if "state_code" in rows:
        rows = rows.with_columns(
            uf=pl.col("state_code").replace_strict(UFS, return_dtype=pl.String)
        )
        first.append("uf")
    if first[0] in ("state_code", "region_code") and CODE not in rows:
        level = first[0].removesuffix("_code")
        known = REGIONS if level == "region" else AREA_NAMES
        rows = rows.with_columns(
            pl.col(first[0]).replace_strict(known, return_dtype=pl.String).alias(f"{level}_name")
        )
        first.append(f"{level}_name")
    first = [name for name in dict.fromkeys(first) if name in rows]
    return rows.select(*first, pl.exclude(first))
