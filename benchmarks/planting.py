"""The slips that `slips.py` plants: what hands do to a table, and the tables they do it to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np
import polars as pl

from povo.demography.geography import CODE, number_in_state, state_of
from povo.schemas.edition import Edition

Rng = np.random.Generator
# A table, the column of its figures and a row of it, to the same table with a slip there.
Slip = Callable[[pl.DataFrame, str, int, Rng], pl.DataFrame]
# A rate's digits are those of its first four decimals.
_DECIMALS = 10_000
_LONGEST_SHIFT = 10


def _retyped(change: Callable[[str, Rng], str]) -> Slip:
    def slip(rows: pl.DataFrame, column: str, at: int, rng: Rng) -> pl.DataFrame:
        scale = _DECIMALS if column.endswith("_rate") else 1
        typed = int(change(str(round(rows[column][at] * scale)), rng) or 0)
        return rows.with_columns(
            rows[column].clone().scatter(at, typed / scale if scale > 1 else typed)
        )

    slip.__name__ = change.__name__
    return slip


@_retyped
def extra_digit(digits: str, rng: Rng) -> str:
    at = rng.integers(len(digits))
    return digits[: at + 1] + digits[at:]


@_retyped
def lost_digit(digits: str, rng: Rng) -> str:
    at = rng.integers(len(digits))
    return digits[:at] + digits[at + 1 :]


@_retyped
def wrong_digit(digits: str, rng: Rng) -> str:
    """One of the first three: a later one moves nothing."""
    at = rng.integers(min(len(digits), 3))
    return f"{digits[:at]}{(int(digits[at]) + rng.integers(1, 10)) % 10}{digits[at + 1 :]}"


@_retyped
def digits_swapped(digits: str, rng: Rng) -> str:
    at = rng.integers(2)
    return digits[:at] + digits[at : at + 2][::-1] + digits[at + 2 :]


def _rotated(rows: pl.DataFrame, column: str, at: int, length: int) -> pl.DataFrame:
    values = rows[column].to_numpy().copy()
    values[at : at + length] = np.roll(values[at : at + length], 1)
    return rows.with_columns(pl.Series(column, values))


def rows_swapped(rows: pl.DataFrame, column: str, at: int, rng: Rng) -> pl.DataFrame:
    return _rotated(rows, column, at, 2)


def column_shifted(rows: pl.DataFrame, column: str, at: int, rng: Rng) -> pl.DataFrame:
    return _rotated(rows, column, at, rng.integers(3, _LONGEST_SHIFT + 1))


def row_twice(rows: pl.DataFrame, column: str, at: int, rng: Rng) -> pl.DataFrame:
    """A boundary change is entered again some days later."""
    later = timedelta(days=int(rng.integers(1, 60)))
    return rows.vstack(rows[at].with_columns(pl.col("^effective_date$") + later))


def date_far_ahead(rows: pl.DataFrame, column: str, at: int, rng: Rng) -> pl.DataFrame:
    day = rows["effective_date"][at]
    typed = day.replace(year=day.year + int(rng.choice([10, 36, 100])))
    return rows.with_columns(rows["effective_date"].clone().scatter(at, typed))


def another_series(rows: pl.DataFrame, column: str, at: int, rng: Rng) -> pl.DataFrame:
    noise = rng.lognormal(0, rng.choice([0.01, 0.03, 0.06]), rows.height)
    return rows.with_columns((rows[column] * noise).round().cast(pl.Int64))


def ages_shifted(rows: pl.DataFrame, column: str, at: int, rng: Rng) -> pl.DataFrame:
    in_state = pl.col("state_code") == rows["state_code"][at]
    return rows.with_columns(pl.col("age") + in_state * int(rng.choice([-10, -5, 5, 10])))


def every_age_the_total(rows: pl.DataFrame, column: str, at: int, rng: Rng) -> pl.DataFrame:
    total = pl.col(column).sum().over(CODE, "sex")
    return rows.with_columns(
        pl.when(pl.col(CODE) == rows[CODE][at]).then(total).otherwise(column).alias(column)
    )


DIGITS = (extra_digit, lost_digit, wrong_digit, digits_swapped)
ANY_TABLE = (*DIGITS, wrong_digit, rows_swapped, column_shifted)


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A table that is right, and how it lies in the folder."""

    name: str
    rows: pl.DataFrame
    column: str = "population"
    slips: tuple[Slip, ...] = ANY_TABLE
    count: int
    # The folder's files whose place it takes.
    replaces: tuple[str, ...] = ()
    # Only the places with a slip are given, and the folder's own files have the rest.
    is_patch: bool = False
    write: Callable[[pl.DataFrame], str] = pl.DataFrame.write_csv
    # Of the run. Its published figures are the municipalities', by sex and age if it has ages.
    settings: dict[str, str] = field(default_factory=lambda: {"ages": "none"})


