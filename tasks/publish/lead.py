"""The plain paragraph with which a municipality's card, and its explanation, open."""

from collections.abc import Callable
from typing import Any

import polars as pl

from povo.demography.geography import CODE
from povo.schemas.tables.fpm import FPM, YEARLY_CHANGE
from povo.schemas.tables.outputs import COURT_ORDERS
from povo.schemas.tables.table import Table
from povo.schemas.text.language import Language, Text, entry, joined
from povo.tasks.publish import TEXTS


def lead_figures(read: Callable[[Table], pl.DataFrame], places: pl.DataFrame) -> pl.DataFrame:
    """For the rows of `places` (a code and a year), all that the sentences may name."""
    key = [CODE, "year"]
    orders = (
        read(COURT_ORDERS)
        .join(places.select(CODE, until="year"), CODE)
        .filter(pl.col("year").is_between(pl.col("until") - 1, "until"))
        .sort("year")
        .unique(CODE, keep="last")
        .select(CODE, "court_population", "is_minimum", court_year="year")
    )
    brackets = read(FPM).select(*key, "^.*coefficient$", "^people_to_.*$", "bracket_value_reais")
    return (
        places.select(key)
        .join(read(YEARLY_CHANGE), key, "left", validate="1:1", maintain_order="left")
        .join(brackets, key, "left", validate="1:1", maintain_order="left")
        .join(orders, CODE, "left", validate="1:1", maintain_order="left")
        .with_columns(
            pl.col("payable_coefficient").round(2),
            before=pl.col("year") - 1,
            paid=pl.col("year") + 1,
            change=pl.col("population") - pl.col("previous_population"),
            thousands=(pl.col("bracket_value_reais") / 1000).round_sig_figs(3).cast(pl.Int64),
        )
    )


def sentence_keys(row: dict[str, Any]) -> tuple[str, ...]:
    """Which texts of `[lead]` apply to a row of `lead_figures`."""
    now, before, payable = (
        row["coefficient"],
        row["previous_coefficient"],
        row["payable_coefficient"],
    )
    is_known, is_compared = row["change"] is not None, bool(now and before)
    is_protected = bool(payable) and (row["protected_coefficient"] or 0) > now and payable > now
    applies = {
        "new": is_known and not row["previous_population"],
        str(row["previous_source"]): bool(row["previous_population"]),
        "parts": is_known,
        "boundary": bool(row["from_boundary"]),
        "revision": bool(row["from_revision"]),
        "fell": is_compared and now < before,
        "rose": is_compared and now > before,
        "stayed": is_compared and now == before,
        "bracket": bool(now) and not before,
        "protected": is_protected,
        "payable": bool(payable) and not is_protected,
        "worth": bool(row["thousands"]),
        "court_minimum" if row["is_minimum"] else "court": row["court_year"] is not None,
    }
    return tuple(key for key, does in applies.items() if does)


def lead(row: dict[str, Any]) -> Text:
    return joined(TEXTS(f"lead.{key}", **row) for key in sentence_keys(row))


def lead_template(key: str, language: Language) -> str:
    """A sentence with its fields unfilled, for the report's script."""
    return str(entry(TEXTS.file, f"lead.{key}")[language])
