"""Match six-digit codes and names to the municipalities that a run knows.

Until it is resolved, a row has a null code and, in `<column>_given`, what the file said:
`110001` or `Acauã/PI`.
"""

import re
from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from povo.demography.geography import is_short, municipality_of, state_of
from povo.schemas.problems import DataError, Fault, UsageError
from povo.schemas.tables.inputs import INDICATORS
from povo.schemas.tables.table import Column, Table
from povo.schemas.tables.territory import MUNICIPAL_REGIONS
from povo.schemas.tables.unused import UNUSED_TABLES
from povo.schemas.text.language import Text, joined
from povo.tasks.readers import TEXTS, fields
from povo.tasks.readers.cells import once_each, without_marks
from povo.tasks.readers.gazetteer import STATE_UFS, Gazetteer
from povo.tasks.readers.reading import Reading
from povo.tasks.toolkit.lists import some
from povo.tasks.toolkit.validate import ROWS_SHOWN, row_faults, table_faults

_MENTIONS = pl.Schema(
    {"row": pl.Int64(), "code": pl.Int64(), "name": pl.String(), "year": pl.Int64()}
)
# A publisher's table of these may list places that are gone, or are not yet on any map.
_NEVER_NEEDED = (MUNICIPAL_REGIONS, INDICATORS)
# So many names, all of one state, say where the table's others are.
_MANY_NAMES = 8
_FEW_CODES = 10
_NAME_OF = {"municipality_code": "municipality_name", "to_code": "to_name"}


def find_place(text: str, known: pl.DataFrame) -> int:
    """The code that a PLACE argument means: `3167905`, `316790`, `Tabuleiro/MG` or `tabuleiro`."""
    gazetteer = Gazetteer(known)
    if len(matches := gazetteer.matches(text.strip())) != 1:
        raise UsageError(joined([f"“{text}”", gazetteer.explain(text.strip()).text]))
    return matches[0]


def mentions(reading: Reading) -> pl.DataFrame:
    """Each `code` with each `name` that the reading gives it, at its first `row` and `year`."""
    rows = reading.rows
    if "district_code" in rows:
        rows = rows.with_columns(municipality_code=municipality_of(pl.col("district_code")))
    year = next((name for name in ("boundary_year", "year") if name in rows), None)
    found = [
        rows.select("row", code=code, name=name if name in rows else None, year=year)
        for code, name in _NAME_OF.items()
        if code in rows
    ]
    places = pl.concat([pl.DataFrame(schema=_MENTIONS), *(part.cast(_MENTIONS) for part in found)])
    firsts = places.drop_nulls("code").group_by("code", "name").agg(pl.min("row", "year"))
    return firsts.select(_MENTIONS.names())


def is_unresolved(reading: Reading) -> bool:
    return bool(_pending(reading))


def unresolved_notices(reading: Reading) -> list[Text]:
    places = [
        place
        for name in _pending(reading)
        for place in reading.rows[f"{name}_given"].drop_nulls().unique(maintain_order=True)
    ]
    return [TEXTS("place.unresolved", count=len(places), places=some(places))] if places else []


def resolve(reading: Reading, known: pl.DataFrame) -> Reading:
    """The reading with every code filled in, or a `DataError` that gives the nearest matches.

    A table that no run uses keeps the rows that it cannot place: they often predate every map.
    """
    gazetteer = Gazetteer(known)
    resolved, faults = reading, []
    for name in _pending(reading):
        resolved = _resolve_column(resolved, name, gazetteer)
        if name in _pending(resolved) and _may_leave_out(resolved, name):
            rows, given = resolved.rows, f"{name}_given"
            left_out = TEXTS(
                "place.left_out", places=some(rows[given].drop_nulls().unique(maintain_order=True))
            )
            rows, notices = rows.drop_nulls(name).drop(given), (*resolved.notices, left_out)
            resolved = replace(resolved, rows=rows, notices=notices)
        elif name in _pending(resolved) and reading.table not in UNUSED_TABLES:
            faults += _unmatched(resolved, name, gazetteer)
    # Two spellings of one municipality only now show as a duplicate, or as a change to itself.
    if faults := faults or (
        table_faults(*as_given(resolved), reading.file, reading.sheet) + same_ends(resolved)
    ):
        raise DataError(faults)
    return resolved


def same_ends(reading: Reading) -> list[Fault]:
    """The boundary changes that lead from a municipality to itself."""
    if "from_code" not in reading.rows:
        return []
    same = reading.rows.filter(pl.col("from_code") == pl.col("to_code"))
    fault = TEXTS.fault("rows.same_ends").at(reading.file, reading.sheet)
    return row_faults(same.select("row", value="to_code"), fault)


def are_few(unknown: int, known: int) -> bool:
    """Whether so many unknown codes in an indicator may be ones that were withdrawn."""
    return unknown <= min(_FEW_CODES, known)


