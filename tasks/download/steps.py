"""The download's tasks. One file's failure never keeps the others from being fetched."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import quote

import httpx
import polars as pl

from povo.schemas.problems import DataError
from povo.schemas.settings.download import URL_VARIABLES
from povo.schemas.text.language import Text, joined, verbatim
from povo.tasks.download import TEXTS, catalogue, listing, sidra
from povo.tasks.download.catalogue import Query, Source
from povo.tasks.download.failures import Failure, as_faults
from povo.tasks.download.publishers import Servers, addresses
from povo.tasks.download.server import FetchError, Server, is_web_page
from povo.tasks.download.store import Status, Store, WrongTableError, status_text
from povo.tasks.toolkit.artifacts import show_table, show_warnings
from povo.tasks.toolkit.step import step

log = logging.getLogger(__name__)


@dataclass
class Downloads:
    """What became of each file, by its name in the data folder, and what could not be had."""

    store: Store
    files: dict[str, Status] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)

    def add(self, name: str, status: Status) -> None:
        self.files[name] = status
        log.info("  %-10s  %s", status_text(status), name)

    def has_closed(self, source: Source, year: int | None) -> bool:
        """Whether the source cannot change and is held, so that nobody need be asked."""
        names = self.store.held(source.local(year)) if source.closed else []
        held = [name for name in names if listing.is_expected(source, PurePosixPath(name).name)]
        for name in held:
            self.add(name, "unchanged")
        return bool(held)

    @contextmanager
    def trying(self, source: Source, year: int | None, address: Text) -> Iterator[None]:
        try:
            yield
        except FetchError as error:
            pattern = f"{source.local('*')}/*" if source.names else source.local(year)
            copies = self.store.usable(pattern, source.holds)
            is_held = any(listing.is_expected(source, path.name) for path in copies)
            self.failures.append(
                Failure(
                    source=source, year=year, cause=error.text, address=address, is_held=is_held
                )
            )
            log.info("  %-10s  %s %s", TEXTS("status.failed"), source.title, year or "")


@step(TEXTS("step.files"))
def fetch_files(servers: Servers, store: Store) -> Downloads:
    downloads = Downloads(store)
    for source in catalogue.sources():
        if source.query is None and (server := servers.get(source.publisher)):
            (_fetch_listed if source.names else _fetch_named)(downloads, server, source)
    return downloads


@step(TEXTS("step.sidra"))
def fetch_queries(servers: Servers, store: Store) -> Downloads:
    downloads = Downloads(store)
    for source in catalogue.sources():
        for year in source.known_years():
            if source.query and not downloads.has_closed(source, year):
                _fetch_query(downloads, servers, source, source.query, year)
    return downloads


@step(TEXTS("step.complete"))
def require_needed(data: Path, *parts: Downloads) -> dict[str, Status]:
    """What became of each file, or a `DataError` if the estimate lacks something that it needs."""
    files = {name: status for downloads in parts for name, status in downloads.files.items()}
    statuses = [str(status_text(status)) for status in files.values()]
    table = pl.DataFrame({"file": list(files), "status": statuses})
    show_table("downloads", TEXTS("artifact.files"), table, TEXTS.section("heading"))
    failures = [failure for downloads in parts for failure in downloads.failures]
    lesser = as_faults((failure for failure in failures if not failure.stops_the_estimate), data)
    warnings = [fault.text for fault in lesser] + _unnamed_notices()
    show_warnings(warnings)
    for warning in warnings:
        log.warning(TEXTS("warning", text=warning))
    if faults := as_faults((failure for failure in failures if failure.stops_the_estimate), data):
        raise DataError(faults)
    return files


def _fetch_named(downloads: Downloads, server: Server, source: Source) -> None:
    for year in source.known_years():
        path = source.path.format(year=year)
        if not downloads.has_closed(source, year):
            with downloads.trying(source, year, verbatim(server.url(path))):
                _fetch(downloads, server, source, path, source.local(year))


def _fetch_listed(downloads: Downloads, server: Server, source: Source) -> None:
    if not source.since and downloads.has_closed(source, None):
        return
    folder = server.url(source.path.format(year=source.since))
    names = ", ".join(source.names)
    where = TEXTS(
        "by_hand.yearly" if source.since else "by_hand.folder", names=names, folder=folder
    )
    with downloads.trying(source, None, where):
        is_found = False
        for year in listing.years_listed(server, source):
            if year and downloads.has_closed(source, year):
                is_found = True
                continue
            for name in listing.names_listed(server, source, year):
                is_found, path = True, f"{source.path.format(year=year)}/{quote(name)}"
                with downloads.trying(source, year, verbatim(server.url(path))):
                    _fetch(downloads, server, source, path, f"{source.local(year)}/{name}")
        if not is_found:
            raise FetchError(TEXTS("failure.not_listed"))


def _fetch(downloads: Downloads, server: Server, source: Source, path: str, name: str) -> None:
    store, url = downloads.store, server.url(path)
    response = server.get(path, store.conditions(name, url))
    if response.status_code == httpx.codes.NOT_MODIFIED:
        downloads.add(name, "unchanged")
    elif is_web_page(response):
        raise FetchError(TEXTS("failure.web_page"))
    else:
        try:
            downloads.add(
                name, store.keep(name, response.content, source.holds, url, response.headers)
            )
        except WrongTableError as error:
            if listing.is_expected(source, PurePosixPath(name).name):
                raise
            log.warning("  %-10s  %s", TEXTS("status.left_out"), error)


def _fetch_query(
    downloads: Downloads, servers: Servers, source: Source, query: Query, year: int | None
) -> None:
    store, name = downloads.store, source.local(year)
    request = (
        sidra.Request(query=query, periods=[year]) if year else sidra.series_request(servers, query)
    )
    if request.version and (held := store.intact(name)) and held.etag == request.version:
        downloads.add(name, "unchanged")
        return
    with downloads.trying(source, year, TEXTS("by_hand.query", number=query.number)):
        url, content = sidra.whole_country(servers, store, request, source.title)
        version = httpx.Headers({"ETag": request.version} if request.version else {})
        try:
            downloads.add(name, store.keep(name, content, source.holds, url, version))
        finally:
            # Whole or refused, these replies are of no more use.
            store.forget_pieces(request.tag)


def _unnamed_notices() -> list[Text]:
    unnamed = [publisher for publisher, address in addresses().items() if address is None]
    titles = [source.title for source in catalogue.sources() if source.publisher in unnamed]
    variables = ", ".join(URL_VARIABLES[publisher] for publisher in unnamed)
    return [TEXTS("unnamed", titles=joined(titles, "; "), variables=variables)] if titles else []
