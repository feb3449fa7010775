"""`povo export`: it reads a published run, with no Prefect server and no warehouse."""

import sys
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.commands.usage import LanguageOption
from povo.schemas.problems import UsageError
from povo.schemas.settings.run import RunSettings

Level = Literal[
    "state", "immediate-region", "intermediate-region", "health-region", "metropolitan-area"
]


def export(
    table: str,
    /,
    *,
    by: Level | None = None,
    groups: Path | None = None,
    ages: str | None = None,
    year: list[int] | None = None,
    state: list[str] | None = None,
    to: Path | None = None,
    excel: Annotated[bool, Parameter(negative="")] = False,
    run: list[str] | None = None,
    out: Path = Path("out"),
    language: LanguageOption = "en",
) -> None:
    """Give a published table as CSV, xlsx or Parquet, with names and six-digit codes.

    Parameters
    ----------
    table
        As in municipalities, municipality_age_sex, official or fpm.
    by
        Add the people up by this kind of area.
    groups
        Add them up by your own areas: a table of municipality and group. Groups may overlap.
    ages
        Add them up into bands that start at these ages, as in 0,1,5,20,60.
    year
        Only these years.
    state
        Only these states (UF).
    to
        A file that ends in .csv, .xlsx or .parquet. Default: CSV on standard output.
    excel
        The CSV that Brazilian Excel opens: semicolons and decimal commas.
    run
        A run's id, or its folder. Default: the latest. Repeat it to get several runs in one table.
    out
        The output folder that holds the run.
    """
    from povo.tasks.export.ages import first_ages
    from povo.tasks.export.formats import ENDINGS, write_csv, write_file
    from povo.tasks.export.selection import Request, table_named
    from povo.tasks.export.variants import stacked
    from povo.tasks.publish.stored_run import open_run

    if to and to.suffix.lower() not in ENDINGS:
        raise UsageError(TEXTS("export.ending", path=to, endings=", ".join(ENDINGS)))
    request = Request(
        table=table_named(table),
        years=year or [],
        states=RunSettings(state=state or []).state,
        by=by,
        groups=groups,
        ages=() if ages is None else first_ages(ages),
    )
    names = [run] if isinstance(run, str) else run or ["latest"]
    runs = [open_run(name, out) for name in names]
    if to and any(to.resolve().is_relative_to(stored.folder) for stored in runs):
        raise UsageError(TEXTS("export.inside_run", path=to))
    selection = stacked(runs, request)
    rows, notices = selection.rows, list(selection.notices)
    if any(stored.manifest.sample for stored in runs):
        notices.append(TEXTS("export.sample"))
    if len(runs) == 1 and (scenario := runs[0].manifest.scenario):
        notices.append(TEXTS("export.scenario", name=scenario))
    for notice in notices:
        print(notice, file=sys.stderr)
    if to:
        write_file(rows, to, Path(table).stem, excel)
        print(TEXTS("export.written", count=rows.height, path=to), file=sys.stderr)
    else:
        write_csv(rows, sys.stdout.buffer, excel)
