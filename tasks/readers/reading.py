"""What goes into a reader, and what comes out."""

from dataclasses import KW_ONLY, dataclass

import polars as pl

from povo.schemas.language import Text
from povo.schemas.problems import DataError, Fault
from povo.schemas.table import Table
from povo.tasks.readers import TEXTS

HEADER_DEPTH = 60
_HEADER_CELLS = 60_000


@dataclass(frozen=True)
class Sheet:
    """A grid of cells from a CSV or Parquet file, or from one sheet of a workbook."""

    file: str
    name: str | None
    # Trimmed text, null where empty, in columns "0", "1", ... The first is the user's cell A1.
    cells: pl.DataFrame

    def top(self) -> list[tuple[str | None, ...]]:
        """The first rows, among which any header is. Of a very wide sheet, fewer."""
        return self.cells.head(min(HEADER_DEPTH, _HEADER_CELLS // self.cells.width)).rows()

    def refusal(self, fault: Fault, row: int | None = None, value: str | None = None) -> DataError:
        return DataError(fault.at(self.file, self.name, row=row, value=value))

    def below(self, index: int) -> pl.DataFrame:
        """The cells from row `index` (from 0) down, and `row`: each row's number (from 1)."""
        return self.cells.with_columns(row=pl.int_range(1, pl.len() + 1)).slice(index)


@dataclass(frozen=True)
class Reading:
    """One table found in a file."""

    table: Table
    # The table's columns, and `row`: the row's number as the user sees it.
    rows: pl.DataFrame
    # What the file is, as in "IBGE's official estimates".
    description: Text
    _: KW_ONLY
    sheet: str | None = None
    # A plain table is the operator's own, and beats a published file where they disagree.
    own: bool = False
    # The file's name gave a fact (a year, a revision), so a renamed copy must be read again.
    used_file_name: bool = False
    notices: tuple[Text, ...] = ()
    # What faults call the file.
    file: str | None = None


def table_name(table: Table) -> Text:
    """An input table's name in words."""
    return TEXTS(f"table.{table.name}")
