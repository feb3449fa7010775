"""A table that is still text, and the one road from there to a validated reading."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import polars as pl

from povo.demography.geography import CODE, LAGOONS, state_of_either
from povo.schemas.problems import DataError, Fault
from povo.schemas.tables.table import Column, Kind, Table
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS, cells, fields, places
from povo.tasks.readers.ambiguities import ambiguities
from povo.tasks.readers.reading import Reading, Sheet
from povo.tasks.readers.rules import reading_faults
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.validate import row_faults

_NAME = "municipality_name"
# Columns in which many rows share a few values, each of which is parsed once.
_REPEATED = (Kind.MUNICIPALITY, Kind.STATE, Kind.SEX, Kind.AGE, Kind.LABEL)
_NO_MUNICIPALITY = {
    # The Ministry of Health files events of unknown residence under a state's code and zeros.
    "no_residence": r"(?i)^(?:[0-9]{2}00000?|9{6,7})(?:\.0$|$| )|^(?:munic[ií]pio )?ignorado\b",
    "lagoons": rf"^(?:{'|'.join(map(str, LAGOONS))})(?:\.0)?$",
}


@dataclass(frozen=True)
class Draft:
    """The rows that a layout found, as text."""

    sheet: Sheet
    # `row`, and text under a table's column names. `state_code` helps to place a name, and a
    # `column` or a `sheet` says where a cell was. A column that has its type is not parsed again.
    texts: pl.DataFrame
    # The file's own heading for each column, for faults.
    headings: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Text, ...] = ()

    @property
    def years(self) -> set[int]:
        return set(cells.parse_counts(cells.distinct_texts(self.texts["year"])).drop_nulls())

    def where(self, condition: pl.Expr | pl.Series) -> "Draft":
        return replace(self, texts=self.texts.filter(condition))

    def with_columns(self, **texts: pl.Expr) -> "Draft":
        return replace(self, texts=self.texts.with_columns(**texts))

    def noting(self, *notices: Text) -> "Draft":
        return replace(self, notices=(*self.notices, *notices))

    def without_blanks(self, column: str) -> "Draft":
        """Without the rows that have no figure. The checks across tables see what that leaves."""
        # A row that lacks its year too is broken, and stays to be reported.
        figures = self.texts[column]
        is_blank = figures.is_null()
        if figures.dtype == pl.String:
            is_blank |= figures.is_in(fields.NO_VALUE)
        is_blank &= self.texts["year"].is_not_null()
        if not is_blank.any():
            return self
        rows = some(self.texts["row"].filter(is_blank).unique().sort())
        return self.where(~is_blank).noting(TEXTS("rows.blank", count=is_blank.sum(), rows=rows))

    def faults(self, rows: pl.DataFrame, fault: Fault, column: str) -> list[Fault]:
        fault = fault.at(self.sheet.file, self.sheet.name, column=column)
        if "sheet" not in rows:
            return row_faults(rows, fault)
        sheets = rows.partition_by("sheet")
        return [f for on in sheets for f in row_faults(on, replace(fault, sheet=on["sheet"][0]))]

    def parsed(self, *columns: Column) -> "Draft":
        """With these columns parsed ahead of `read`, for a layout that must compute with them.

        None of their cells may be empty.
        """
        parsed = [_parse(self, column, refuse_blanks=True) for column in columns]
        if faults := [fault for _, faults in parsed for fault in faults]:
            raise DataError(faults)
        return replace(self, texts=self.texts.with_columns(values for values, _ in parsed))

    def read(self, table: Table, description: Text) -> Reading:
        """Parse and validate the rows as `table`, or raise all their faults at once."""
        draft = _without_unknown_places(self)
        if draft.texts.is_empty():
            raise self.sheet.refusal(TEXTS.fault("rows.none", description=description))
        parsed = [_parse(draft, column) for column in table.columns]
        rows = pl.DataFrame([*(values for values, _ in parsed), draft.texts["row"]])
        if _NAME in draft.texts and _NAME not in rows:
            rows = rows.with_columns(cells.once_each(draft.texts[_NAME], fields.bare_names))
        reading = Reading(
            table,
            places.set_aside_unresolved(table, rows, draft.texts),
            description,
            sheet=self.sheet.name,
            notices=(*draft.notices, *_ambiguities(table, draft.texts)),
            file=self.sheet.file,
        )
        unreadable = [fault for _, faults in parsed for fault in faults]
        if (
            faults := unreadable
            + _in_other_states(draft, rows)
            + _other_faults(reading, unreadable)
        ):
            raise DataError(
                replace(fault, column=self.headings.get(fault.column or "", fault.column))
                for fault in faults
            )
        return reading


def _parse(
    draft: Draft, column: Column, refuse_blanks: bool = False
) -> tuple[pl.Series, list[Fault]]:
    if column.name not in draft.texts.columns:
        return pl.Series(column.name, dtype=column.dtype).clear(draft.texts.height), []
    if _is_parsed(draft.texts[column.name], column):
        return draft.texts[column.name], []
    given = draft.texts[column.name]
    parse, expected = fields.field_of(column)
    if column.name in ("urban", "rural"):
        given = cells.as_text(given).replace("-", "0")  # SIDRA's absolute zero
    if column.nullable and not refuse_blanks:
        given = cells.as_text(given).replace(fields.NO_VALUE, None)
    values = (
        cells.once_each(given, parse) if column.kind in _REPEATED else parse(cells.as_text(given))
    )
    values = values.cast(column.dtype).alias(column.name)
    unread = values.is_null() & (given.is_not_null() | refuse_blanks)
    if not unread.any():
        return values, []
    texts = cells.as_text(given)
    if fields.is_municipality(column):
        unread &= ~places.names_a_place(texts, draft.texts)
    if not unread.any():
        return values, []
    bad = draft.texts.select("row", pl.col("^(column|sheet)$"), value=texts).filter(unread)
    if fields.is_municipality(column):
        # A reshaped table repeats its places, and `column` names that of the figure.
        bad = bad.select("row", "value").unique(maintain_order=True)
    elif column.name in draft.headings:
        # The same goes for anything else that has a column of its own, as a year may.
        bad = bad.drop("column", strict=False).unique(maintain_order=True)
    is_whole = column.dtype is pl.Int64
    fractional = (cells.parse_decimals(bad["value"]) % 1 != 0).fill_null(False) & is_whole
    fraction = TEXTS.fault("cell.fractional", expected=expected)
    other = TEXTS.fault("cell.unreadable", expected=expected)
    return values, [
        *draft.faults(bad.filter(fractional), fraction, column.name),
        *draft.faults(bad.filter(~fractional), other, column.name),
    ]


def _is_parsed(values: pl.Series, column: Column) -> bool:
    """A municipality's code has rules that its type does not show."""
    return (
        column.dtype is not pl.String
        and values.dtype == column.dtype
        and not fields.is_municipality(column)
    )


