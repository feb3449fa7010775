"""The sources that `sources.toml` lists."""

import tomllib
from datetime import date
from fnmatch import fnmatchcase
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from povo.schemas.tables.table import Table
from povo.schemas.text.language import Text
from povo.tasks.download import TEXTS
from povo.tasks.warehouse.sources import INPUT_TABLES

# The download writes nowhere else, so it cannot touch an operator's own tables.
SUBFOLDER = "ibge"


class Query(BaseModel):
    """A table of SIDRA's. Variable 93 is resident people; level 6 municipalities, 10 districts."""

    model_config = ConfigDict(extra="forbid")

    number: int
    variable: int = 93
    level: int = 6
    categories: dict[int, list[int]] = {}


class Source(BaseModel):
    """A `query`, an indicator of `cidades`, a folder with `names`, or else the file at `path`."""

    model_config = ConfigDict(extra="forbid")

    key: str
    # The input table that it must hold.
    table: str
    # Without it there is no estimate, or other totals. The rest enrich the estimate.
    needed: bool = False
    # It will not change, so a copy that is held is not asked for again.
    closed: bool = False
    publisher: str = "sidra"
    path: str = ""
    query: Query | None = None
    # The number of an indicator of IBGE Cidades. Municipalities' codes go after its `path`.
    cidades: int | None = None
    # Shell patterns for the names in the folder's listing, without their extensions.
    names: tuple[str, ...] = ()
    # Names are unpredictable, so the folder's other spreadsheets are tried as well.
    try_others: bool = False
    # What `{year}` stands for: these `years`, one in `every` from `since`, or each folder from it.
    years: tuple[int, ...] = ()
    since: int = 0
    every: int = 0
    # What tells its rows from others of that table: a column's values, or with none, any value.
    marks: dict[str, list[int | str]] = {}
    # The file's name, or with `names` its folder's.
    saved_as: str

    @property
    def title(self) -> Text:
        return TEXTS(f"source.{self.key}")

    @property
    def holds(self) -> Table:
        return next(table for table in INPUT_TABLES if table.name == self.table)

    def known_years(self) -> list[int | None]:
        """No edition uses its own year's indicators, so this year's are not asked for."""
        periodic = range(self.since, date.today().year, self.every) if self.every else ()
        return [*self.years, *periodic] or [None]

    def expects(self, name: str) -> bool:
        """Whether a file in its folder has one of its `names`."""
        return any(fnmatchcase(name.lower(), known.lower()) for known in self.names or ["*"])

    def local(self, year: object) -> str:
        return f"{SUBFOLDER}/{self.saved_as.format(year=year)}"


def sources() -> list[Source]:
    entries = tomllib.loads(Path(__file__).with_name("sources.toml").read_text(encoding="utf-8"))
    return [Source(key=key, **entry) for key, entry in entries.items()]
