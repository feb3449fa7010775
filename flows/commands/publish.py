"""`povo publish`: it moves a name and keeps a record, with no Prefect server and no warehouse."""

import logging
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from povo.flows.commands.usage import LanguageOption


def publish(
    run: str,
    /,
    *,
    note: str | None = None,
    withdraw: Annotated[bool, Parameter(negative="")] = False,
    out: Path = Path("out"),
    language: LanguageOption = "en",
) -> None:
    """Make a run its edition's figure, which later runs do not replace.

    Parameters
    ----------
    run
        A run's id, its folder, an edition's year, or `latest`.
    note
        A few words to keep with the act, such as who approved it.
    withdraw
        Take the run's publication back.
    out
        The output folder that holds the run.
    """
    from povo.tasks.publish.editions import acts

    logging.getLogger("povo").setLevel(logging.INFO)  # It may have to say that it is waiting.
    logging.basicConfig(format="%(message)s")
    act = acts.withdraw if withdraw else acts.publish
    print(*act(run, out, note), sep="\n")
