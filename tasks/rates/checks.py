"""What the estimators need of their tables, beyond each cell being valid."""

from collections.abc import Iterator, Mapping

import polars as pl

from povo.demography.rates.records import MOTHERS_AGES
from povo.demography.sexes import SEXES
from povo.schemas.problems import Fault
from povo.schemas.tables import rates as e
from povo.schemas.tables.table import Table
from povo.tasks.rates import TEXTS

# Each table's rows from all files, with the `file`, `sheet` and `row` they came from.
Tables = Mapping[Table, pl.DataFrame]

YOUNGEST_OPEN_AGE, OLDEST_OPEN_AGE = 75, 90
BY_SEX_AND_AGE = (e.CENSUS_AGES, e.REGISTERED_DEATHS, e.MODEL_LIFE_TABLES)

_PLACE = ["state_code", "year"]
_IMPOSSIBLE = (
    (e.CENSUS_AGES, "deaths", pl.col("deaths") > pl.col("population"), "input.too_many_deaths"),
    (
        e.CENSUS_AGES,
        "population",
        (pl.col("population") == 0) & (pl.col("age") <= OLDEST_OPEN_AGE),
        "input.no_people",
    ),
    (e.CHILDREN, "women", pl.col("women") == 0, "input.no_women"),
    (
        e.CHILDREN,
        "children_born",
        (pl.col("children_born") == 0) & pl.col("age").is_between(15, 49),
        "input.no_children",
    ),
    (
        e.CHILDREN,
        "children_surviving",
        pl.col("children_surviving") > pl.col("children_born"),
        "input.too_many_survivors",
    ),
    (
        e.CHILDREN,
        "births_last_year",
        pl.col("births_last_year") > pl.col("children_born"),
        "input.too_many_recent",
    ),
)


def input_faults(tables: Tables) -> list[Fault]:
    """Rows that repeat, contradict themselves or are missing."""
    faults = [fault for table, rows in tables.items() for fault in _repeats(table, rows)]
    for table, column, is_impossible, cause in _IMPOSSIBLE:
        for row in tables[table].filter(is_impossible).iter_rows(named=True):
            faults.append(_at(row, TEXTS.fault(cause), column))
    faults += _totals_among_causes(tables[e.REGISTERED_DEATHS])
    faults += _blank_deaths(tables[e.CENSUS_AGES])
    for table, rows in tables.items():
        faults += _missing_rows(table, rows)
    return faults


def abridged_ages(open_age: int) -> list[int]:
    return [0, 1, *range(5, open_age + 1, 5)]


def open_ages(table: Table, rows: pl.DataFrame) -> pl.DataFrame:
    """The first age of the open group, for each year or model level of a table by sex and age."""
    series = "level" if table is e.MODEL_LIFE_TABLES else "year"
    oldest = (pl.col("age").max() // 5 * 5).clip(YOUNGEST_OPEN_AGE, OLDEST_OPEN_AGE)
    return rows.group_by(series).agg(open_age=oldest)


def _repeats(table: Table, rows: pl.DataFrame) -> Iterator[Fault]:
    repeated = rows.filter(~pl.struct(table.key_names).is_first_distinct())
    for row in repeated.unique("file", keep="first", maintain_order=True).iter_rows(named=True):
        yield _at(row, TEXTS.fault("input.repeated", table=table.name))


def _totals_among_causes(deaths: pl.DataFrame) -> Iterator[Fault]:
    is_total = pl.col("cause").is_null()
    mixed = deaths.filter(is_total & ~is_total.all().over(_PLACE))
    for row in mixed.unique(_PLACE, keep="first", maintain_order=True).iter_rows(named=True):
        yield _at(row, TEXTS.fault("input.mixed_causes"), "cause")


def _blank_deaths(census: pl.DataFrame) -> Iterator[Fault]:
    is_blank = pl.col("deaths").is_null()
    for row in census.filter(is_blank & ~is_blank.all().over(_PLACE)).iter_rows(named=True):
        yield _at(row, TEXTS.fault("input.blank_deaths"), "deaths")


def _missing_rows(table: Table, rows: pl.DataFrame) -> Iterator[Fault]:
    """A missing row is not a zero, and would pass its age group off as part of the one before."""
    series = [name for name in table.key_names if name not in ("sex", "age", "cause")]
    needed = rows.group_by(series).agg(pl.col("file").first())
    if "sex" in table.key_names:
        needed = needed.join(pl.DataFrame({"sex": SEXES}), how="cross")
    if table in BY_SEX_AND_AGE:
        ages = pl.DataFrame({"age": abridged_ages(OLDEST_OPEN_AGE)})
        ages = open_ages(table, rows).join(ages, how="cross")
        ages = ages.filter(pl.col("age") <= pl.col("open_age")).drop("open_age")
        needed = needed.join(ages, on=series[-1], validate="m:m")
    elif "age" in table.key_names:
        needed = needed.join(pl.DataFrame({"age": MOTHERS_AGES}), how="cross")
    if "cause" in table.key_names:
        with_cause = rows.drop_nulls("cause")
        causes = pl.DataFrame({"cause": e.CAUSE.choices})
        by_cause = needed.join(with_cause, on=series, how="semi").join(causes, how="cross")
        needed = pl.concat(
            [needed.join(with_cause, on=series, how="anti"), by_cause], how="diagonal"
        )
    missing = needed.join(rows, on=table.key_names, how="anti", nulls_equal=True)
    for (file,), gaps in missing.sort(table.key_names).group_by("file", maintain_order=True):
        keys = gaps.select(table.key_names).head(3).iter_rows(named=True)
        examples = "; ".join(
            ", ".join(f"{name} {value}" for name, value in key.items() if value is not None)
            for key in keys
        )
        fault = TEXTS.fault(
            "input.missing_rows", count=gaps.height, table=table.name, examples=examples
        )
        yield fault.at(file)


def _at(row: dict, fault: Fault, column: str | None = None) -> Fault:
    value = None if column is None or row[column] is None else str(row[column])
    return fault.at(row["file"], row["sheet"], row=row["row"], column=column, value=value)
