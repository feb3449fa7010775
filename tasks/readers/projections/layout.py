"""What IBGE's projection layouts share: headers, areas, totals and the revision."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

import polars as pl

from povo.demography.geography import AREA_NAMES
from povo.schemas.problems import DataError
from povo.schemas.states import BRAZIL, REGIONS, STATES
from povo.schemas.tables import columns as c
from povo.schemas.tables.table import Column, Table
from povo.schemas.text.language import Text
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import fold, folded, parse_counts, parse_decimals
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.reading import Reading, Sheet

_AREAS = {fold(name): code for code, name in (AREA_NAMES | REGIONS).items()}
_TOTALS = ["total", "ambos"]
# The older revisions do not name themselves, but each covers its own period.
_REVISIONS = {(2000, 2030): 2013, (2000, 2060): 2013, (2010, 2060): 2018, (2000, 2070): 2024}
_MAX_TITLE_ROWS = 15
MAX_FAULTS = 20


def header_row(sheet: Sheet, *labels: str) -> int | None:
    """The position of the first row near the top that holds all these (folded) labels."""
    for position, cells in enumerate(sheet.top()[:_MAX_TITLE_ROWS]):
        if set(labels) <= set(map(fold, cells)):
            return position
    return None


def labels(sheet: Sheet, position: int) -> list[str]:
    return [fold(cell) for cell in sheet.head(position + 1).row(position)]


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
    return [fold(cell) for cells in sheet.head(header).iter_rows() for cell in cells if cell]


def area_of(sheet: Sheet, header: int) -> int | None:
    """The code of the one area that a sheet of a projection is about, from its title."""
    above = titles(sheet, header)
    if not any(title.startswith("projecao da populacao") for title in above):
        return None
    names = (re.sub(r"^(grandes regioes|regiao) ", "", title) for title in above)
    return next((_AREAS[name] for name in names if name in _AREAS), None)


def of_states(draft: Draft) -> Draft:
    """The rows of Brazil and of the states, with their codes parsed. Regions are only sums."""
    draft = draft.parsed(c.STATE_CODE)
    return draft.where(~pl.col("state_code").is_in(list(REGIONS)))


def with_totals_as_null(draft: Draft, column: Column) -> Draft:
    """With a column of sexes or ages parsed, and null in the rows that are the total of them."""
    is_total = folded(draft.texts[column.name]).is_in(_TOTALS).fill_null(False)
    parts = draft.where(~is_total).parsed(column).texts
    totals = draft.texts.filter(is_total).with_columns(
        pl.lit(None, column.dtype).alias(column.name)
    )
    return replace(draft, texts=pl.concat([parts, totals]))


def in_whole_people(draft: Draft, *names: str) -> Draft:
    """The 2013 revision leaves fractions in a few cells, which are rounded."""

    def rounded(texts: pl.Series) -> pl.Series:
        unusual = texts.cast(pl.Int64, strict=False).is_null().arg_true()
        cells = texts.gather(unusual)
        nearest = parse_decimals(cells).round().cast(pl.Int64, strict=False)
        whole = parse_counts(cells).fill_null(nearest).cast(pl.String)
        return texts.scatter(unusual, whole.fill_null(cells))

    return replace(draft, texts=draft.texts.with_columns(rounded(draft.texts[n]) for n in names))


def refuse_gaps(rows: pl.DataFrame, file: str, keys: Sequence[str]) -> None:
    """Each area must have every value of `keys` that the file has."""
    present = rows.select("state_code", *keys).unique()
    expected = present.select("state_code").unique()
    for key in keys:
        expected = expected.join(present.select(key).unique(), how="cross")
    missing = expected.join(present, on=present.columns, how="anti").sort(present.columns)
    faults = [
        TEXTS.fault(
            "projection.gap",
            area=AREA_NAMES[code],
            keys=", ".join(f"{key} {value}" for key, value in zip(keys, values, strict=True)),
        ).at(file)
        for code, *values in missing.head(MAX_FAULTS).iter_rows()
    ]
    if faults:
        raise DataError(faults)


@dataclass(frozen=True)
class Source:
    """A projection file: what each of its tables has in common."""

    # It has no name where the rows come from several.
    sheet: Sheet
    revision: int
    used_file_name: bool

    def read(self, table: Table, rows: pl.DataFrame, content: Text) -> Reading:
        draft = Draft(self.sheet, rows.with_columns(revision=pl.lit(self.revision, pl.Int64)))
        description = TEXTS("is.projection", revision=self.revision, content=content)
        return replace(draft.read(table, description), used_file_name=self.used_file_name)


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
    return Source(replace(sheet, name=only_sheet), revision, used_file_name=not in_title)


def _check_states(rows: pl.DataFrame, file: str) -> None:
    """A table may be cut down to some states, but then it cannot stand beside Brazil's total."""
    present = set(rows["state_code"].unique())
    absent = ", ".join(state.uf for code, state in STATES.items() if code not in present)
    if absent and present > {BRAZIL}:
        raise DataError(TEXTS.fault("projection.missing_states", states=absent).at(file))
