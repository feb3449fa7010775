"""Help with a table that Povo cannot tell: what was found, and a sidecar to start from.

A table is suggested only where a heading, or the size of the figures, shows it, and a column
only where its values fit.
"""

import json
import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from povo.demography.geography import CODE, has_check_digit, is_short
from povo.schemas.tables import columns as c
from povo.schemas.tables.inputs import OFFICIAL_ESTIMATES
from povo.schemas.tables.table import Column, Kind, Table
from povo.schemas.tables.unused import OTHER_AGES, OTHER_POPULATIONS
from povo.schemas.text.language import Text, joined
from povo.tasks.readers import TEXTS, fields
from povo.tasks.readers.cells import fold, parse_counts
from povo.tasks.readers.folder import are_people
from povo.tasks.readers.layouts.age_columns import find_age_columns
from povo.tasks.readers.layouts.figure_columns import PEOPLE, Figure, figure_of
from povo.tasks.readers.layouts.headers import UNMAPPED, Header, match, means
from povo.tasks.readers.reading import Sheet, table_name

_SAMPLE_ROWS, _HEADINGS_SHOWN = 40, 30
# The share of its first cells that must fit a column: if its heading names it, and if not.
_NAMED_FITS, _GUESSED_FITS = 0.5, 0.9
# Any table about places has these, so they are no sign of one in particular.
_COMMON = {CODE, "municipality_name", "state_code", "year", "value", "region_code", "level"}
# The years of their rows say whether these are a census, so a sidecar need not.
_BY_YEARS = (OFFICIAL_ESTIMATES, OTHER_POPULATIONS, OTHER_AGES)
_IDENTIFIER = r"\b(?:cod\w*|cd|co|id|cep|ddd|cnpj|index)\b"
# `17 anos` counts people, and a fiscal year goes by the estimate of the year before.
_OTHER_YEARS = r"\d|exercicio|fiscal"
_NUMBER = r"(?!(?:18|19|20)\d\d(?:\.0)?$)[-+]?\d[\d.,]*"
_EXAMPLES = {"year": "2024", "indicator": '"births"', "level": '"health_region"'}


def hint(
    sheets: Sequence[Sheet], tables: Sequence[Table], sizes: pl.DataFrame | None
) -> Text | None:
    """What to say of the first sheet that has headings. `sizes` are a folder's, if any."""
    for sheet in sheets:
        if (index := header_row(sheet)) is not None:
            headings = ", ".join(filter(None, sheet.top()[index][:_HEADINGS_SHOWN]))
            found = TEXTS("sidecar.headings", headings=headings)
            return joined([found, _advice(sheet, index, tables, sizes)])
    is_table = any(_filled(row) > 1 and _has_number(row) for s in sheets for row in s.top())
    return TEXTS("sidecar.no_headings") if is_table else None


def header_row(sheet: Sheet) -> int | None:
    """The fullest row above the figures that can be headings."""
    rows = {
        index: _filled(row)
        for index, row in enumerate(sheet.above_figures())
        if _filled(row) > 1 and _are_headings(row)
    }
    return max(rows, key=rows.__getitem__, default=None)


def sidecar_for(sheet: Sheet, header: Header) -> Text:
    """What was recognised is filled in. A guess, or a gap, is a comment for the user to settle."""
    is_named = header.table not in _BY_YEARS or sheet.sidecar.table
    table = sheet.sidecar.table or header.table.name
    return _sidecar(
        sheet, header, [f"table = {_quoted(table)}"] if is_named else [], header.missing
    )


