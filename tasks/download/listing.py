"""Find a source's files by reading the file server's listings."""

import re
from functools import lru_cache
from html.parser import HTMLParser
from pathlib import PurePosixPath
from urllib.parse import unquote, urljoin

from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import Source
from povo.tasks.download.server import FetchError, LastingError, Server
from povo.tasks.toolkit.lists import some

# IBGE offers most tables in several formats. The first one here is taken.
FORMATS = (".xlsx", ".xls", ".ods", ".zip")
# No separator and no leading dot, so that a listed name is safe as a local one.
_PLAIN_NAME = re.compile(r"\w[\w .,()+-]*")


class _Links(HTMLParser):
    def __init__(self, page: str) -> None:
        super().__init__()
        self.targets: list[str] = []
        self.feed(page)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "a" and (target := dict(attrs).get("href")):
            self.targets.append(target)


def years_listed(server: Server, source: Source) -> list[int | None]:
    """The years from `source.since` that have a folder, if the source is yearly."""
    parent, _, name = source.path.rpartition("/")
    if "{year}" not in name:
        return [None]
    matches = (re.fullmatch(name.format(year=r"(\d{4})"), e) for e in _entries(server, parent))
    return [int(match[1]) for match in matches if match and int(match[1]) >= source.since]


def names_listed(server: Server, source: Source, year: int | None) -> list[str]:
    """The source's files in that year's folder, reissues included, each in one format."""
    names = _one_format_each(_entries(server, source.path.format(year=year)))
    return [name for name in names if source.try_others or source.expects(name)]


def none_wanted(server: Server, source: Source, year: int | None) -> LastingError:
    """What to say of a listing without the source's file."""
    folder = source.path.format(year=year)
    shown = some(_entries(server, folder)) or None
    return LastingError(TEXTS("failure.none_wanted", url=server.url(f"{folder}/"), shown=shown))


# Several sources share a folder. A `Server` lasts for one download.
@lru_cache(maxsize=8)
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
