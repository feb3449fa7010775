"""Fill the data folder from IBGE."""

from povo.flows import TEXTS
from povo.flows.harness.flow import povo_flow
from povo.schemas.settings.download import DownloadSettings
from povo.schemas.settings.run import DEFAULT_DATA
from povo.tasks.download.publishers import open_servers
from povo.tasks.download.steps import (
    fetch_files,
    fetch_queries,
    require_needed,
)
from povo.tasks.download.store import Status, open_store


@povo_flow("download", TEXTS("run_name.download"))
def download_data(settings: DownloadSettings) -> dict[str, Status]:
    """Fetch what the estimate needs and what enriches it, and skip what has not changed."""
    data = settings.data or DEFAULT_DATA
    with open_servers() as servers, open_store(data) as store:
        files = fetch_files(servers, store)
        queries = fetch_queries(servers, store)
    return require_needed(data, files, queries)