def _may_leave_out(reading: Reading, name: str) -> bool:
    if not reading.own:
        return reading.table in _NEVER_NEEDED
    unknown = reading.rows[f"{name}_given"].drop_nulls().unique()
    known = reading.rows[name].drop_nulls().n_unique()
    are_codes = unknown.str.contains("^[0-9]{6}").all()
    return reading.table is INDICATORS and are_codes and are_few(unknown.len(), known)


def names_a_place(texts: pl.Series, beside: pl.DataFrame) -> pl.Series:
    """Which cells of a column of codes hold a name with a state, and so can be resolved."""
    has_state = without_marks(texts).str.contains(fields.STATE_SUFFIX) | ("state_code" in beside)
    return (has_state & texts.str.contains(r"^\p{L}")).fill_null(False)


def set_aside_unresolved(table: Table, rows: pl.DataFrame, texts: pl.DataFrame) -> pl.DataFrame:
    """Move six-digit codes, and the names of rows with no code, to `<column>_given`."""
    for name in (column.name for column in table.columns if fields.is_municipality(column)):
        code = pl.col(name)
        if not rows.select((code.is_null() | is_short(code)).any()).item():
            continue
        names = [texts[source] for source in (name, _NAME_OF.get(name, "")) if source in texts]
        given = (
            pl.when(is_short(code))
            .then(code.cast(pl.String))
            .when(code.is_null())
            .then(pl.coalesce(_with_state(source, texts) for source in names))
        )
        rows = rows.with_columns(pl.when(~is_short(code)).then(code), given.alias(f"{name}_given"))
    return rows


def as_given(reading: Reading) -> tuple[Table, pl.DataFrame]:
    """The table and rows to validate: unresolved columns are text, as the file gave them."""
    if not (pending := _pending(reading)):
        return reading.table, reading.rows

    def loosened(columns: Iterable[Column]) -> list[Column]:
        return [
            Column(column.name, pl.String, column.description) if column.name in pending else column
            for column in columns
        ]

    table = reading.table
    return (
        replace(table, key=loosened(table.key), values=loosened(table.values)),
        reading.rows.with_columns(
            pl.coalesce(pl.col(name).cast(pl.String), f"{name}_given") for name in pending
        ),
    )


def _resolve_column(reading: Reading, name: str, gazetteer: Gazetteer) -> Reading:
    given = f"{name}_given"
    texts = reading.rows[given].drop_nulls().unique(maintain_order=True)
    codes, notices = _codes(texts, gazetteer), reading.notices
    if shown := some(f"{t} ({code})" for t, code in codes.items() if not gazetteer.matches(t)):
        notices += (TEXTS("place.respelled", places=shown),)
    if len(codes) >= _MANY_NAMES and len(states := set(map(state_of, codes.values()))) == 1:
        uf = STATE_UFS[states.pop()]
        bare = [t for t in texts if t not in codes and not re.search(fields.STATE_SUFFIX, t)]
        if settled := _codes(bare, gazetteer, suffix=f"/{uf}"):
            shown = some(f"{text} ({code})" for text, code in settled.items())
            notices += (TEXTS("place.one_state", state=uf, places=shown),)
            codes |= settled
    code = pl.col(given).replace_strict(codes, default=None, return_dtype=pl.Int64)
    rows = reading.rows.with_columns(
        pl.col(name).fill_null(code), pl.when(code.is_null()).then(given)
    )
    return replace(
        reading, rows=rows.drop(given) if len(codes) == len(texts) else rows, notices=notices
    )


def _codes(texts: Iterable[str], gazetteer: Gazetteer, suffix: str = "") -> dict[str, int]:
    """The code of each text that means one municipality, as it is spelled or otherwise."""
    matches = {t: gazetteer.matches(t + suffix) or gazetteer.respelled(t + suffix) for t in texts}
    return {text: found[0] for text, found in matches.items() if len(found) == 1}


def _pending(reading: Reading) -> list[str]:
    return [name for name in reading.rows.columns if f"{name}_given" in reading.rows]


def _with_state(names: pl.Series, texts: pl.DataFrame) -> pl.Series:
    """`Acauã/PI`, with the state from the name or from its own column, if either has it."""
    names = without_marks(names.cast(pl.String))
    ufs = names.str.extract(fields.STATE_SUFFIX).str.to_uppercase()
    if "state_code" in texts:
        states = once_each(texts["state_code"], fields.parse_states)
        ufs = ufs.fill_null(states.replace_strict(STATE_UFS, default=None, return_dtype=pl.String))
    return fields.bare_names(names) + ("/" + ufs).fill_null("")


def _unmatched(reading: Reading, name: str, gazetteer: Gazetteer) -> list[Fault]:
    given = f"{name}_given"
    first_rows = reading.rows.drop_nulls(given).unique(given, keep="first", maintain_order=True)
    faults = [
        gazetteer.explain(text).at(reading.file, reading.sheet, row=row, column=name, value=text)
        for row, text in first_rows.select("row", given).head(ROWS_SHOWN).iter_rows()
    ]
    if (more := first_rows.height - ROWS_SHOWN) > 0:
        faults.append(TEXTS.fault("place.more", count=more).at(reading.file, reading.sheet))
    return faults
