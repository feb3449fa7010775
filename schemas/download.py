"""The settings of a download, and what is recorded of each file."""

from datetime import datetime
from pathlib import Path

from pydantic import BaseModel, Field

from povo.schemas.settings import FlowSettings

# Hidden, so that a run does not take it for input.
RECORD_FILE = ".downloads.json"

# The base addresses stay out of `DownloadSettings`, so that nobody who can fill in
# a Prefect form can aim the machine that serves it at another host.
FILES_URL_VARIABLE = "POVO_IBGE_FILES_URL"
SIDRA_URL_VARIABLE = "POVO_SIDRA_URL"
FILES_URL = "https://ftp.ibge.gov.br"
SIDRA_URL = "https://apisidra.ibge.gov.br"


class DownloadSettings(FlowSettings):
    """The download of IBGE's files."""

    data: Path | None = Field(
        default=None, title="Data folder", description="Where the files go. Default: ./data."
    )


class DownloadRecord(BaseModel):
    """Where a downloaded file came from, and what it was then."""

    url: str
    downloaded_at: datetime
    sha256: str
    rows: int
    etag: str | None = None
    last_modified: str | None = None
