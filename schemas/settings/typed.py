"""Numbers and dates as people type them, read as a CSV file's cells are.

A form's box for numbers drops what a Brazilian types: `4.000` becomes 4, and `1%` becomes 1. So
these fields are boxes for text, and a program may still send a number.
"""

from datetime import date
from typing import Annotated, Any

from pydantic import BeforeValidator, GetJsonSchemaHandler, WithJsonSchema
from pydantic_core import CoreSchema

from povo.schemas import TEXTS


def _read_as(kind: str) -> BeforeValidator:
    def read(given: object) -> object:
        if not isinstance(given, str):
            return given
        # Late, so that a command starts without Polars.
        import polars as pl

        from povo.schemas.text import figures

        cell = pl.Series([" ".join(given.split())])
        value = {
            "count": figures.parse_counts,
            "amount": lambda cell: figures.parse_decimals(cell, thousands=True),
            "fraction": figures.parse_fractions,
            "date": figures.parse_dates,
        }[kind](cell).item()
        if value is None:
            raise ValueError(TEXTS(f"setting.typed.{kind}"))
        return value

    return BeforeValidator(read)


class _TextOrNumber:
    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        number = handler(schema)
        return number | {"type": ["string", number["type"]]}


AS_COUNT = (_read_as("count"), _TextOrNumber())
AS_AMOUNT = (_read_as("amount"), _TextOrNumber())
AS_FRACTION = (_read_as("fraction"), _TextOrNumber())
# A box to type in: the UI's calendar goes back a month at a time.
Day = Annotated[date, _read_as("date"), WithJsonSchema({"type": "string"})]
