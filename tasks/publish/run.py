"""Write a run's folder, and make it the latest."""

import secrets
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from povo.schemas.manifest import MANIFEST_FILE, Manifest
from povo.schemas.text.language import verbatim
from povo.tasks.publish import TEXTS
from povo.tasks.publish.editions.choice import place_run
from povo.tasks.publish.gaps import gaps_line
from povo.tasks.publish.manifest import describe
from povo.tasks.publish.official.audit import Audit, audit_of, show_audit
from povo.tasks.publish.pointers import point
from povo.tasks.publish.report.page import write_report
from povo.tasks.publish.results import Results
from povo.tasks.publish.summary import state_table, summary_lines, warning_lines
from povo.tasks.publish.views import refresh_run_views
from povo.tasks.publish.workbook import write_workbook
from povo.tasks.toolkit.artifacts import show_summary, show_table, show_warnings
from povo.tasks.toolkit.folders import publishing
from povo.tasks.toolkit.links import show_links
from povo.tasks.toolkit.parquet import write_tables
from povo.tasks.toolkit.step import side_by_side, step
from povo.tasks.warehouse.database import Warehouse


@dataclass(frozen=True)
class Published:
    folder: Path
    manifest: Manifest
    summary: tuple[str, ...]
    # Of IBGE's release for the edition's year, if that is on file.
    audit: Audit | None = None


@step(TEXTS("step.publish"))
def publish_run(warehouse: Warehouse, results: Results) -> Published:
    manifest = describe(results, new_run_id(results.run.edition.year))
    folder = warehouse.out / "runs" / manifest.run_id

    with publishing(warehouse.out, folder) as draft:
        side_by_side(
            partial(write_report, draft / "report.html", results, manifest),
            partial(write_workbook, draft / "estimates.xlsx", results, manifest),
            partial(write_run_tables, draft, results, manifest),
        )
        (draft / MANIFEST_FILE).write_text(manifest.model_dump_json(indent=2), encoding="utf-8")
    point(warehouse.out / "latest", folder)
    standing = place_run(warehouse.out, manifest)
    refresh_run_views(warehouse, folder)

    summary = [
        *summary_lines(manifest, results.tables),
        *gaps_line(results.run.edition, results.run.settings),
        standing,
    ]
    warnings = warning_lines(manifest)
    show_summary("summary", [*warnings, TEXTS("summary.files", folder=folder), *summary])
    show_links(folder)
    states = state_table(results.tables, results.run.edition.year)
    show_table("states", TEXTS("summary.states"), states, TEXTS.section("heading"))
    audit = audit_of(results.tables, results.run.settings.fpm_fund)
    show_audit(audit)
    show_warnings([verbatim(line) for line in warnings])
    return Published(folder, manifest, tuple(map(str, summary)), audit)


@step(TEXTS("step.tables"))
def write_run_tables(draft: Path, results: Results, manifest: Manifest) -> None:
    """With labels, so that a file that is copied out of its folder still says what it is."""
    labels = {"povo.scenario": manifest.scenario or "", "povo.sample": str(manifest.sample).lower()}
    write_tables(draft, results.tables, labels)


def new_run_id(edition: int) -> str:
    """A name that sorts by time, as in `20250801T090000Z-2025-1a2b`."""
    return f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}-{edition}-{secrets.token_hex(2)}"
