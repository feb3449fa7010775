"""The plain paragraphs with which a municipality's card, and its explanation, open.

First comes IBGE's figure and how close Povo came, then the change since last year, then the money.
"""

from collections.abc import Callable
from typing import Any

import polars as pl

from povo.demography.fpm import brackets
from povo.demography.geography import CODE
from povo.schemas.tables.fpm import YEARLY_CHANGE
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.outputs import COMPARISON, COURT_ORDERS
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Language, Text, entry, joined
from povo.tasks.publish.official import TEXTS
from povo.tasks.publish.official.fpm import fund_fields, leading

Read = Callable[[Table], pl.DataFrame]
Row = dict[str, Any]

_KEY = [CODE, "year"]
# The sums of money are approximate, and are shown as such.
_DIGITS_OF_REAIS = 3
# That of `method` is said once for the whole run, and not for each place.
_CAUSES_TOLD = ("boundary", "offsetting", "court", "unexplained")


def lead_figures(read: Read, places: pl.DataFrame, fund: float) -> pl.DataFrame:
    """For `places` (a code, a year and Povo's population), all that the sentences may name."""
    figures = places.select(*_KEY, "population")
    orders = read(COURT_ORDERS).select(
        *_KEY, "court_population", "is_minimum", ordered=brackets.ordered_coefficient()
    )
    for facts in (
        _newest(_official(read), figures, "official_year"),
        _newest(orders, figures, "court_year"),
        read(COMPARISON).select(*_KEY, "cause"),
        _changes(read),
        _money(read),
    ):
        figures = figures.join(facts, _KEY, "left", validate="1:1", maintain_order="left")
    people, official = pl.col("population"), pl.col("official_population")
    return figures.with_columns(
        before=pl.col("year") - 1,
        paid=pl.col("year") + 1,
        official_paid=pl.col("official_year") + 1,
        change=people - pl.col("previous_population"),
        difference=people - official,
        is_capital=brackets.is_capital(pl.col(CODE)),
        official_coefficient=brackets.coefficient(official),
        estimated_coefficient=brackets.coefficient(people),
        reserve_from=brackets.RESERVE_FROM,
        **{name: pl.lit(value) for name, value in fund_fields(fund).items()},
    )


def paragraph_keys(row: Row) -> tuple[tuple[str, ...], ...]:
    """Which texts of `[lead]` apply to a row of `lead_figures`, by paragraph."""
    paragraphs = (_of_ibge(row), _of_change(row), _of_bracket(row) | _of_payment(row))
    chosen = (tuple(key for key, applies in keys.items() if applies) for keys in paragraphs)
    return tuple(keys for keys in chosen if keys)


def lead(row: Row) -> list[Text]:
    return [joined(TEXTS(f"lead.{key}", **row) for key in keys) for keys in paragraph_keys(row)]


def lead_template(key: str, language: Language) -> str:
    """A sentence with its fields unfilled, for the report's script."""
    return str(entry(TEXTS.file, f"lead.{key}")[language])


def _official(read: Read) -> pl.DataFrame:
    """A run from before the table `official` has its edition's release in `comparison`."""
    official = read(OFFICIAL).select(*_KEY, "kind", official_population="population")
    compared = read(COMPARISON).select(
        *_KEY, pl.lit("estimate").alias("kind"), "official_population"
    )
    return compared if official.is_empty() else official


def _newest(rows: pl.DataFrame, places: pl.DataFrame, its_year: str) -> pl.DataFrame:
    """Each place's newest row that is not after the place's year."""
    rows = rows.rename({"year": its_year}).join(places.select(_KEY), CODE)
    return rows.filter(pl.col(its_year) <= pl.col("year")).sort(its_year).unique(_KEY, keep="last")


