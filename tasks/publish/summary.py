"""The few lines that tell an operator how a run went."""

import polars as pl

from povo.demography.calendar import headline_year
from povo.demography.geography import (
    CODE,
)
from povo.schemas import outputs
from povo.schemas.manifest import Comparison, Manifest
from povo.schemas.states import STATES
from povo.schemas.table import Tables

_WORST_SHOWN = 3


def summary_lines(manifest: Manifest, tables: Tables) -> tuple[str, ...]:
    settings, brazil = manifest.settings, dict(tables[outputs.BRAZIL].iter_rows())
    label = f", scenario “{manifest.scenario}”" if manifest.scenario else ""
    country = "Sample country (made up, not Brazil)" if manifest.sample else "Brazil"
    years = sorted({settings["edition"], max(brazil)} & brazil.keys())
    counts = (
        f"{table.name} {tables[table][table.key_names[0]].n_unique():,}"
        for table in (outputs.STATES, outputs.MUNICIPALITIES, outputs.DISTRICTS)
    )
    lines = [
        f"Edition {settings['edition']}, years {settings['years']}{label}",
        f"{country}: " + "; ".join(f"{brazil[year]:,} people in {year}" for year in years),
        f"Areas: {', '.join(counts)}",
        f"Methods: states {settings['states']}, adjustment {settings['adjustment']}, "
        f"municipalities {settings['method']}, urban/rural {settings['urban_rural']}, "
        f"districts {settings['districts']}",
    ]
    if orders := tables[outputs.COURT_ORDERS].height:
        lines.append(f"Court orders: {orders}, beside the estimates in court_orders.parquet")
    if manifest.comparison:
        lines += _comparison_lines(manifest.comparison, tables[outputs.COMPARISON])
    return tuple(lines)


def state_table(tables: Tables, edition: int) -> pl.DataFrame:
    """Each state in the published year nearest the edition's."""
    states = tables[outputs.STATES]
    year = headline_year(states["year"].unique(), edition)
    names = {code: f"{state.name} ({state.uf})" for code, state in STATES.items()}
    return states.filter(year=year).select(
        State=pl.col("state_code").replace_strict(names), Year="year", Population="population"
    )


def _comparison_lines(comparison: Comparison, rows: pl.DataFrame) -> list[str]:
    worst = (rows.row(by_predicate=pl.col(CODE) == code, named=True) for code in comparison.worst)
    cases = [f"{row['municipality_name']} {row['error'] or 0:+.1%}" for row in worst]
    return [
        f"Against the official release of {comparison.year}"
        f"{' (in-sample)' if comparison.in_sample else ''}: "
        f"{comparison.within_one_person:.1%} within one person, "
        f"{comparison.within_a_thousandth:.1%} within 0.1%, "
        f"mean error {comparison.mean_error:.3%}, median {comparison.median_error:.3%}",
        f"Worst cases: {', '.join(cases[:_WORST_SHOWN])}",
    ]
