"""The few lines that tell an operator how a run went."""

import polars as pl

from povo.demography.calendar import headline_year
from povo.demography.geography import CODE, place_label
from povo.schemas.manifest import Comparison, Manifest
from povo.schemas.states import STATES
from povo.schemas.tables import outputs
from povo.schemas.tables.official import OFFICIAL
from povo.schemas.tables.table import Tables
from povo.schemas.text.language import Text, joined, spoken
from povo.tasks.publish import TEXTS
from povo.tasks.publish.official.audit import audit_of
from povo.tasks.publish.official.figures import in_force


def summary_lines(manifest: Manifest, tables: Tables) -> list[Text]:
    settings, brazil = (
        manifest.settings,
        dict(tables[outputs.BRAZIL]["year", "population"].iter_rows()),
    )
    scenario = [TEXTS("summary.scenario", name=manifest.scenario)] if manifest.scenario else []
    years = sorted({settings["edition"], max(brazil)} & brazil.keys())
    totals = joined((TEXTS("summary.people", people=brazil[y], year=y) for y in years), "; ")
    counts = {
        table.name: tables[table][table.key_names[0]].n_unique()
        for table in (outputs.STATES, outputs.MUNICIPALITIES, outputs.DISTRICTS)
    }
    lines = [
        joined([TEXTS("summary.edition", **settings), *scenario], ", "),
        TEXTS("summary.sample" if manifest.sample else "summary.brazil", totals=totals),
        TEXTS("summary.areas", **counts),
        TEXTS("summary.methods", **settings),
    ]
    counted = tables[outputs.FITTED_TRENDS].drop_nulls("later_restated")
    new = tables[outputs.MUNICIPALITIES].unique(CODE).join(counted, CODE, "anti").sort(CODE)
    if labels := [
        f"{place_label(*row)} ({row[0]})" for row in new[CODE, "municipality_name"].rows()
    ]:
        lines.append(TEXTS("summary.created", places=", ".join(labels)))
    if orders := tables[outputs.COURT_ORDERS].height:
        lines.append(TEXTS("summary.courts", count=orders))
    if manifest.comparison and (audit := audit_of(tables, settings["fpm_fund"])):
        lines += [_agreement(manifest.comparison), *audit.summary()]
    return lines + in_force(tables[OFFICIAL], settings["edition"])


def warning_lines(manifest: Manifest, bullet: str = "") -> list[str]:
    """The warnings that need a decision, and how many others there are."""
    to_check = manifest.to_check_in(spoken())
    lines = [str(TEXTS("summary.to_check", count=len(to_check)))]
    lines += [bullet + warning for warning in to_check]
    if routine := len(manifest.warnings) - len(to_check):
        lines.append(str(TEXTS("summary.routine", count=routine)))
    return lines


def state_table(tables: Tables, edition: int) -> pl.DataFrame:
    """Each state in the published year nearest the edition's."""
    states = tables[outputs.STATES]
    year = headline_year(states["year"].unique(), edition)
    names = {code: f"{state.name} ({state.uf})" for code, state in STATES.items()}
    return states.filter(year=year).select(
        pl.col("state_code").replace_strict(names).alias("state"), "year", "population"
    )


def _agreement(comparison: Comparison) -> Text:
    year = comparison.year
    release = TEXTS("summary.in_sample", year=year) if comparison.in_sample else year
    return TEXTS("summary.comparison", release=release, **dict(comparison))
