"""The weekly look at IBGE's files."""

import logging

from povo.flows import TEXTS
from povo.flows.annual import annual_estimate
from povo.flows.download import download_data
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.download import DownloadSettings
from povo.schemas.settings.run import DEFAULT_DATA, RunSettings
from povo.tasks.download.changes import find_changes, remember

log = logging.getLogger(__name__)


@povo_flow("watch-ibge", TEXTS("run_name.watch"))
def watch_ibge(settings: RunSettings) -> list[str]:
    """Download new or reissued IBGE files, and run the estimate only if there are any."""
    # Always a named folder, so that the estimate can never fall back to the sample.
    data = settings.data or DEFAULT_DATA
    downloaded = download_data(DownloadSettings(data=data, language=settings.language))
    changes = find_changes(data, settings.out, wait_for=[downloaded])
    if not changes.files:
        log.info(TEXTS("unchanged"))
        return []
    published = annual_estimate(settings.model_copy(update={"data": data}))
    remember(changes, settings.out, wait_for=[published])
    return changes.files
