"""`povo explain`, for someone who has only the Prefect UI."""

import sys

from povo.flows import TEXTS
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.operator import ExplainSettings
from povo.tasks.explain.explanation import explanation, place_code
from povo.tasks.publish.stored_run import open_run
from povo.tasks.toolkit.artifacts import show_text
from povo.tasks.toolkit.links import show_links


@povo_flow("explain-figure", TEXTS("run_name.explain"))
def explain_figure(settings: ExplainSettings) -> str:
    """Say why a municipality's figure moved, and how it came about."""
    run = open_run(settings.run, settings.out, anywhere=False)
    # The browser folds the lines.
    lines = explanation(run, settings.place, settings.year, settings.language, width=sys.maxsize)
    show_text("explanation", TEXTS("artifact.explanation"), lines)
    show_links(run.folder, anchor=place_code(run, settings.place))
    return "\n".join(lines)
