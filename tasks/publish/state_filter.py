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
    filters = {
        # A row with no state is about the whole run.
        "state_code": pl.col("state_code").is_in([BRAZIL, *codes]).fill_null(True),
        CODE: state_of().is_in(codes),
        "district_code": state_of(municipality_of(pl.col("district_code"))).is_in(codes),
        "from_code": state_of("from_code").is_in(codes) | state_of("to_code").is_in(codes),
        "region_code": pl.col("region_code").is_in([region_of(code) for code in codes]),
    }
    return {
        table: rows.filter(next((filters[name] for name in filters if name in rows.columns), True))
        for table, rows in tables.items()
    }