def _advice(sheet: Sheet, index: int, tables: Sequence[Table], sizes: pl.DataFrame | None) -> Text:
    row, told = sheet.top()[index], sheet.sidecar.table
    if find_age_columns(sheet):
        return TEXTS("ages.no_sex")
    wanted = [UNMAPPED.get(table, table) for table in tables if told in (None, table.name)]
    headers = [_fitted(sheet, match(table, index, row, sheet.sidecar)) for table in wanted]
    general = _fitted(sheet, match(OTHER_AGES, index, row, sheet.sidecar))
    parts = {"sex", "age"} & {*general.positions, *_guesses(sheet, general)}

    figures = [figure for text in general.ignored.values() if (figure := figure_of(text))]
    if figures and not parts and PEOPLE not in general.positions and _has_places(sheet, general):
        return _for_figures(sheet, general, figures)
    if evident := [header for header in headers if told or _is_evident(sheet, header, parts)]:
        header = max(evident, key=lambda h: len(h.positions) - len(h.missing) / 2)
        if not header.missing:
            return sidecar_for(sheet, header)
        name = (
            TEXTS("table.populations")
            if header.table is OTHER_POPULATIONS
            else table_name(header.table)
        )
        nearest = TEXTS("sidecar.nearest", table=name, missing=", ".join(header.missing))
        return joined([nearest, sidecar_for(sheet, header)])
    if not parts and sizes is not None and (people := _by_size(sheet, general, sizes)):
        return joined([TEXTS("sidecar.sized"), sidecar_for(sheet, people)])
    names = ", ".join(table.name for table in tables)
    lacking = [name for name in _guesses(sheet, general) if name != PEOPLE]
    return joined(
        [
            TEXTS("sidecar.tables", tables=names),
            _sidecar(sheet, general, ['# table = "…"'], lacking),
        ]
    )


def _for_figures(sheet: Sheet, header: Header, figures: list[Figure]) -> Text:
    """Columns of years or measures lack only what none of their headings says."""
    lacking = [CODE] if CODE in header.missing else []
    if not any(figure.measure for figure in figures):
        lacking.append("indicator")
    if "year" in header.missing and not any(figure.year for figure in figures):
        lacking.append("year")
    return _sidecar(sheet, header, [], lacking)


def _sidecar(sheet: Sheet, header: Header, settings: list[str], lacking: list[str]) -> Text:
    settings, guesses = list(settings), _guesses(sheet, header)
    columns = [
        f"{name} = {_quoted(header.headings[at])}" for name, (at, *_) in header.positions.items()
    ]
    for name in lacking:
        if name in guesses:
            columns.append(f"# {name} = {_quoted(header.headings[guesses[name]])}")
        elif name in _EXAMPLES:
            settings.append(f"# {name} = {_EXAMPLES[name]}")
        else:
            columns.append(f'# {name} = "…"')
    # What its sidecar says already must not be lost when the user saves this one over it.
    kept = sheet.sidecar.model_dump(exclude_defaults=True, exclude={"table", "columns"})
    settings += [f"{key} = {_quoted(value)}" for key, value in kept.items()]
    lines = "".join(f"\n    {line}" for line in (*settings, "[columns]", *columns))
    return TEXTS("sidecar.ready", name=sheet.sidecar_name, lines=lines)


def _is_evident(sheet: Sheet, header: Header, parts: set[str]) -> bool:
    """Whether a heading points to the table, which has room for the sheet's `parts` of people."""
    names = set(header.table.dtypes)
    if not parts <= names:
        return False
    if _has_places(sheet, header) != (CODE in names) and not {"from_code", "district_code"} & names:
        return False
    signs = header.positions.keys() & set(header.required) - _COMMON
    unfound = set(header.missing) - _guesses(sheet, header).keys() - _EXAMPLES.keys()
    is_of_ages = parts == {"sex", "age"} and PEOPLE in names
    return (is_of_ages or bool(signs - parts)) and not unfound


def _has_places(sheet: Sheet, header: Header) -> bool:
    places = match(OTHER_POPULATIONS, header.index, header.headings, sheet.sidecar)
    places = _fitted(sheet, places)
    return CODE not in places.missing or CODE in _guesses(sheet, places)


def _by_size(sheet: Sheet, general: Header, sizes: pl.DataFrame) -> Header | None:
    """As populations, if the figures of just one column are of the size of the places."""
    header = replace(general, table=OTHER_POPULATIONS)
    at = (
        header.positions[CODE][0] if CODE in header.positions else _guesses(sheet, header).get(CODE)
    )
    if at is None or sizes.is_empty():
        return None
    codes = fields.parse_municipalities(_cells(sheet, header, at))
    places = pl.DataFrame({CODE: codes}).with_columns(year=pl.lit(sizes["year"].max(), pl.Int64))
    fitting = [
        position
        for position in _fitting(sheet, header, c.POPULATION)
        if are_people(
            places.with_columns(
                population=parse_counts(_cells(sheet, header, position))
            ).drop_nulls(),
            sizes,
        )
    ]
    return (
        replace(header, positions=header.positions | {PEOPLE: fitting})
        if len(fitting) == 1
        else None
    )


