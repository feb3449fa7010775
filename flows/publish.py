"""`povo publish`, for someone who has only the Prefect UI."""

from povo.flows import TEXTS
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.operator import PublishSettings
from povo.tasks.publish.editions import acts
from povo.tasks.toolkit.artifacts import show_summary
from povo.tasks.toolkit.links import show_links


@povo_flow("publish-edition", TEXTS("run_name.publish"))
def publish_edition(settings: PublishSettings) -> str:
    """Make a run its edition's figure, which later runs do not replace. Or withdraw it."""
    act = acts.withdraw if settings.withdraw else acts.publish
    lines = act(settings.run, settings.out, settings.note, anywhere=False)
    show_summary("publication", lines)
    show_links()
    return "\n".join(map(str, lines))
