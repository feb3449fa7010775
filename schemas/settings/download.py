"""The settings of a download, the publishers' addresses, and what is recorded of each file."""

from datetime import datetime
from pathlib import Path

from pydantic import BaseModel, Field

from povo.schemas.settings.form import labelled
from povo.schemas.settings.run import FlowSettings

# Hidden, so that a run does not take it for input.
RECORD_FILE = ".downloads.json"

# The base addresses stay out of `DownloadSettings`, so that nobody who can fill in
# a Prefect form can aim the machine that serves it at another host.
ADDRESSES = {
    "ibge_files": "https://ftp.ibge.gov.br",
    "sidra": "https://apisidra.ibge.gov.br",
    "ibge_api": "https://servicodados.ibge.gov.br",
    "ibge_geo": "https://geoftp.ibge.gov.br",
    "tse": "https://cdn.tse.jus.br/estatistica/sead/odsele",
    "health": "https://s3.sa-east-1.amazonaws.com/ckan.saude.gov.br",
}
URL_VARIABLES = {publisher: f"POVO_{publisher.upper()}_URL" for publisher in ADDRESSES}
IBGE_ONLY_VARIABLE = "POVO_IBGE_ONLY"


class DownloadSettings(FlowSettings):
    """The download of the publishers' files."""

    data: Path | None = Field(default=None, **labelled("download_data"))


class DownloadRecord(BaseModel):
    """Where a downloaded file came from, and what it was then."""

    url: str
    downloaded_at: datetime
    sha256: str
    rows: int
    # The server's, or for a series of SIDRA's a digest of its periods' dates of change.
    etag: str | None = None
    last_modified: str | None = None
