"""`povo diff`, for someone who has only the Prefect UI."""

from povo.flows import TEXTS
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.operator import DiffSettings
from povo.tasks.diff.differences import differences
from povo.tasks.publish.stored_run import open_run
from povo.tasks.toolkit.artifacts import show_text
from povo.tasks.toolkit.links import show_links


@povo_flow("diff-runs", TEXTS("run_name.diff"))
def diff_runs(settings: DiffSettings) -> str:
    """Say what changed between two runs, or from one edition to another."""
    before, after = (
        open_run(name, settings.out, anywhere=False) for name in (settings.before, settings.after)
    )
    lines = differences(before, after, settings.language)
    show_text("differences", TEXTS("artifact.differences"), lines)
    show_links(before.folder, after.folder)
    return "\n".join(lines)
