"""Cut a national run's tables down to some states."""

import polars as pl

from povo.demography.geography import CODE, municipality_of, region_of, state_of
from povo.schemas.problems import UsageError
from povo.schemas.states import BRAZIL, STATE_CODES
from povo.schemas.tables import outputs
from povo.schemas.tables.table import Tables
from povo.tasks.publish import TEXTS
from povo.tasks.toolkit.lists import ufs


def of_states(tables: Tables, wanted: list[str]) -> Tables:
    """The national run's rows for some states. Brazil and their regions stay whole."""
    if not wanted:
        return tables
    codes = [STATE_CODES[uf] for uf in wanted]
    if absent := set(codes) - set(tables[outputs.STATES]["state_code"]):
        raise UsageError(TEXTS("absent_state", states=ufs(absent)))
    return {table: in_states(rows, codes) for table, rows in tables.items()}


def in_states(rows: pl.DataFrame, codes: list[int]) -> pl.DataFrame:
    """By the first kind of place that the rows have. Rows that have none all stay."""
    columns = rows.columns
    if "state_code" in columns:
        # A row with no state is about the whole run.
        return rows.filter(pl.col("state_code").is_in([BRAZIL, *codes]).fill_null(True))
    if CODE in columns:
        return rows.filter(state_of().is_in(codes))
    if "district_code" in columns:
        return rows.filter(state_of(municipality_of(pl.col("district_code"))).is_in(codes))
    if "from_code" in columns:
        return rows.filter(state_of("from_code").is_in(codes) | state_of("to_code").is_in(codes))
    if "region_code" in columns:
        return rows.filter(pl.col("region_code").is_in([region_of(code) for code in codes]))
    return rows