def _other_faults(reading: Reading, unreadable: list[Fault]) -> list[Fault]:
    """The faults of the rows that parsed. An unreadable cell is not also reported as empty."""
    if any(fault.row is None for fault in unreadable):
        return []  # Too many to list, so the rest would only echo them.
    parsed = reading.rows.filter(~pl.col("row").is_in([fault.row for fault in unreadable]))
    return reading_faults(replace(reading, rows=parsed), whole=not unreadable)


def _without_unknown_places(draft: Draft) -> Draft:
    if CODE not in draft.texts and _NAME not in draft.texts:
        return draft
    place = CODE if CODE in draft.texts else _NAME
    given = draft.texts[place].unique()
    for kind, pattern in _NO_MUNICIPALITY.items():
        unknown = given.filter(cells.as_text(given).str.contains(pattern)).sort()
        if unknown.len():
            known = draft.where(~pl.col(place).is_in(unknown.implode()).fill_null(False))
            count = draft.texts.height - known.texts.height
            shown = some(cells.as_text(unknown))
            draft = known.noting(TEXTS(f"place.{kind}", count=count, codes=shown))
    return draft


def _in_other_states(draft: Draft, rows: pl.DataFrame) -> list[Fault]:
    """A code that contradicts the state beside it: one of the two is mistyped."""
    if "state_code" not in draft.texts or "municipality_code" not in rows:
        return []
    stated = cells.once_each(draft.texts["state_code"], fields.parse_states)
    wrong = rows.filter(state_of_either(pl.col(CODE)) != stated).select("row", value=CODE)
    return draft.faults(wrong, TEXTS.fault("place.other_state"), CODE)


def _ambiguities(table: Table, texts: pl.DataFrame) -> list[Text]:
    return [
        notice
        for column in table.columns
        if column.name in texts and not _is_parsed(texts[column.name], column)
        for notice in ambiguities(column, cells.distinct_texts(texts[column.name]))
    ]
