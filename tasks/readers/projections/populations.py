"""Populations by sex and age, with a column a year.

The 2024 revision has one table, with the area and the sex in columns. The older ones have a
sheet for each area, in which men, women and both come one under the other.
"""

from dataclasses import replace
from itertools import groupby

import polars as pl

from povo.schemas.problems import DataError, Fault
from povo.schemas.states import BRAZIL, REGIONS, STATES
from povo.schemas.tables import columns as c
from povo.schemas.tables.projection import AGE_SEX_POPULATIONS, PROJECTED_TOTALS
from povo.tasks.readers import TEXTS
from povo.tasks.readers.cells import folded
from povo.tasks.readers.draft import Draft
from povo.tasks.readers.projections import layout
from povo.tasks.readers.reading import Reading, Sheet

_AGE_HEADINGS = {"idade": None, "grupo etario": 5}
_IDENTITY = ["sheet", "row", "state_code", "sex", "age", "age_width"]
# IBGE rounds some cells and their totals apart.
_ROUNDING = 2


def read_populations(sheets: list[Sheet]) -> list[Reading]:
    found = [
        (sheet, header, rows)
        for sheet in sheets
        for heading in _AGE_HEADINGS
        if (header := layout.header_row(sheet, heading)) is not None
        and (rows := _rows(sheet, header, heading)) is not None
    ]
    if not found:
        return []
    sheet, header, _ = found[0]
    # Sheets that have the same years are parsed together: it is much faster.
    alike = groupby((rows for *_, rows in found), key=lambda rows: rows.columns)
    rows = pl.concat(_cells(Draft(sheet, pl.concat(group))) for _, group in alike)
    source, content = layout.source_of(sheet, header, rows), TEXTS("is.ages")
    parts = rows.drop_nulls(["sex", "age"])
    ages = source.read(AGE_SEX_POPULATIONS, parts, content)
    for of_one_width in parts.partition_by("age_width"):
        layout.refuse_gaps(of_one_width, sheet.file, ["sex", "age"])
    if faults := _wrong_totals(rows, parts, sheet.file):
        raise DataError(faults)
    totals = (
        parts.group_by("state_code", "year", "age_width", maintain_order=True)
        .agg(pl.col("population").sum(), pl.col("row").min())
        .unique(["state_code", "year"], keep="first", maintain_order=True)
    )
    return [ages, source.read(PROJECTED_TOTALS, totals, content)]


def _rows(sheet: Sheet, header: int, age_heading: str) -> pl.DataFrame | None:
    """The sheet's rows as text, with a column a year."""
    headings = layout.labels(sheet, header)
    years = {
        heading[:4]: position
        for position, heading in enumerate(headings)
        if heading.removesuffix(" 0").isdecimal() and len(heading.removesuffix(" 0")) == 4
    }
    if not years:
        return None
    columns = {"age": headings.index(age_heading), **years}
    if {"sexo", "cod"} <= set(headings):
        columns |= {"sex": headings.index("sexo"), "state_code": headings.index("cod")}
        rows = layout.data_rows(sheet, header, columns)
    elif (area := layout.area_of(sheet, header)) is not None and area not in REGIONS:
        rows = _blocks(sheet, header, columns).with_columns(state_code=pl.lit(str(area)))
    else:
        return None
    return rows.with_columns(age_width=pl.lit(_AGE_HEADINGS[age_heading], pl.Int64))


def _blocks(sheet: Sheet, header: int, columns: dict[str, int]) -> pl.DataFrame:
    """The rows of an area's sheet, each with the sex that its block's caption names."""
    rows = layout.body(sheet, -1, columns)
    label = folded(rows["age"])
    sex = label.str.extract(r"^populacao (homens|mulheres|total)").forward_fill()
    has_figures = pl.any_horizontal(pl.exclude("age", "sex", "sheet", "row").is_not_null())
    return rows.with_columns(sex=sex).filter(
        ~label.is_in(list(_AGE_HEADINGS)), has_figures, pl.col("row") > header
    )


def _cells(draft: Draft) -> pl.DataFrame:
    """A row for each cell of population. A null sex or age is the total of them all."""
    draft = layout.of_states(draft)
    for column in (c.SEX, c.AGE):
        draft = layout.with_totals_as_null(draft, column)
    cells = (
        draft.texts.cast({"sex": pl.Categorical})  # Faster to group by.
        .unpivot(index=_IDENTITY, variable_name="column", value_name="population")
        .with_columns(year=pl.col("column").cast(pl.Int64))
    )
    draft = layout.in_whole_people(replace(draft, texts=cells), "population")
    return draft.parsed(c.POPULATION).texts


def _wrong_totals(rows: pl.DataFrame, parts: pl.DataFrame, file: str) -> list[Fault]:
    """Every total that the file states and that its parts do not add up to."""
    states = parts.filter(pl.col("state_code") != BRAZIL)
    states = states.with_columns(state_code=pl.lit(BRAZIL, pl.Int64))
    checks = (
        ("projection.sum_of_sexes", pl.col("sex").is_null(), parts, ["age"], _ROUNDING),
        ("projection.sum_of_ages", pl.col("age").is_null(), parts, ["sex"], _ROUNDING),
        (
            "projection.sum_of_states",
            pl.col("state_code") == BRAZIL,
            states,
            ["sex", "age"],
            len(STATES),
        ),
    )
    faults = []
    for name, is_total, addends, same, slack in checks:
        keys = ["state_code", "year", "age_width", *same]
        if (totals := rows.filter(is_total)).is_empty():
            continue
        sums = addends.group_by(keys).agg(added=pl.col("population").sum())
        both = totals.join(sums, on=keys, nulls_equal=True, validate="m:1", maintain_order="left")
        wrong = both.filter((pl.col("population") - pl.col("added")).abs() > slack)
        faults += [
            TEXTS.fault(name, added=row["added"]).at(
                file,
                row["sheet"],
                row=row["row"],
                column=row["column"],
                value=str(row["population"]),
            )
            for row in wrong.head(layout.MAX_FAULTS).iter_rows(named=True)
        ]
    return faults
