"""`povo download`."""

import os
from collections import Counter
from typing import Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.server.runtime import run_flow
from povo.schemas.settings.download import IBGE_ONLY_VARIABLE, URL_VARIABLES, DownloadSettings
from povo.schemas.settings.run import DEFAULT_DATA
from povo.schemas.text.language import joined


def download(
    *,
    settings: Annotated[DownloadSettings | None, Parameter(name="*")] = None,
    ibge_only: Annotated[bool, Parameter(negative=())] = False,
    ibge_files_url: str | None = None,
    sidra_url: str | None = None,
    ibge_api_url: str | None = None,
    ibge_geo_url: str | None = None,
    tse_url: str | None = None,
    health_url: str | None = None,
) -> None:
    """Fill the data folder from IBGE, the TSE and the Ministry of Health.

    Each option has a variable too, such as POVO_IBGE_ONLY=1 and POVO_SIDRA_URL.

    Parameters
    ----------
    ibge_only
        Leave out the sources that are not IBGE's.
    ibge_files_url
        A mirror of IBGE's file server. With it or the next, the others are used only if named.
    sidra_url
        A mirror of apisidra.
    ibge_api_url
        A mirror of IBGE's API (servicodados).
    ibge_geo_url
        A mirror of IBGE's files of territory (geoftp).
    tse_url
        A mirror of the TSE's open data.
    health_url
        A mirror of the Ministry of Health's open data.
    """
    from povo.tasks.download.store import status_text

    settings = settings or DownloadSettings()
    data = settings.data or DEFAULT_DATA
    urls = (ibge_files_url, sidra_url, ibge_api_url, ibge_geo_url, tse_url, health_url)
    os.environ.update({n: url for n, url in zip(URL_VARIABLES.values(), urls, strict=True) if url})
    if ibge_only:
        os.environ[IBGE_ONLY_VARIABLE] = "1"
    files = run_flow("povo.flows.download:download_data", settings)
    counts = [joined([n, status_text(status)]) for status, n in Counter(files.values()).items()]
    if counts:
        print(TEXTS("download.done", count=len(files), data=data, statuses=joined(counts, ", ")))
    print(TEXTS("download.next", command="povo run" + (data != DEFAULT_DATA) * f" --data {data}"))
