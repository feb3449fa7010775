"""`povo run`."""

from typing import Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.server.runtime import run_flow
from povo.schemas.settings.run import RunSettings


def run(*, settings: Annotated[RunSettings | None, Parameter(name="*")] = None) -> None:
    """Make the annual estimate of states, municipalities and districts."""
    published = run_flow("povo.flows.annual:annual_estimate", settings or RunSettings())
    from povo.tasks.publish.summary import warning_lines

    print("", *warning_lines(published.manifest, bullet="  - "), sep="\n")
    print("", *published.summary, TEXTS("files", folder=published.folder), sep="\n")
    print(" " * 6, TEXTS("also", folder=published.folder.parents[1] / "latest"))
