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
    year: list[int] | None = None,
    state: list[str] | None = None,
    to: Path | None = None,
    excel: Annotated[bool, Parameter(negative="")] = False,
    run: str = "latest",
    out: Path = Path("out"),
    language: LanguageOption = "en",
) -> None:
    """Give a published table as CSV, xlsx or Parquet, with names and six-digit codes.

    Parameters
    ----------
    table
        As in municipalities, municipality_age_sex or fpm.
    by
        Add the people up by this kind of area.
    year
        Only these years.
    state
        Only these states (UF).
    to
        A file that ends in .csv, .xlsx or .parquet. Default: CSV on standard output.
    excel
        The CSV that Brazilian Excel opens: semicolons and decimal commas.
    run
        A run's id, or its folder.
    out
        The output folder that holds the run.
    """
    from povo.tasks.export.formats import ENDINGS, write_csv, write_file
    from povo.tasks.export.selection import selected
    from povo.tasks.publish.stored_run import open_run

    states = RunSettings(state=state or []).state
    if to and to.suffix.lower() not in ENDINGS:
        raise UsageError(TEXTS("export.ending", path=to, endings=", ".join(ENDINGS)))
    stored = open_run(run, out)
    if to and to.resolve().is_relative_to(stored.folder):
        raise UsageError(TEXTS("export.inside_run", path=to))
    rows = selected(stored, table, by, year or [], states)
    if stored.manifest.sample:
        print(TEXTS("export.sample"), file=sys.stderr)
    if stored.manifest.scenario:
        print(TEXTS("export.scenario", name=stored.manifest.scenario), file=sys.stderr)
    if to:
        write_file(rows, to, Path(table).stem, excel)
        print(TEXTS("export.written", count=rows.height, path=to), file=sys.stderr)
    else:
        write_csv(rows, sys.stdout.buffer, excel)
