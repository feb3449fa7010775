"""How a column and a table are declared. Each table becomes a Pandera schema."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

if TYPE_CHECKING:
    import pandera.polars as pa


@dataclass(frozen=True)
class Column:
    """A quantity, defined once and shared by every table that holds it."""

    name: str
    dtype: type[pl.DataType]
    description: str
    _: KW_ONLY
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str | int, ...] | None = None
    nullable: bool = False

    @property
    def optional(self) -> "Column":
        """The same column, in a table where it may be null."""
        return replace(self, nullable=True)

    @property
    def is_met(self) -> pl.Expr:
        """Whether a value meets all that its Pandera model asks of it."""
        value = pl.col(self.name)
        rules = [value.is_finite()] if self.dtype is pl.Float64 else [value.is_not_null()]
        rules += [] if self.minimum is None else [value >= self.minimum]
        rules += [] if self.maximum is None else [value <= self.maximum]
        rules += [] if self.choices is None else [value.is_in(self.choices)]
        return pl.when(value.is_null()).then(self.nullable).otherwise(pl.all_horizontal(rules))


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
                checks.append(pa.Check(_is_finite, name="finite"))
            return pa.Column(column.dtype, checks, nullable=column.nullable)

        return pa.DataFrameSchema(
            {column.name: model(column) for column in self.columns},
            unique=self.key_names,
            name=self.name,
        )


def _is_finite(data: "pa.PolarsData") -> pl.LazyFrame:
    return data.lazyframe.select(pl.col(data.key).is_finite())


Tables = dict[Table, pl.DataFrame]
