"""What could not be downloaded, told as a list of what to save by hand."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from povo.schemas.problems import DataError, Fault
from povo.tasks.download.catalogue import FIRST_YEAR, PUBLICATIONS, QUERIES, Publication, Query
from povo.tasks.download.server import Server, ibge_servers


@dataclass(frozen=True)
class Miss:
    """Something that could not be had: why, what it is, and where a browser will find it."""

    cause: str
    title: str
    address: str


def missed_publication(server: Server, publication: Publication, cause: str) -> Miss:
    folder = server.url(publication.folder.removesuffix("<year>"))
    where = f"{folder}{FIRST_YEAR}/ and later years" if publication.is_yearly else f"{folder}/"
    return Miss(cause, publication.title, f"{' and '.join(publication.names)} in {where}")


def missed_query(server: Server, query: Query, cause: str) -> Miss:
    """One census of the whole country is within SIDRA's limit, so one address will do."""
    address = f"{server.url(query.path())}?formato=json as {Path(query.saved_as).name}"
    return Miss(cause, query.title, address)


def download_error(misses: Iterable[Miss], data: Path) -> DataError:
    """One fault for each cause, so that being offline is said once and not for every file."""
    lists: dict[str, str] = defaultdict(str)
    for miss in misses:
        lists[miss.cause] += f"\n    {miss.title}: {miss.address}"
    return DataError(
        Fault(cause, f"Try again later, or save by hand into {data}:{lines}")
        for cause, lines in lists.items()
    )


def require_online(data: Path) -> None:
    """Stop at once, with the whole list, if neither server can be reached."""
    with ibge_servers() as (files, sidra):
        if (no_files := files.probe()) and (no_sidra := sidra.probe()):
            misses = [missed_publication(files, wanted, no_files) for wanted in PUBLICATIONS]
            misses += [missed_query(sidra, query, no_sidra) for query in QUERIES]
            raise download_error(misses, data)
