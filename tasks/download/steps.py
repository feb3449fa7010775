"""The download's tasks. One file's failure never keeps the others from being fetched."""

import logging
from dataclasses import dataclass, field
from pathlib import Path

import httpx
import polars as pl

from povo.tasks.download.by_hand import Miss, download_error, missed_publication, missed_query
from povo.tasks.download.catalogue import PUBLICATIONS, QUERIES, Publication
from povo.tasks.download.listing import ListedFile, listed_files
from povo.tasks.download.server import FetchError, Server, is_web_page
from povo.tasks.download.sidra import whole_country
from povo.tasks.download.store import SUBFOLDER, Status, Store, WrongTableError
from povo.tasks.toolkit.artifacts import show_table
from povo.tasks.toolkit.step import step

log = logging.getLogger(__name__)


@dataclass
class Haul:
    """What became of each file, by its name in the data folder, and what could not be had."""

    files: dict[str, Status] = field(default_factory=dict)
    misses: list[Miss] = field(default_factory=list)

    def add(self, name: str, status: Status) -> None:
        self.files[name] = status
        log.info("  %-9s  %s", status, name)

    def miss(self, miss: Miss) -> None:
        self.misses.append(miss)
        log.info("  %-9s  %s", "failed", miss.title)


@step("Download from IBGE's file server")
def fetch_publications(server: Server, store: Store) -> Haul:
    haul = Haul()
    for publication in PUBLICATIONS:
        try:
            files = listed_files(server, publication)
        except FetchError as error:
            haul.miss(missed_publication(server, publication, str(error)))
            continue
        for file in files:
            _fetch_into(haul, server, store, publication, file)
    return haul


@step("Download from SIDRA")
def fetch_queries(server: Server, store: Store) -> Haul:
    haul = Haul()
    for query in QUERIES:
        name, url = f"{SUBFOLDER}/{query.saved_as}", server.url(query.path())
        try:
            content = whole_country(server, query)
            haul.add(name, store.keep(name, content, query.table, url, httpx.Headers()))
        except FetchError as error:
            haul.miss(missed_query(server, query, str(error)))
    return haul


@step("Check that nothing is missing")
def require_complete(data: Path, *hauls: Haul) -> dict[str, Status]:
    """What became of each file, or a `DataError` that lists what to save by hand."""
    files = {name: status for haul in hauls for name, status in haul.files.items()}
    table = pl.DataFrame({"File": list(files), "Status": list(files.values())})
    show_table("downloads", "IBGE's files", table)
    if misses := [miss for haul in hauls for miss in haul.misses]:
        raise download_error(misses, data)
    return files


def _fetch_into(
    haul: Haul, server: Server, store: Store, publication: Publication, file: ListedFile
) -> None:
    name, url = f"{SUBFOLDER}/{file.saved_as}", server.url(file.path)
    try:
        response = server.get(file.path, store.conditions(name, url))
        if response.status_code == httpx.codes.NOT_MODIFIED:
            haul.add(name, "unchanged")
        elif is_web_page(response):
            raise FetchError("The server sent a web page instead of the file.")
        else:
            haul.add(
                name, store.keep(name, response.content, publication.table, url, response.headers)
            )
    except FetchError as error:
        if isinstance(error, WrongTableError) and not file.expected:
            log.warning("  %-9s  %s", "left out", error)
        else:
            haul.miss(Miss(str(error), publication.title, url))
