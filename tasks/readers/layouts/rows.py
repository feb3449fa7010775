"""The rows under a header, with one column for each heading that was matched."""

import polars as pl

from povo.demography.geography import CODE, has_check_digit, is_short, state_of
from povo.schemas.problems import DataError
from povo.tasks.readers import TEXTS, cells, fields
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.layouts import populations
from povo.tasks.readers.layouts.headers import Header
from povo.tasks.readers.layouts.margins import without_notes
from povo.tasks.readers.layouts.subsets import of_everyone
from povo.tasks.readers.reading import Sheet
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.validate import row_faults

_SHORT_CODE = 6


def draft_of(sheet: Sheet, header: Header) -> Draft:
    body, notices = without_notes(sheet.stored_below(header.index), header.headings)
    body = body.with_columns(_as_wanted(body, header))
    _refuse_overflow(sheet, header, body)
    positions = _one_position_each(sheet, header, body)
    constants = {name: pl.lit(value) for name, value in header.constants.items()}
    texts = body.select(
        "row", **{name: str(place) for name, place in positions.items()}
    ).with_columns(**constants)
    if {"state_code", "municipality_code"} <= positions.keys():
        texts = texts.with_columns(_joined_codes(sheet, texts))
    if header.ignored:
        notices.append(TEXTS("plain.ignored", names=some(header.ignored.values())))
    headings = {name: str(header.headings[place]) for name, place in positions.items()}
    others = {heading: body[str(place)] for place, heading in header.ignored.items()}
    return of_everyone(Draft(sheet, texts, headings, tuple(notices)), others, header.table.name)


def _as_wanted(body: pl.DataFrame, header: Header) -> list[pl.Series]:
    """A stored column keeps its type if that is the table's. Any other is read from its text."""
    wanted = {
        str(positions[0]): header.table.dtypes.get(name)
        for name, positions in header.positions.items()
        if len(positions) == 1
    }
    return [cells.as_text(c) for c in body.drop("row") if c.dtype != wanted.get(c.name)]


def _refuse_overflow(sheet: Sheet, header: Header, body: pl.DataFrame) -> None:
    """A figure past the last heading means that a separator has split a cell in two."""
    beyond = str(max(place for place, text in enumerate(header.headings) if text) + 1)
    if beyond not in body:
        return
    rows = body.select("row", value=beyond).filter(pl.col("value").str.contains(r"^[0-9]"))
    if faults := row_faults(rows, TEXTS.fault("plain.overflow").at(sheet.file, sheet.name)):
        raise DataError(faults)


def _one_position_each(sheet: Sheet, header: Header, body: pl.DataFrame) -> dict[str, int]:
    found = {name: list(positions) for name, positions in header.positions.items()}
    # A column headed `município` holds codes as often as names.
    for area in ("municipality", "district"):
        for place in list(found.get(f"{area}_name", ())):
            if f"{area}_code" not in found and body[str(place)].str.contains("^[0-9.]+$").all():
                found[f"{area}_name"].remove(place)
                found[f"{area}_code"] = [place]
    for name, positions in found.items():
        if len(positions) < 2:
            continue
        columns = [body[str(place)] for place in positions]
        if name == "state_code":
            columns = [fields.parse_states(column) for column in columns]
        if name == CODE:  # Seven digits, and beside them the same without the last.
            positions.sort(key=lambda place: not body[str(place)].str.contains("^[0-9]{7}").any())
            if len({column.str.len_chars().max() for column in columns}) > 1:
                columns = [column.str.head(_SHORT_CODE) for column in columns]
        if not name.endswith("_name") and any(not columns[0].equals(other) for other in columns):
            both = ", ".join(str(header.headings[place]) for place in positions)
            raise sheet.refusal(
                TEXTS.fault("plain.two_columns", column=name), header.index + 1, both
            )
    return {name: positions[0] for name, positions in found.items() if positions}


def _joined_codes(sheet: Sheet, texts: pl.DataFrame) -> pl.Series:
    """Whole codes, where the table splits them as IBGE's releases do."""
    codes = texts["municipality_code"]
    parts = cells.parse_counts(codes)
    if (state_of(parts) > 0).any() or parts.is_null().all():
        return codes
    codes = cells.as_text(codes)
    joined = populations.join_codes(fields.parse_states(texts["state_code"]), codes)
    numbers = joined.cast(pl.Int64).to_frame("code").filter(~is_short(pl.col("code")))["code"]
    if has_check_digit(numbers.to_numpy()).sum() < numbers.len() / 2:
        raise sheet.refusal(
            TEXTS.fault("place.other_codes"),
            texts["row"][0],
            some(codes.unique(maintain_order=True)),
        )
    return joined.fill_null(codes)
