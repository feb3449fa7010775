"""What could not be downloaded, as a list of what to save by hand."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from povo.schemas.language import Text, joined
from povo.schemas.problems import DataError, Fault
from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import FIRST_YEAR, PUBLICATIONS, QUERIES, Publication, Query
from povo.tasks.download.server import Server, ibge_servers


@dataclass(frozen=True)
class Failure:
    """Something that could not be had: why, what it is, and where a browser will find it."""

    cause: Text
    title: Text
    address: Text


def failed_publication(server: Server, publication: Publication, cause: Text) -> Failure:
    folder = server.url(publication.folder.removesuffix("<year>"))
    names = joined(publication.names, ", ")
    key = "by_hand.yearly" if publication.is_yearly else "by_hand.folder"
    return Failure(
        cause, publication.title, TEXTS(key, names=names, folder=folder, year=FIRST_YEAR)
    )


def failed_query(server: Server, query: Query, cause: Text) -> Failure:
    """One census of the whole country is within SIDRA's limit, so one address will do."""
    address = f"{server.url(query.path())}?formato=json"
    name = Path(query.saved_as).name
    return Failure(cause, query.title, TEXTS("by_hand.query", address=address, name=name))


def download_error(failures: Iterable[Failure], data: Path) -> DataError:
    """One fault for each cause, so that being offline is said once and not for every file."""
    lists: dict[Text, list[Text]] = defaultdict(lambda: [TEXTS("by_hand.advice", data=data)])
    for failure in failures:
        lists[failure.cause].append(joined([failure.title, failure.address], ": "))
    return DataError(Fault(cause, joined(lines, "\n    ")) for cause, lines in lists.items())


def require_online(data: Path) -> None:
    """Stop at once, with the whole list, if neither server can be reached."""
    with ibge_servers() as (files, sidra):
        if (no_files := files.probe()) and (no_sidra := sidra.probe()):
            failures = [failed_publication(files, wanted, no_files) for wanted in PUBLICATIONS]
            failures += [failed_query(sidra, query, no_sidra) for query in QUERIES]
            raise download_error(failures, data)