def _changes(read: Read) -> pl.DataFrame:
    """The parts of the yearly change. It may start from a user's figure, which is `corrected`."""
    official = read(OFFICIAL)
    before = official.select(CODE, pl.col("year") + 1, official_before="population")
    changes = read(YEARLY_CHANGE).drop("population").join(before, _KEY, "left", validate="1:1")
    source = pl.col("previous_source")
    differs = pl.col("previous_population").ne_missing(pl.col("official_before"))
    is_corrected = (source == "release") & differs & (official.height > 0)
    return changes.with_columns(
        previous_source=pl.when(is_corrected).then(pl.lit("corrected")).otherwise(source)
    )


def _money(read: Read) -> pl.DataFrame:
    """None is shown on Povo's estimate where IBGE's is on file, as an older run may have it."""
    counted = leading(read)
    on_the_wrong_figure = counted.filter(is_official=False).join(_official(read), _KEY, "semi")
    reais = pl.col("annual_reais", "next_bracket_reais").round_sig_figs(_DIGITS_OF_REAIS)
    return counted.join(on_the_wrong_figure, _KEY, "anti").select(
        *_KEY,
        "is_official",
        "coefficient",
        "previous_coefficient",
        "protected_coefficient",
        pl.col("payable_coefficient").round(2),
        "^people_to_.*$",
        reais.round().cast(pl.Int64),
    )


def _of_ibge(row: Row) -> dict[str, bool]:
    if row["official_year"] is None:
        return {}
    is_of_year, has_brackets = row["official_year"] == row["year"], not row["is_capital"]
    in_other_bracket = row["estimated_coefficient"] != row["official_coefficient"]
    return {
        f"official_{row['kind']}": is_of_year,
        "in_force": row["official_year"] == row["before"],
        "last_before": row["official_year"] < row["before"],
        "official_bracket": has_brackets,
        "gap" if row["difference"] else "same": is_of_year,
        f"cause_{row['cause']}": row["cause"] in _CAUSES_TOLD,
        "other_bracket": is_of_year and has_brackets and in_other_bracket,
    }


def _of_change(row: Row) -> dict[str, bool]:
    if row["change"] is None:
        return {}
    source = row["previous_source"] if row["previous_population"] else "new"
    return {
        source: True,
        "beneath": source == "corrected" and row["official_before"] is not None,
        "parts": True,
        "boundary": bool(row["from_boundary"]),
        "revision": bool(row["from_revision"]),
    }


def _of_bracket(row: Row) -> dict[str, bool]:
    now, before = row["coefficient"], row["previous_coefficient"]
    is_compared = bool(now and before)
    is_ordered = row["court_year"] in (row["year"], row["before"])
    return {
        "capital": row["is_capital"],
        "on_release" if row["is_official"] else "on_estimate": bool(now),
        "fell": is_compared and now < before,
        "rose": is_compared and now > before,
        "stayed": is_compared and now == before,
        "bracket": bool(now) and not before,
        "court_minimum" if row["is_minimum"] else "court": is_ordered,
        "court_not_renewed": row["court_year"] == row["before"],
    }


def _of_payment(row: Row) -> dict[str, bool]:
    bracket, payable = row["coefficient"], row["payable_coefficient"]
    if bracket is None:
        return {}
    ordered = row["ordered"] if row["court_year"] == row["year"] else 0
    due = max(bracket, ordered)
    if payable is None or payable <= due:
        how = "payable"
    else:
        how = "protected" if (row["protected_coefficient"] or 0) > due else "shared"
    has_reais, next_reais = row["annual_reais"] is not None, row["next_bracket_reais"]
    to_reserve = round((brackets.RESERVE_COEFFICIENT - due) / brackets.STEP)
    return {
        "court_holds": payable is not None and bracket < ordered <= payable,
        how: payable is not None,
        "annual": has_reais,
        "next" if next_reais else "next_adds_nothing": next_reais is not None,
        "near_reserve": to_reserve == 1,
        "reserve": to_reserve <= 0,
        "just_in_reserve": to_reserve == 0 and due == bracket,
        row["fund_key"]: has_reais,
        "approximate": has_reais,
    }
