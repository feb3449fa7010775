"""What goes into a reader, and what comes out."""

import re
from collections.abc import Callable, Collection
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import takewhile
from pathlib import PurePosixPath

import polars as pl

from povo.schemas.problems import DataError, Fault
from povo.schemas.settings.sidecar import SIDECAR_SUFFIX, Sidecar
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import as_text, fold, without_days, years_in

HEADER_DEPTH = 60
_HEADER_CELLS = 60_000
_FIGURE = re.compile(r"\d{5,}(?:\.0)?")


@dataclass(frozen=True)
class Sheet:
    """A grid of cells from a CSV or Parquet file, or from one sheet of a workbook."""

    file: str
    name: str | None
    # Trimmed text, null where empty, in columns "0", "1", ... The first is the user's cell A1.
    grid: pl.DataFrame
    sidecar: Sidecar = field(default_factory=Sidecar)
    _: KW_ONLY
    # A Parquet file's first row, which its grid lacks so that the columns can keep their types.
    headings: tuple[str | None, ...] | None = None

    @cached_property
    def cells(self) -> pl.DataFrame:
        """Every cell as text."""
        return self.head(self.grid.height + 1)

    @property
    def width(self) -> int:
        return self.grid.width

    def head(self, count: int) -> pl.DataFrame:
        """The first rows, as text."""
        if self.headings is None:
            return self.grid.head(count)
        columns = zip(self.headings, self.grid.head(count), strict=True)
        return pl.DataFrame(
            [pl.Series(c.name, [text], pl.String).append(as_text(c)) for text, c in columns]
        ).head(count)

    @property
    def sidecar_name(self) -> str:
        """What its sidecar is called. That of a file in a zip is the zip's."""
        return PurePosixPath(re.sub(r"(?i)(?<=\.zip)/.*", "", self.file)).name + SIDECAR_SUFFIX

    @property
    def file_name(self) -> str:
        return PurePosixPath(self.file).name

    def ignores(self, heading: str) -> bool:
        """Whether its sidecar says that this column tells nothing of who is counted."""
        return fold(heading) in map(fold, self.sidecar.ignore)

    def years_in_name(self) -> list[int]:
        """Those in the name of its file, and of the zip around that."""
        path = PurePosixPath(self.file)
        zips = [part for part in path.parts if part.lower().endswith(".zip")]
        return years_in(without_days(" ".join([path.name, *zips])))

    def top(self) -> list[tuple[str | None, ...]]:
        """The first rows, among which any header is. Of a very wide sheet, fewer."""
        return self._top

    @cached_property
    def _top(self) -> list[tuple[str | None, ...]]:
        return self.head(min(HEADER_DEPTH, _HEADER_CELLS // self.width)).rows()

    def above_figures(self) -> list[tuple[str | None, ...]]:
        """The first rows, down to one with a code or a count: five digits are no heading."""
        return list(
            takewhile(lambda row: not any(_FIGURE.fullmatch(c or "") for c in row), self.top())
        )

    def text_above(self, index: int) -> str:
        """The words of the rows above row `index` (from 0), such as a title."""
        return " ".join(cell for row in self.head(index).rows() for cell in row if cell)

    def refusal(self, fault: Fault, row: int | None = None, value: str | None = None) -> DataError:
        return DataError(fault.at(self.file, self.name, row=row, value=value))

    def below(self, index: int) -> pl.DataFrame:
        """The cells from row `index` (from 0) down, and `row`: each row's number (from 1)."""
        return self.cells.with_columns(row=pl.int_range(1, pl.len() + 1)).slice(index)

    def stored_below(self, header: int) -> pl.DataFrame:
        """What is `below` a header's row (from 0), in the types that the file stores."""
        if self.headings is None:
            return self.below(header + 1)
        return self.grid.with_columns(row=pl.int_range(2, pl.len() + 2)).slice(header)


@dataclass(frozen=True)
class Reading:
    """One table found in a file."""

    table: Table
    # The table's columns, `row` (as the user sees it), and any `municipality_name` beside a code.
    rows: pl.DataFrame
    # What the file is, as in "IBGE's official estimates".
    description: Text
    _: KW_ONLY
    sheet: str | None = None
    # A plain table is the operator's own, and beats a published file where they disagree.
    own: bool = False
    # The file's name had a say (a year, a revision), so a renamed copy must be read again.
    used_file_name: bool = False
    # Nothing says that the figures are people: they count only if their size fits the places.
    is_assumed: bool = False
    # What is wrong with the rows that such a table lacks here, should it prove to be people.
    faults: tuple[Fault, ...] = ()
    # Only a heading says that the figures are all births or deaths, so their size is checked too.
    may_be_part: bool = False
    # What it is depends on the years of the censuses on file. This gives its readings from them.
    settle: Callable[[Collection[int]], list["Reading"]] | None = None
    notices: tuple[Text, ...] = ()
    # What faults call the file.
    file: str | None = None


def table_name(table: Table) -> Text:
    """An input table's name in words."""
    return TEXTS(f"table.{table.name}")
