"""What `povo check` shows of a file."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.problems import DataError
from povo.schemas.states import BRAZIL
from povo.schemas.text.language import Text, joined
from povo.tasks.check import TEXTS
from povo.tasks.readers import places
from povo.tasks.readers.files import hint_for, read_file
from povo.tasks.readers.folder import Folder, finished, finished_alone
from povo.tasks.readers.reading import Reading

_TOTALS_SHOWN = 40


def inspect_file(path: Path, name: str, known: Folder | None) -> list[Reading]:
    """A file's tables, finished against what a folder has made `known`, if there is one."""
    found = read_file(path, name)
    if readings := finished(found, known) if known else finished_alone(found):
        return readings
    fault = TEXTS.fault("not_people" if found else "unknown")
    advice = hint_for(path, name, known.sizes if known else None)
    raise DataError(replace(fault, fix=advice or fault.fix).at(name))


def warnings_of(readings: Sequence[Reading]) -> list[Text]:
    notices = [n for r in readings for n in (*r.notices, *places.unresolved_notices(r))]
    notices += [TEXTS("unchecked") for reading in readings if reading.is_assumed]
    return list(dict.fromkeys(notices))


def summary(reading: Reading) -> Iterator[str]:
    """What the table is, its years, its rows and its totals."""
    rows, what = reading.rows, reading.description
    title = str(TEXTS("sheet", description=what, sheet=reading.sheet) if reading.sheet else what)
    yield title[0].upper() + title[1:]

    lines: list[Text | str] = [TEXTS("table", name=reading.table.name)]
    if "year" in rows and rows["year"].count():
        lines.append(TEXTS("years", years=_spans(rows["year"].unique().sort().to_list())))
    lines.append(TEXTS("rows", count=rows.height))
    totals = _totals(rows)
    lines += [*totals[:2], "…", *totals[-2:]] if len(totals) > _TOTALS_SHOWN else totals
    yield from (f"  {line}" for line in lines)


def main_readings(readings: Sequence[Reading]) -> list[Reading]:
    """A file's first table, with any other that gives the same thing, as a second census does."""

    def subject(reading: Reading) -> str:
        is_municipal = {CODE, "population", "age"} & set(reading.rows.columns) == {
            CODE,
            "population",
        }
        return "municipal populations" if is_municipal else reading.table.name

    return [reading for reading in readings if subject(reading) == subject(readings[0])]


def as_csv(readings: Sequence[Reading]) -> str:
    """The rows under their table's column names, without the optional columns that are empty."""
    rows = pl.concat([r.rows.select(r.table.dtypes.names()) for r in readings], how="diagonal")
    required = {column.name for r in readings for column in r.table.columns if not column.nullable}
    shown = [name for name in rows.columns if name in required or rows[name].is_not_null().any()]
    return rows.select(shown).write_csv(float_scientific=False)


def _totals(rows: pl.DataFrame) -> list[Text]:
    quantity = next((name for name in ("population", "value") if name in rows), None)
    if quantity is None or rows[quantity].is_null().all():
        return []
    if "state_code" in rows and (rows["state_code"] != BRAZIL).any():
        rows = rows.filter(pl.col("state_code") != BRAZIL)
    by = [name for name in ("indicator", "revision", "year", "boundary_year") if name in rows]
    by = [name for name in by if name == "year" or rows[name].n_unique() > 1]
    if not by:
        return [TEXTS("total", total=rows[quantity].sum())]
    sums = rows.group_by(by).agg(pl.col(quantity).sum(), pl.len()).sort(by)
    return [
        TEXTS(
            "total_of",
            label=_label(dict(zip(by, key, strict=True))),
            total=total,
            count=count,
        )
        for *key, total, count in sums.iter_rows()
    ]


def _label(key: dict[str, object]) -> Text:
    worded = ("revision", "boundary_year")
    return joined(
        TEXTS(f"{name}", value=value) if name in worded else value for name, value in key.items()
    )


def _spans(years: list[int]) -> str:
    """`2001-2006, 2008`."""
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    spans = zip(firsts, lasts, strict=True)
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)
