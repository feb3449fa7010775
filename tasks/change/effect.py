"""What a boundary change does to an edition's figures."""

import polars as pl

from povo.demography import fpm
from povo.demography.geography import CODE, place_label
from povo.schemas.tables.outputs import MUNICIPALITIES
from povo.schemas.text.language import Wording, spoken
from povo.tasks.change import TEXTS
from povo.tasks.change.proposal import Proposal
from povo.tasks.publish.results import Results
from povo.tasks.toolkit.artifacts import show_table, show_warnings
from povo.tasks.toolkit.step import step


@step(TEXTS("step.effect"))
def show_effect(change: Proposal, before: Results | None, after: Results) -> pl.DataFrame:
    """Attach the two places, any other that moves by more than rounding, and the new warnings."""
    old, new = (
        (results.tables[MUNICIPALITIES] if results else MUNICIPALITIES.empty()).select(
            CODE, "municipality_name", pl.col("population").alias(side)
        )
        for side, results in (("before", before), ("after", after))
    )
    moved = pl.col("after").fill_null(0) - pl.col("before").fill_null(0)
    rows = (
        old.join(new, CODE, "full", coalesce=True)
        .with_columns(
            pl.coalesce("municipality_name", "municipality_name_right"),
            change=pl.when(before is not None).then(moved),
        )
        .filter(pl.col(CODE).is_in(change.codes) | (pl.col("change").abs() > 1))
        .sort(~pl.col(CODE).is_in(change.codes), -pl.col("change").abs(), CODE)
    )
    say, edition = Wording(spoken()), change.run.edition
    brackets = rows.select(
        pl.when(~fpm.is_capital(pl.col(CODE))).then(fpm.coefficient(pl.col(side))).alias(side)
        for side in ("before", "after")
    )
    table = rows.select(
        pl.Series(
            "place",
            [
                f"{place_label(*place)} ({place[0]})"
                for place in rows[CODE, "municipality_name"].rows()
            ],
        ),
        "before",
        "after",
        "change",
        pl.Series(
            "bracket", [" → ".join(say.number(c, 1) for c in pair) for pair in brackets.rows()]
        ),
    )
    show_table("effect", TEXTS("effect", edition=edition), table, TEXTS.section("heading"))
    if before is None:
        notices = [TEXTS("no_before")]
    else:
        notices = [notice for notice in after.notices if notice not in before.notices]
        notices += (
            [] if (table["change"].abs() > 1).any() else [TEXTS("no_effect", edition=edition)]
        )
    show_warnings(notices)
    return table
