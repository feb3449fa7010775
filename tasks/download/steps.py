"""The download's tasks. One file's failure never keeps the others from being fetched."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from urllib.parse import quote

import httpx
import polars as pl

from povo.demography.geography import short_code
from povo.schemas.problems import DataError
from povo.schemas.settings.download import URL_VARIABLES
from povo.schemas.tables.inputs import OFFICIAL_ESTIMATES
from povo.schemas.text.language import Text, joined, verbatim
from povo.tasks.download import TEXTS, catalogue, cidades, listing, sidra
from povo.tasks.download.catalogue import Query, Source
from povo.tasks.download.copies import Copies
from povo.tasks.download.failures import Failure, as_faults
from povo.tasks.download.publishers import Servers, addresses
from povo.tasks.download.server import FetchError, LastingError, Server, is_web_page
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

    @cached_property
    def copies(self) -> Copies:
        return Copies(self.store)

    def has_closed(self, source: Source, year: int | None) -> bool:
        """Whether the source cannot change and is held, so that nobody need be asked."""
        if not source.closed:
            return False
        held = self.store.downloaded(source, year) or [
            # One that was downloaded and has been altered since is fetched again.
            name
            for name in self.copies.named(source, year)
            if not self.store.was_downloaded(name)
        ]
        for name in held:
            self.add(name, "unchanged")
        return bool(held)

    @contextmanager
    def trying(self, source: Source, year: int | None, address: Text) -> Iterator[None]:
        try:
            yield
        except FetchError as error:
            self.fail(source, year, address, error)

    def fail(self, source: Source, year: int | None, address: Text, error: FetchError) -> None:
        is_held = self.copies.exist(source, year)
        if is_held and source.closed and (year or not source.since):
            return  # That copy cannot be out of date.
        if not any(f.source == source and f.cause == error.text for f in self.failures):
            log.info("  %-10s  %s", TEXTS("status.failed"), source.title)
        failure = Failure(
            source=source,
            year=year,
            cause=error.text,
            address=address,
            is_lasting=isinstance(error, LastingError),
            is_held=is_held,
            stops_the_estimate=source.needed and not self.copies.exist(source, None),
        )
        self.failures.append(failure)


@step(TEXTS("step.files"))
def fetch_files(servers: Servers, store: Store) -> Downloads:
    downloads = Downloads(store)
    for source in catalogue.sources():
        is_file = not (source.query or source.cidades)
        if is_file and (server := servers.get(source.publisher)):
            (_fetch_listed if source.names else _fetch_named)(downloads, server, source)
    return downloads


@step(TEXTS("step.sidra"))
def fetch_queries(servers: Servers, store: Store) -> Downloads:
    downloads = Downloads(store)
    for source in catalogue.sources():
        for year in source.known_years():
            if source.query and not downloads.has_closed(source, year):
                _fetch_query(downloads, servers, source, source.query, year)
        if source.cidades and (server := servers.get(source.publisher)):
            _fetch_survey(downloads, server, source)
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
    """A server that refuses one year's file is not asked for the others."""
    refusal = None
    for year in source.known_years():
        if downloads.has_closed(source, year):
            continue
        path = source.path.format(year=year)
        with downloads.trying(source, year, verbatim(server.url(path))):
            if refusal:
                raise refusal
            try:
                _fetch(downloads, server, source, path, source.local(year))
            except LastingError as error:
                refusal = error
                raise


def _fetch_listed(downloads: Downloads, server: Server, source: Source) -> None:
    if not source.since and downloads.has_closed(source, None):
        return
    key = "by_hand.yearly" if source.since else "by_hand.folder"
    with downloads.trying(source, None, _to_bring(key, server, source, source.since)):
        if not (years := listing.years_listed(server, source)):
            raise LastingError(TEXTS("failure.not_listed"))
        for year in years:
            if not (year and downloads.has_closed(source, year)):
                _fetch_folder(downloads, server, source, year)


def _fetch_folder(downloads: Downloads, server: Server, source: Source, year: int | None) -> None:
    with downloads.trying(source, year, _to_bring("by_hand.folder", server, source, year)):
        is_found = False
        for name in listing.names_listed(server, source, year):
            path = f"{source.path.format(year=year)}/{quote(name)}"
            try:
                _fetch(downloads, server, source, path, f"{source.local(year)}/{name}")
            except FetchError as error:
                if isinstance(error, WrongTableError) and not source.expects(name):
                    log.warning("  %-10s  %s", TEXTS("status.left_out"), error)
                    continue
                downloads.fail(source, year, verbatim(server.url(path)), error)
            is_found = True
        if not is_found:
            raise listing.none_wanted(server, source, year)


def _to_bring(key: str, server: Server, source: Source, year: int | None) -> Text:
    folder = server.url(source.path.format(year=year))
    return TEXTS(key, names=", ".join(source.names), folder=folder)


def _fetch(downloads: Downloads, server: Server, source: Source, path: str, name: str) -> None:
    store, url = downloads.store, server.url(path)
    response = server.get(path, store.conditions(name, url))
    if response.status_code == httpx.codes.NOT_MODIFIED:
        downloads.add(name, "unchanged")
    elif is_web_page(response):
        raise FetchError(TEXTS("failure.web_page"))
    else:
        downloads.add(name, store.keep(name, response.content, source.holds, url, response.headers))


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


def _fetch_survey(downloads: Downloads, server: Server, source: Source) -> None:
    """For the municipalities of the releases, which were fetched before it."""
    store, name, url = downloads.store, source.local(None), server.url(source.path)
    with downloads.trying(source, None, TEXTS("by_hand.cidades", address=url)):
        releases = (s for s in catalogue.sources() if s.needed and s.holds is OFFICIAL_ESTIMATES)
        codes = {code for release in releases for code in downloads.copies.municipalities(release)}
        if not codes:
            raise FetchError(TEXTS("failure.no_codes"))
        survey = cidades.Survey(server, source, [str(short_code(code)) for code in sorted(codes)])
        version = survey.version()
        if (held := store.intact(name)) and held.etag == version:
            downloads.add(name, "unchanged")
            return
        content, headers = survey.whole_country(store, version), httpx.Headers({"ETag": version})
        downloads.add(name, store.keep(name, content, source.holds, url, headers))


def _unnamed_notices() -> list[Text]:
    unnamed = [publisher for publisher, address in addresses().items() if address is None]
    titles = [source.title for source in catalogue.sources() if source.publisher in unnamed]
    variables = ", ".join(URL_VARIABLES[publisher] for publisher in unnamed)
    return [TEXTS("unnamed", titles=joined(titles, "; "), variables=variables)] if titles else []
