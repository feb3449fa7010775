"""What IBGE's projection layouts share: headers, areas, numbers and the revision."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath

import polars as pl

from povo.demography.geography import AREA_NAMES
from povo.schemas.problems import DataError, Fault
from povo.schemas.states import BRAZIL, REGIONS, STATES
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, folded, parse_counts, parse_decimals
from povo.tasks.readers.reading import Reading, Sheet

_AREAS = {fold(name): code for code, name in (AREA_NAMES | REGIONS).items()}
_SEXES = {"homens": "male", "mulheres": "female", "ambos": "both", "total": "both"}
# The older revisions do not name themselves, but each covers its own period.
_REVISIONS = {(2000, 2030): 2013, (2000, 2060): 2013, (2010, 2060): 2018, (2000, 2070): 2024}
_MAX_TITLE_ROWS = 15
MAX_FAULTS = 20


def header_row(sheet: Sheet, *labels: str) -> int | None:
    """The position of the first row near the top that holds all these (folded) labels."""
    for position, cells in enumerate(sheet.cells.head(_MAX_TITLE_ROWS).iter_rows()):
        if set(labels) <= set(map(fold, cells)):
            return position
    return None


def labels(sheet: Sheet, position: int) -> list[str]:
    return [fold(cell) for cell in sheet.cells.row(position)]


def body(sheet: Sheet, header: int, columns: Mapping[str, int]) -> pl.DataFrame:
    """The rows under a header, as text: the named columns, `sheet` and `row`."""
    named = {name: sheet.cells.to_series(position) for name, position in columns.items()}
    return (
        pl.DataFrame(named)
        .with_columns(
            sheet=pl.lit(sheet.name, pl.String).cast(pl.Categorical),
            row=pl.int_range(1, pl.len() + 1),
        )
        .slice(header + 1)
    )


def data_rows(sheet: Sheet, header: int, columns: Mapping[str, int]) -> pl.DataFrame:
    """The `body` without its blank rows and its notes, which fill one cell at most."""
    filled = pl.sum_horizontal(pl.col(*columns).is_not_null())
    rows = body(sheet, header, columns).filter(filled > 1)
    if rows.is_empty():
        raise sheet.refusal(TEXTS.fault("projection.no_rows"))
    return rows


def titles(sheet: Sheet, header: int) -> list[str]:
    return [fold(cell) for cells in sheet.cells.head(header).iter_rows() for cell in cells if cell]


def area_of(sheet: Sheet, header: int) -> int | None:
    """The code of the one area that a sheet of a projection is about, from its title."""
    above = titles(sheet, header)
    if not any(title.startswith("projecao da populacao") for title in above):
        return None
    names = (re.sub(r"^(grandes regioes|regiao) ", "", title) for title in above)
    return next((_AREAS[name] for name in names if name in _AREAS), None)


def parse_areas(texts: pl.Series) -> pl.Series:
    codes = parse_counts(texts)
    return codes.set(~codes.is_in(list(_AREAS.values())), None)


def parse_sexes(texts: pl.Series) -> pl.Series:
    return folded(texts).replace_strict(_SEXES, default=None)


def parse_first_ages(texts: pl.Series) -> pl.Series:
    """The first age in `7`, `05-09` or `90+`."""
    return texts.str.extract(r"^(\d{1,3})(?:\.0|\s*\+|\s*(?:-|–|a)\s*\d+)?$").cast(pl.Int64)


def parse_people(texts: pl.Series) -> pl.Series:
    """Whole people. The 2013 revision leaves fractions in a few cells, which are rounded."""
    people = texts.cast(pl.Int64, strict=False)
    unread = people.is_null().arg_true()
    others = texts.gather(unread)
    rounded = parse_decimals(others).round().cast(pl.Int64, strict=False)
    return people.scatter(unread, parse_counts(others).fill_null(rounded))


def parsed(
    rows: pl.DataFrame, file: str, parsers: Mapping[str, Callable[[pl.Series], pl.Series]]
) -> pl.DataFrame:
    """The rows with these columns parsed, or a `DataError` for the cells that cannot be."""
    values = {name: parse(rows[name]) for name, parse in parsers.items()}
    faults = [
        fault_at(bad, file, TEXTS.fault("projection.bad_cell"), name)
        for name in parsers
        for bad in rows.filter(values[name].is_null()).head(MAX_FAULTS).iter_rows(named=True)
    ]
    if faults:
        raise DataError(faults)
    return rows.with_columns(**values)


def fault_at(row: dict, file: str, fault: Fault, column: str) -> Fault:
    """A fault in one value of a row. In a table with a column a year, the year is its column."""
    heading = str(row.get("heading") or column)
    value = None if row[column] is None else str(row[column])
    return fault.at(file, row["sheet"], row=row["row"], column=heading, value=value)


def gaps(rows: pl.DataFrame, file: str, keys: Sequence[str]) -> list[Fault]:
    """What is missing for each area to have every value of `keys` that the file has."""
    present = rows.select("state_code", *keys).unique()
    expected = present.select("state_code").unique()
    for key in keys:
        expected = expected.join(present.select(key).unique(), how="cross")
    missing = expected.join(present, on=present.columns, how="anti").sort(present.columns)
    return [
        TEXTS.fault(
            "projection.gap",
            area=AREA_NAMES[code],
            keys=", ".join(f"{key} {value}" for key, value in zip(keys, values, strict=True)),
        ).at(file)
        for code, *values in missing.head(MAX_FAULTS).iter_rows()
    ]


def without_regions(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(~pl.col("state_code").is_in(list(REGIONS)))


@dataclass(frozen=True)
class Source:
    """A projection file: what each of its tables has in common."""

    file: str
    sheet: str | None
    revision: int
    used_file_name: bool

    def readings(self, content: Text, *tables: tuple[Table, pl.DataFrame]) -> list[Reading]:
        description = TEXTS("is.projection", revision=self.revision, content=content)
        return [
            Reading(
                table,
                pl.concat(
                    [table.empty(), rows.with_columns(revision=self.revision)],
                    how="diagonal_relaxed",
                ).select(*table.dtypes, "row"),
                description,
                sheet=self.sheet,
                used_file_name=self.used_file_name,
            )
            for table, rows in tables
        ]


def source_of(sheet: Sheet, header: int, rows: pl.DataFrame) -> Source:
    """The revision comes from the title, else from IBGE's name for the file, else the period."""
    in_title = re.search(r"revisao (\d{4})", " ".join(titles(sheet, header)))
    named = in_title or re.match(r"projecoes (\d{4}) [a-z]", fold(PurePath(sheet.file).stem))
    years = rows["year"].unique().sort().to_list()
    if not years:
        raise DataError(TEXTS.fault("projection.no_area").at(sheet.file))
    revision = int(named[1]) if named else _REVISIONS.get((years[0], years[-1]))
    if revision is None:
        raise DataError(TEXTS.fault("projection.no_revision").at(sheet.file))
    only_sheet = sheet.name if rows["sheet"].n_unique() == 1 else None
    _check_states(rows, sheet.file)
    return Source(sheet.file, only_sheet, revision, used_file_name=not in_title)


def _check_states(rows: pl.DataFrame, file: str) -> None:
    """A table may be cut down to some states, but then it cannot stand beside Brazil's total."""
    present = set(rows["state_code"].unique())
    absent = ", ".join(state.uf for code, state in STATES.items() if code not in present)
    if absent and present > {BRAZIL}:
        raise DataError(TEXTS.fault("projection.missing_states", states=absent).at(file))
