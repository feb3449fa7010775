"""Find a publication's files by reading the file server's listings."""

import re
from dataclasses import dataclass
from fnmatch import fnmatchcase
from html.parser import HTMLParser
from pathlib import PurePosixPath
from urllib.parse import quote, unquote, urljoin

from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import FIRST_YEAR, Publication
from povo.tasks.download.server import FetchError, Server

# IBGE offers most tables in several formats. The first one here is taken.
FORMATS = (".xlsx", ".xls", ".ods", ".zip")
# No separator and no leading dot, so that a listed name is safe as a local one.
_PLAIN_NAME = re.compile(r"\w[\w .,()+-]*")


@dataclass(frozen=True)
class ListedFile:
    path: str
    saved_as: str
    # Its name is one of the publication's, so it must hold the publication's table.
    expected: bool


class _Links(HTMLParser):
    def __init__(self, page: str) -> None:
        super().__init__()
        self.targets: list[str] = []
        self.feed(page)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "a" and (target := dict(attrs).get("href")):
            self.targets.append(target)


def listed_files(server: Server, publication: Publication) -> list[ListedFile]:
    """The publication's files, reissues included, each in one format."""
    files = []
    for folder, saved_in in _folders(server, publication):
        for name in _one_format_each(_entries(server, folder)):
            expected = any(fnmatchcase(name.lower(), known.lower()) for known in publication.names)
            if expected or publication.try_others:
                files.append(ListedFile(f"{folder}/{quote(name)}", f"{saved_in}/{name}", expected))
    if not files:
        raise FetchError(TEXTS("failure.not_listed"))
    return files


def _folders(server: Server, publication: Publication) -> list[tuple[str, str]]:
    """Each folder on the server, with the local folder that its files go to."""
    if not publication.is_yearly:
        return [(publication.folder, publication.saved_in)]
    parent, _, name = publication.folder.rpartition("/")
    yearly = re.compile(name.replace("<year>", r"(\d{4})"))
    return [
        (f"{parent}/{match[0]}", f"{publication.saved_in}/{match[1]}")
        for entry in _entries(server, parent)
        if (match := yearly.fullmatch(entry)) and int(match[1]) >= FIRST_YEAR
    ]


def _entries(server: Server, folder: str) -> list[str]:
    """The names in a folder. Links that lead anywhere else are ignored."""
    response = server.get(f"{folder}/")
    here = str(response.url)
    try:
        targets = [urljoin(here, link) for link in _Links(response.text).targets]
    except ValueError as error:
        raise FetchError(TEXTS("failure.broken_link", url=here, error=error)) from error
    inside = {
        unquote(url.removeprefix(here)).removesuffix("/") for url in targets if url.startswith(here)
    }
    names = sorted(filter(_PLAIN_NAME.fullmatch, inside))
    # A folder's listing links to its parent even when it is empty; an error page does not.
    if not names and urljoin(here, "..") not in targets:
        raise FetchError(TEXTS("failure.no_listing", url=here))
    return names


def _one_format_each(names: list[str]) -> list[str]:
    chosen: dict[str, str] = {}
    for extension in FORMATS:
        for name in map(PurePosixPath, names):
            if name.suffix.lower() == extension:
                chosen.setdefault(name.stem, name.name)
    return sorted(chosen.values())
