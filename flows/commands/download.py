"""`povo download`."""

import os
from collections import Counter
from typing import Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.server.runtime import run_flow
from povo.schemas.download import (
    FILES_URL,
    FILES_URL_VARIABLE,
    SIDRA_URL,
    SIDRA_URL_VARIABLE,
    DownloadSettings,
)
from povo.schemas.language import joined
from povo.schemas.settings import DEFAULT_DATA


def download(
    *,
    settings: Annotated[DownloadSettings | None, Parameter(name="*")] = None,
    ibge_files_url: Annotated[str, Parameter(env_var=FILES_URL_VARIABLE)] = FILES_URL,
    sidra_url: Annotated[str, Parameter(env_var=SIDRA_URL_VARIABLE)] = SIDRA_URL,
) -> None:
    """Fill the data folder with IBGE's files for the current edition.

    Parameters
    ----------
    ibge_files_url
        The base address of IBGE's file server, or of a mirror.
    sidra_url
        The base address of SIDRA's API, or of a mirror.
    """
    from povo.tasks.download.failures import require_online
    from povo.tasks.download.store import status_text

    settings = settings or DownloadSettings()
    data = settings.data or DEFAULT_DATA
    os.environ.update({FILES_URL_VARIABLE: ibge_files_url, SIDRA_URL_VARIABLE: sidra_url})
    # Before Prefect starts, which takes seconds.
    require_online(data)
    files = run_flow("povo.flows.download:download_data", settings)
    counts = (joined([n, status_text(status)]) for status, n in Counter(files.values()).items())
    print(TEXTS("download.done", count=len(files), data=data, statuses=joined(counts, ", ")))
    print(TEXTS("download.changes"))
    print(TEXTS("download.next", command="povo run" + (data != DEFAULT_DATA) * f" --data {data}"))
