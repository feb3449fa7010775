"""What to look at in a release: the gaps with no cause, and those that move money."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from povo.demography import fpm
from povo.demography.geography import CODE, place_label
from povo.schemas.manifest import Comparison
from povo.schemas.tables.outputs import CAUSE, COMPARISON
from povo.schemas.tables.table import Tables
from povo.schemas.tables.territory import PLACES
from povo.schemas.text.language import Text, joined
from povo.tasks.publish.official import TEXTS
from povo.tasks.publish.official.comparison import summarised
from povo.tasks.publish.official.fpm import fund_note
from povo.tasks.toolkit.artifacts import MOST_ROWS, show_list

_NAMED_IN_SUMMARY = 3
_TO_THOUSANDS = -3


@dataclass(frozen=True, kw_only=True)
class Audit:
    """Rows of the table `comparison`, the largest gaps first, with the bracket of each figure."""

    agreement: Comparison
    # The number of gaps of each cause that there is, but for `matches`.
    causes: dict[str, int]
    unexplained: pl.DataFrame
    other_bracket: pl.DataFrame
    explained: pl.DataFrame
    # Whether the areas are on file, by which a moved boundary shows.
    sees_boundaries: bool
    fund: float

    def findings(self) -> list[Text]:
        """The audit in a few sentences."""
        counts = (TEXTS(f"audit.cause.{cause}", count=n) for cause, n in self.causes.items())
        year, gaps = self.agreement.year, sum(self.causes.values())
        if "method" in self.causes:
            lines = [TEXTS("audit.loose", year=year, count=gaps)]
        elif gaps:
            lines = [TEXTS("audit.gaps", year=year, count=gaps, causes=joined(counts, ", "))]
        else:
            lines = [TEXTS("audit.no_gaps", year=year)]
        if self.unexplained.height and not self.sees_boundaries:
            lines.append(TEXTS("audit.no_areas", year=year, before=year - 1))

        reais = self.other_bracket["bracket_reais"]
        money = TEXTS("audit.brackets", count=self.other_bracket.height)
        if reais.count():
            at_stake = TEXTS(
                "audit.at_stake",
                reais=round(float(reais.abs().sum()), _TO_THOUSANDS),
                paid=year + 1,
            )
            money = joined([money, at_stake, fund_note(self.fund)])
        return [*lines, money]

    def summary(self) -> list[Text]:
        worst = self.unexplained.head(_NAMED_IN_SUMMARY).iter_rows(named=True)
        cases = [TEXTS("audit.case", place=_label(row), **row) for row in worst]
        named = [TEXTS("audit.worst", cases=joined(cases, ", "))] if cases else []
        return [*self.findings(), *named]


def audit_of(tables: Tables, fund: float) -> Audit | None:
    """None if the edition's release is not on file."""
    rows = tables[COMPARISON].sort(-pl.col("error").abs(), CODE)
    if (agreement := summarised(rows, in_sample=False)) is None:
        return None
    has_brackets = ~fpm.is_capital(pl.col(CODE))
    rows = rows.with_columns(
        coefficient=pl.when(has_brackets).then(fpm.coefficient(pl.col("population"))),
        official_coefficient=pl.when(has_brackets).then(
            fpm.coefficient(pl.col("official_population"))
        ),
    )
    counts = dict(rows.filter(pl.col("cause") != "matches")["cause"].value_counts().rows())
    other_bracket = rows.filter(pl.col("coefficient") != pl.col("official_coefficient"))
    return Audit(
        agreement=agreement,
        causes={str(cause): counts[cause] for cause in CAUSE.choices or () if cause in counts},
        unexplained=rows.filter(cause="unexplained"),
        other_bracket=other_bracket.sort(-pl.col("bracket_reais").abs(), CODE, nulls_last=True),
        explained=rows.filter(~pl.col("cause").is_in(["matches", "method", "unexplained"])),
        sees_boundaries=tables[PLACES]["area_changed"].count() > 0,
        fund=fund,
    )


def show_audit(audit: Audit | None) -> None:
    """Attach it to the current run: the findings, the unexplained, and then the other brackets."""
    if audit is None:
        return
    lines = audit.findings()
    for row in audit.unexplained.head(MOST_ROWS).iter_rows(named=True):
        lines.append(TEXTS("audit.unexplained", place=_label(row), **row))
    for row in audit.other_bracket.head(MOST_ROWS).iter_rows(named=True):
        key = "audit.bracket" if row["bracket_reais"] is None else "audit.bracket_reais"
        lines.append(TEXTS(key, place=_label(row), **row))
    show_list("audit", TEXTS("audit.title", year=audit.agreement.year), lines)


def _label(row: dict[str, Any]) -> str:
    return place_label(row[CODE], row["municipality_name"])
