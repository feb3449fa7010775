"""`povo run`."""

from typing import Annotated

from cyclopts import Parameter

from povo.flows.server.runtime import run_flow
from povo.schemas.settings import RunSettings


def run(*, settings: Annotated[RunSettings | None, Parameter(name="*")] = None) -> None:
    """Make the annual estimate of states, municipalities and districts."""
    published = run_flow("povo.flows.annual:annual_estimate", settings or RunSettings())
    print(f"\nWarnings: {len(published.manifest.warnings)}")
    for warning in published.manifest.warnings:
        print(f"  - {warning}")
    print("", *published.summary, sep="\n")
    print(f"Files: {published.folder}\n       (also {published.folder.parents[1] / 'latest'})")
