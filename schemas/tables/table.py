"""How a column and a table are declared. Each table becomes a Pandera schema."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum, auto
from functools import cached_property, partial
from typing import TYPE_CHECKING

import polars as pl

if TYPE_CHECKING:
    import pandera.polars as pa


# The names of the two checks that Pandera does not bring.
FINITE, UNIQUE_KEY = "finite", "unique key"


class Kind(Enum):
    """What a column holds, where its type does not say enough to read it or to explain a fault."""

    PLAIN = auto()
    MUNICIPALITY = auto()
    STATE = auto()
    SEX = auto()
    AGE = auto()
    # A place's name, which may carry a footnote mark or its state.
    NAME = auto()
    # A word that is the same in any case.
    LABEL = auto()
    # The last three are decimals too small for `1.234` to mean a thousand.
    # A part of one, which people may give as a percentage.
    FRACTION = auto()
    # Events per person, which people may give per thousand.
    RATE = auto()
    # Any other, such as a life expectancy.
    SMALL_NUMBER = auto()


@dataclass(frozen=True)
class Column:
    """A quantity, defined once and shared by every table that holds it."""

    name: str
    dtype: type[pl.DataType]
    description: str
    _: KW_ONLY
    kind: Kind = Kind.PLAIN
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str | int, ...] | None = None
    nullable: bool = False

    @property
    def optional(self) -> "Column":
        """The same column, in a table where it may be null."""
        return replace(self, nullable=True)


@dataclass(frozen=True, eq=False)
class Table:
    """A table's columns, in order, and the columns that identify a row."""

    name: str
    description: str
    key: Sequence[Column]
    values: Sequence[Column]

    @property
    def columns(self) -> list[Column]:
        return [*self.key, *self.values]

    @property
    def key_names(self) -> list[str]:
        return [column.name for column in self.key]

    @property
    def dtypes(self) -> pl.Schema:
        return pl.Schema({column.name: column.dtype() for column in self.columns})

    def empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema=self.dtypes)

    @cached_property
    def schema(self) -> "pa.DataFrameSchema":
        """The Pandera model. Pandera is imported late because commands that only read skip it."""
        import pandera.polars as pa

        def model(column: Column) -> pa.Column:
            bounds = (
                (pa.Check.ge, column.minimum),
                (pa.Check.le, column.maximum),
                (pa.Check.isin, column.choices),
            )
            checks = [check(bound) for check, bound in bounds if bound is not None]
            if column.minimum is not None and column.maximum is not None:
                checks = [pa.Check.in_range(column.minimum, column.maximum)]  # Half the queries.
            if column.dtype is pl.Float64 and None in (column.minimum, column.maximum):
                checks.append(pa.Check(_is_finite, name=FINITE))
            return pa.Column(column.dtype, checks, nullable=column.nullable)

        # Pandera's own `unique` makes an object of each repeat: a gigabyte for a million rows.
        has_new_key = partial(_has_new_key, self.key_names)
        return pa.DataFrameSchema(
            {column.name: model(column) for column in self.columns},
            checks=[pa.Check(has_new_key, name=UNIQUE_KEY, n_failure_cases=1)],
            name=self.name,
        )


def _is_finite(data: "pa.PolarsData") -> pl.LazyFrame:
    return data.lazyframe.select(pl.col(data.key).is_finite())


def _has_new_key(key: list[str], data: "pa.PolarsData") -> pl.LazyFrame | bool:
    """For each row, whether no earlier one has its key."""
    keys = data.lazyframe.select(key).collect()
    # Distinct hashes prove distinct keys, at a third of the cost.
    if keys.hash_rows().n_unique() == keys.height:
        return True
    return keys.lazy().select(pl.struct(key).is_first_distinct())


Tables = dict[Table, pl.DataFrame]
