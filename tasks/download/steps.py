"""The download's tasks. One file's failure never keeps the others from being fetched."""

import logging
from dataclasses import dataclass, field
from pathlib import Path

import httpx
import polars as pl

from povo.schemas.language import verbatim
from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import PUBLICATIONS, QUERIES, Publication
from povo.tasks.download.failures import Failure, download_error, failed_publication, failed_query
from povo.tasks.download.listing import ListedFile, listed_files
from povo.tasks.download.server import FetchError, Server, is_web_page
from povo.tasks.download.sidra import whole_country
from povo.tasks.download.store import SUBFOLDER, Status, Store, WrongTableError, status_text
from povo.tasks.toolkit.artifacts import show_table
from povo.tasks.toolkit.step import step

log = logging.getLogger(__name__)


@dataclass
class Downloads:
    """What became of each file, by its name in the data folder, and what could not be had."""

    files: dict[str, Status] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)

    def add(self, name: str, status: Status) -> None:
        self.files[name] = status
        log.info("  %-10s  %s", status_text(status), name)

    def fail(self, failure: Failure) -> None:
        self.failures.append(failure)
        log.info("  %-10s  %s", TEXTS("status.failed"), failure.title)


@step(TEXTS("step.files"))
def fetch_publications(server: Server, store: Store) -> Downloads:
    downloads = Downloads()
    for publication in PUBLICATIONS:
        try:
            files = listed_files(server, publication)
        except FetchError as error:
            downloads.fail(failed_publication(server, publication, error.text))
            continue
        for file in files:
            _fetch_into(downloads, server, store, publication, file)
    return downloads


@step(TEXTS("step.sidra"))
def fetch_queries(server: Server, store: Store) -> Downloads:
    downloads = Downloads()
    for query in QUERIES:
        name, url = f"{SUBFOLDER}/{query.saved_as}", server.url(query.path())
        try:
            content = whole_country(server, query)
            downloads.add(name, store.keep(name, content, query.table, url, httpx.Headers()))
        except FetchError as error:
            downloads.fail(failed_query(server, query, error.text))
    return downloads


@step(TEXTS("step.complete"))
def require_complete(data: Path, *parts: Downloads) -> dict[str, Status]:
    """What became of each file, or a `DataError` that lists what to save by hand."""
    files = {name: status for downloads in parts for name, status in downloads.files.items()}
    statuses = [str(status_text(status)) for status in files.values()]
    table = pl.DataFrame({"file": list(files), "status": statuses})
    show_table("downloads", TEXTS("artifact.files"), table, TEXTS.section("heading"))
    if failures := [failure for downloads in parts for failure in downloads.failures]:
        raise download_error(failures, data)
    return files


def _fetch_into(
    downloads: Downloads, server: Server, store: Store, publication: Publication, file: ListedFile
) -> None:
    name, url = f"{SUBFOLDER}/{file.saved_as}", server.url(file.path)
    try:
        response = server.get(file.path, store.conditions(name, url))
        if response.status_code == httpx.codes.NOT_MODIFIED:
            downloads.add(name, "unchanged")
        elif is_web_page(response):
            raise FetchError(TEXTS("failure.web_page"))
        else:
            downloads.add(
                name, store.keep(name, response.content, publication.table, url, response.headers)
            )
    except FetchError as error:
        if isinstance(error, WrongTableError) and not file.expected:
            log.warning("  %-10s  %s", TEXTS("status.left_out"), error)
        else:
            downloads.fail(Failure(error.text, publication.title, verbatim(url)))
