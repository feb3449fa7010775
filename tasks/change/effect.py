"""What a change to the data folder does to an edition's figures."""

from collections.abc import Sequence

import polars as pl

from povo.demography import fpm
from povo.demography.geography import CODE, place_label
from povo.schemas.tables.outputs import MUNICIPALITIES
from povo.schemas.text.language import Text, Wording, spoken
from povo.tasks.change import TEXTS
from povo.tasks.change.proposal import Proposal
from povo.tasks.publish.results import Results
from povo.tasks.toolkit.artifacts import show_table, show_warnings
from povo.tasks.toolkit.step import step


@step(TEXTS("step.effect"))
def show_effect(change: Proposal, before: Results | None, after: Results) -> list[Text]:
    """Attach the effect and the new warnings, and return those that must not be missed."""
    old, edition = before.tables[MUNICIPALITIES] if before else None, change.run.edition
    table = effect(old, after.tables[MUNICIPALITIES], change.codes)
    show_table("effect", TEXTS("effect", edition=edition), table, TEXTS.section("heading"))
    gone = table.filter(pl.col("after").fill_null(0) == 0, pl.col("before").fill_null(1) > 0)
    cautions = [TEXTS("disappears", place=place, edition=edition) for place in gone["place"]]
    cautions += change.notices
    if before is None:
        notices = [TEXTS("no_before")]
    else:
        notices = [notice for notice in after.notices if notice not in before.notices]
        if not (table["change"].abs() > 1).any():
            notices.append(TEXTS("no_effect", edition=edition))
    show_warnings([*cautions, *notices])
    return cautions


def effect(
    before: pl.DataFrame | None, after: pl.DataFrame, first: Sequence[int] = ()
) -> pl.DataFrame:
    """The places of `first`, then any that moves by more than rounding, the largest move first.

    Both tables are of one year's `municipalities`. The result has `place`, `before`, `after`,
    `change`, and the FPM `bracket` on each side.
    """
    old, new = (
        rows.select(CODE, "municipality_name", pl.col("population").alias(side))
        for side, rows in (
            ("before", after.clear() if before is None else before),
            ("after", after),
        )
    )
    moved = pl.col("after").fill_null(0) - pl.col("before").fill_null(0)
    rows = (
        old.join(new, CODE, "full", coalesce=True)
        .with_columns(
            pl.coalesce("municipality_name", "municipality_name_right"),
            change=pl.when(before is not None).then(moved),
        )
        .filter(pl.col(CODE).is_in(first) | (pl.col("change").abs() > 1))
        .sort(~pl.col(CODE).is_in(first), -pl.col("change").abs(), CODE)
    )
    say = Wording(spoken())
    coefficients = rows.select(
        pl.when(~fpm.is_capital(pl.col(CODE))).then(fpm.coefficient(pl.col(side))).alias(side)
        for side in ("before", "after")
    )
    places = [f"{place_label(*row)} ({row[0]})" for row in rows[CODE, "municipality_name"].rows()]
    brackets = [
        " → ".join(dict.fromkeys(say.number(c, 1) for c in pair)) for pair in coefficients.rows()
    ]
    return rows.select(
        pl.Series("place", places, pl.String),
        "before",
        "after",
        "change",
        pl.Series("bracket", brackets, pl.String),
    )
