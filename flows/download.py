"""Fill the data folder from IBGE."""

from povo.flows import TEXTS
from povo.flows.harness.flow import povo_flow
from povo.schemas.download import DownloadSettings
from povo.schemas.settings import DEFAULT_DATA
from povo.tasks.download.server import ibge_servers
from povo.tasks.download.steps import fetch_publications, fetch_queries, require_complete
from povo.tasks.download.store import Status, open_store


@povo_flow("download", TEXTS("run_name.download"))
def download_data(settings: DownloadSettings) -> dict[str, Status]:
    """Fetch what the current edition needs from IBGE, and skip what has not changed."""
    data = settings.data or DEFAULT_DATA
    with ibge_servers() as (file_server, sidra), open_store(data) as store:
        publications = fetch_publications(file_server, store)
        queries = fetch_queries(sidra, store)
    return require_complete(data, publications, queries)