def _fitted(sheet: Sheet, header: Header) -> Header:
    """Without the columns whose values belie their headings."""
    columns = {column.name: column for column in header.table.columns}
    positions = {
        name: found
        for name, found in header.positions.items()
        if name not in columns
        or _share_fitting(columns[name], _cells(sheet, header, found[0])) > _NAMED_FITS
    }
    return replace(header, positions=positions)


def _guesses(sheet: Sheet, header: Header) -> dict[str, int]:
    """For each missing column, the one unread column whose values fit it, if only one's do."""
    guesses: dict[str, int] = {}
    for column in header.table.columns:
        if column.name in header.missing:
            fitting = [at for at in _fitting(sheet, header, column) if at not in guesses.values()]
            if len(fitting) == 1:
                guesses[column.name] = fitting[0]
    return guesses


def _fitting(sheet: Sheet, header: Header, column: Column) -> list[int]:
    return [
        at
        for at, heading in header.ignored.items()
        if _may_be(column, heading, cells := _cells(sheet, header, at).drop_nulls())
        and _share_fitting(column, cells) >= _GUESSED_FITS
    ]


def _may_be(column: Column, heading: str, cells: pl.Series) -> bool:
    """Many columns hold small numbers, and any holds text: a guess needs more than that."""
    numbers = parse_counts(cells).drop_nulls()
    if column.kind is Kind.MUNICIPALITY:
        whole = numbers.filter(pl.select(~is_short(pl.lit(numbers))).to_series())
        return numbers.len() > 0 and bool(has_check_digit(whole.to_numpy()).all())
    if column.kind in (Kind.SEX, Kind.AGE, Kind.STATE):
        return numbers.len() < cells.len() / 2
    if column.dtype is pl.String:
        return bool(column.choices)
    if column.name not in (PEOPLE, "value"):
        return column.dtype is pl.Date or (
            column.name == "year" and not re.search(_OTHER_YEARS, fold(heading))
        )
    is_constant = cells.len() > 1 and cells.n_unique() == 1
    is_key = re.search(_IDENTIFIER, fold(heading)) or any(
        _may_be(key, heading, cells) and _share_fitting(key, cells) == 1
        for key in (c.YEAR, c.MUNICIPALITY_CODE)
    )
    return not is_constant and not is_key


def _share_fitting(column: Column, cells: pl.Series) -> float:
    cells = cells.drop_nulls()
    values = fields.field_of(column).parse(cells).drop_nulls()
    if column.choices:
        values = values.filter(values.is_in(column.choices))
    if column.kind is Kind.MUNICIPALITY:
        return (values.len() + int(cells.str.contains(r"\p{L}").sum())) / max(cells.len(), 1)
    if column.minimum is not None:
        values = values.filter(values >= column.minimum)
    if column.maximum is not None:
        values = values.filter(values <= column.maximum)
    return values.len() / max(cells.len(), 1)


def _cells(sheet: Sheet, header: Header, position: int) -> pl.Series:
    rows = sheet.top()[header.index + 1 :][:_SAMPLE_ROWS]
    return pl.Series([row[position] for row in rows], dtype=pl.String)


def _are_headings(row: Sequence[str | None]) -> bool:
    if any(means(cell, name) for cell in row for name in (CODE, "municipality_name", "year")):
        return True
    return not _has_number(row) and any(cell and cell[0].isalpha() for cell in row)


def _has_number(row: Sequence[str | None]) -> bool:
    """A year does not count: it may head a column."""
    return any(re.fullmatch(_NUMBER, cell or "") for cell in row)


def _filled(row: Sequence[str | None]) -> int:
    return sum(map(bool, row))


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
