"""An edition's censuses and releases as one frame, and what is done with those that fail."""

from dataclasses import replace

import polars as pl

from povo.demography.geography import CODE
from povo.demography.review.series import TABLE
from povo.schemas.edition import Edition

_IBGES = ("ibge_population", "ibge_file")
_FRAMES = {"census_counts": True, "official_estimates": False, "own_release": False}


def figures_of(edition: Edition) -> pl.DataFrame:
    """The figures of `demography/review/steps.py`, with `is_users` and `is_used`."""
    is_copy = pl.col("population").eq_missing(pl.col("ibge_population")) & ~pl.col("stands_in")
    figures = pl.concat(
        _keyed(getattr(edition, name), is_census).select(
            CODE,
            *TABLE,
            "row",
            *_IBGES,
            value=pl.col("population").cast(pl.Float64),
            is_users=pl.col("own") & ~is_copy,
        )
        for name, is_census in _FRAMES.items()
    )
    return figures.with_row_index("id").with_columns(is_used=_is_used(figures, edition.year))


def _is_used(figures: pl.DataFrame, edition: int) -> pl.Expr:
    """The later census; the earlier, on its newest map; and the newest release since, with any
    rows that are newer still. The edition's own release is only compared with its estimates.
    """
    year, drawn, is_census = pl.col("year"), pl.col("boundary_year"), pl.col("is_census")
    counts = figures.filter(is_census)
    earlier, later = [0, 0, *counts["year"].unique().sort()][-2:]
    on_newest_map = drawn == drawn.max().over(CODE, "is_census", "year")
    census_is_used = (year == later) | ((year == earlier) & on_newest_map)

    since = figures.filter(~is_census, year > later, year < edition)
    places = counts.filter(year=later)[CODE].n_unique()
    whole = since.filter(pl.len().over("year") > places / 2)
    newest = max(whole["year"].unique(), default=later)
    release_is_used = year.is_between(newest, edition, "left")
    return pl.when(is_census).then(census_is_used).otherwise(release_is_used)


def set_aside(edition: Edition, tables: pl.DataFrame) -> Edition:
    """Without those tables. Where IBGE's figure lies beneath one of their rows, it comes back."""
    frames = {}
    for name, is_aside in _matches(edition, tables, TABLE).items():
        rows = getattr(edition, name)
        restored = rows.filter(is_aside, pl.col("ibge_file") != pl.col("file")).with_columns(
            pl.col("^(?:row|urban|rural)$") * None,
            population="ibge_population",
            file="ibge_file",
            own="stands_in",
        )
        frames[name] = pl.concat([rows.filter(~is_aside), restored]).sort(CODE, "year")
    first = edition.first_releases.join(tables, ["file", "year"], "anti", maintain_order="left")
    return replace(edition, first_releases=first, **frames)


def disowned(edition: Edition, doubted: pl.DataFrame) -> Edition:
    """Rows that stood for IBGE's are the user's alone, if they are among the `doubted`.

    Those are whole tables or, where they have codes, single figures.
    """
    frames = {}
    key = [name for name in (*TABLE, CODE) if name in doubted]
    for name, is_doubted in _matches(edition, doubted, key).items():
        is_disowned = is_doubted & pl.col("own") & (pl.col("file") == pl.col("ibge_file"))
        frames[name] = getattr(edition, name).with_columns(
            pl.when(~is_disowned).then(pl.col(_IBGES))
        )
    return replace(edition, **frames)


def _matches(edition: Edition, wanted: pl.DataFrame, key: list[str]) -> dict[str, pl.Series]:
    """For each of the edition's frames of figures, which of its rows have a key of `wanted`."""
    marked = wanted.select(key).unique().with_columns(is_wanted=True)
    return {
        name: _keyed(getattr(edition, name), is_census)
        .join(marked, key, "left", validate="m:1", maintain_order="left")["is_wanted"]
        .fill_null(False)
        for name, is_census in _FRAMES.items()
    }


def _keyed(rows: pl.DataFrame, is_census: bool) -> pl.DataFrame:
    """A release is on its own year's map."""
    drawn = pl.col("boundary_year" if is_census else "year")
    return rows.with_columns(is_census=is_census, boundary_year=drawn)