def kinds(edition: Edition, rng: Rng) -> list[Kind]:
    """Each is a table that the edition uses."""
    counts, year = edition.census_counts, edition.year - 1
    release = edition.official_estimates.filter(year=year)
    figures = release.select(CODE, "year", "population")
    census = counts["year"].unique().sort()[-1]
    bases = counts.filter(pl.col("year").rank("dense", descending=True) <= 2)
    bases = bases.filter(pl.col("boundary_year") == pl.col("boundary_year").max().over("year"))
    restated = bases.sort("year", CODE).select(CODE, "year", "boundary_year", "population")
    ages = (
        edition.municipal_ages.filter(year=census).drop("file").with_columns(boundary_year=census)
    )
    indicators = edition.indicators.select("indicator", CODE, "year", pl.col("value").cast(int))
    newest = indicators.filter(pl.col("year") == pl.col("year").max().over("indicator"))
    rates = edition.fertility.filter(pl.col("state_code") > 0, year=year)
    by_age = {"ages": "five-year"}
    return [
        Kind(name="A release, as a correction", rows=figures, count=20, is_patch=True),
        Kind(
            name="A release, only as a plain table",
            rows=figures,
            slips=(*ANY_TABLE, *DIGITS, row_twice, another_series),
            count=39,
            replaces=_files(release),
        ),
        Kind(
            name="A release, in IBGE's layout",
            rows=release.select(CODE, "municipality_name", "year", "population"),
            count=21,
            replaces=_files(release),
            write=_as_ibge_lists_it,
        ),
        Kind(name="A census, as a correction", rows=restated, count=14, is_patch=True),
        Kind(
            name="A census, only as a plain table", rows=restated, count=28, replaces=_files(bases)
        ),
        Kind(
            name="Ages",
            rows=ages.sort(CODE, "sex", "age"),
            slips=(*ANY_TABLE, every_age_the_total),
            count=24,
            is_patch=True,
            settings=by_age,
        ),
        Kind(
            name="Births",
            rows=newest.filter(indicator="births"),
            column="value",
            count=14,
            is_patch=True,
            settings=by_age,
        ),
        Kind(
            name="Turnout, with `--method indicators`",
            rows=newest.filter(indicator="turnout"),
            column="value",
            count=14,
            is_patch=True,
            settings={"ages": "none", "method": "indicators"},
        ),
        Kind(
            name="Fertility by age",
            rows=rates.select("state_code", "year", "age", pl.col("fertility_rate").round(4)),
            column="fertility_rate",
            slips=(*DIGITS, rows_swapped, ages_shifted),
            count=18,
        ),
        Kind(
            name="Boundary changes",
            rows=_transfers(bases.filter(year=census), edition.year, rng),
            slips=(*DIGITS, rows_swapped, row_twice, date_far_ahead),
            count=28,
        ),
    ]


def _files(rows: pl.DataFrame) -> tuple[str, ...]:
    return tuple(rows["file"].unique())


def _as_ibge_lists_it(rows: pl.DataFrame) -> str:
    title = f"Estimativas da população residente em 1º de julho de {rows['year'][0]}\n"
    listed = rows.select(
        state_of().alias("COD. UF"),
        number_in_state(pl.col(CODE)).cast(pl.String).str.zfill(5).alias("COD. MUNIC"),
        pl.col("municipality_name").alias("NOME DO MUNICÍPIO"),
        pl.col("population").alias("POPULAÇÃO ESTIMADA"),
    )
    return title + listed.write_csv(separator=";")


def _transfers(counts: pl.DataFrame, edition: int, rng: Rng) -> pl.DataFrame:
    """A made-up transfer in each state that has two places, of 1% to 4% of the smaller one."""
    pairs = counts.sample(fraction=1, shuffle=True, seed=int(rng.integers(2**31)))
    pairs = pairs.group_by(state_of(), maintain_order=True).head(2)
    pairs = pairs.group_by(state_of(), maintain_order=True).agg(
        pl.col("population").min(),
        from_code=pl.col(CODE).first(),
        to_code=pl.col(CODE).last(),
        census_year=pl.col("year").first(),
    )
    moved = pairs["population"] * rng.uniform(0.01, 0.04, pairs.height)
    return (
        pairs.with_columns(moved.cast(pl.Int64), effective_date=date(edition, 1, 15))
        .filter(pl.col("from_code") != pl.col("to_code"))
        .drop("state_code")
    )
