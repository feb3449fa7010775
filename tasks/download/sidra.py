"""Ask for a table of SIDRA's through IBGE's API, or else through apisidra.

Both refuse more than 50,000 values at once, so a table comes state by state.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import httpx
from rich.console import Console
from rich.progress import track

from povo.schemas.states import STATE_CODES, STATES
from povo.schemas.text.language import Text, joined
from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import Query
from povo.tasks.download.publishers import Servers
from povo.tasks.download.server import FetchError, is_web_page
from povo.tasks.download.store import Store
from povo.tasks.toolkit.checksum import digest

Reply = list[dict[str, Any]]
API, APISIDRA = "ibge_api", "sidra"
_STATE, _MUNICIPALITY = 3, 6
# So many codes keep an address under a thousand characters.
_CODES_AT_ONCE = 100


@dataclass(frozen=True, kw_only=True)
class Request:
    """A query for some periods, or for all of them. `version` changes when its figures do."""

    query: Query
    periods: Sequence[object] = ()
    version: str | None = None

    @property
    def tag(self) -> str:
        """What the names of its kept replies start with."""
        return digest(repr([self.query.number, self.query.variable, list(self.periods)[:1]]))

    def path(self, publisher: str, within: tuple[int, Sequence[object]] | None = None) -> str:
        """For the places `within` those of a level and some codes, or in the whole country."""
        query, level = self.query, self.query.level
        categories = [(key, _listed(ids)) for key, ids in query.categories.items()]
        if publisher == APISIDRA:
            places = f"in%20n{within[0]}%20{_listed(within[1])}" if within else "all"
            periods, rest = _listed(self.periods), "".join(f"/c{k}/{ids}" for k, ids in categories)
            return (
                f"values/t/{query.number}/n{level}/{places}/v/{query.variable}"
                f"/p/{periods or 'all'}{rest}"
            )
        places = f"N{within[0]}[{_listed(within[1])}]" if within else "all"
        rest = "|".join(f"{key}[{ids}]" for key, ids in categories)
        return (
            f"api/v3/agregados/{query.number}/periodos/{_listed(self.periods, '|') or 'all'}"
            f"/variaveis/{query.variable}?localidades=N{level}[{places}]"
            + bool(rest)
            * f"&classificacao={rest}"
        )


def series_request(servers: Servers, query: Query) -> Request:
    """Every period, with a version from their dates of change.

    apisidra has no such dates, so there one small state's figures stand for them.
    """
    if API in servers:
        with suppress(FetchError, KeyError):
            periods = _reply(servers[API].get(f"api/v3/agregados/{query.number}/periodos"))
            dates = {period["id"]: period["modificacao"] for period in periods}
            return Request(query=query, periods=list(dates), version=digest(repr(dates)))
    request = Request(query=query)
    with suppress(FetchError):
        small = _reply(servers[APISIDRA].get(request.path(APISIDRA, (_STATE, [STATE_CODES["RR"]]))))
        return replace(request, version=digest(repr(small)))
    return request


def whole_country(
    servers: Servers, store: Store, request: Request, title: Text
) -> tuple[str, bytes]:
    """The address that answered, and the states' replies as one, in its own form."""
    causes = []
    ways = [_by_state, *[_by_municipality] * (request.query.level != _MUNICIPALITY)]
    for publisher in (name for name in (API, APISIDRA) if name in servers):
        asker = _Asker(servers, store, publisher)
        for way in ways:
            try:
                table = _joined(asker, request, way, title)
            except FetchError as error:
                cause = error.text
            else:
                content = json.dumps(table, ensure_ascii=False, separators=(",", ":"))
                return servers[publisher].url(request.path(publisher)), content.encode()
        causes.append(TEXTS(f"failure.through.{publisher}", cause=cause))
    raise FetchError(joined(causes))


@dataclass(frozen=True)
class _Asker:
    servers: Servers
    store: Store
    publisher: str

    def __call__(self, request: Request, level: int, codes: Sequence[object]) -> Reply:
        """A reply is kept until its table is whole, so that a download that stopped resumes."""
        server, path = self.servers[self.publisher], request.path(self.publisher, (level, codes))
        key = f"{request.tag}-{digest(repr([server.url(path), request.version]))}"
        can_resume = bool(request.periods or request.version)
        if can_resume and (kept := self.store.piece(key)):
            return list(json.loads(kept))
        response = server.get(path)
        if not self.places(reply := _reply(response)):
            raise FetchError(TEXTS("failure.empty"))
        self.store.keep_piece(key, response.content)
        return reply

    def places(self, reply: Reply) -> list[str]:
        try:
            if self.publisher == API:
                results = [result for variable in reply for result in variable["resultados"]]
                codes = [series["localidade"]["id"] for r in results for series in r["series"]]
            else:
                codes = [row["D1C"] for row in reply[1:]]
        except (KeyError, TypeError):
            raise FetchError(TEXTS("failure.not_rows", body=str(reply)[:100])) from None
        return list(dict.fromkeys(codes))


def _by_state(ask: _Asker, request: Request, state: int) -> Iterator[Reply]:
    yield ask(request, _STATE, [state])


def _by_municipality(ask: _Asker, request: Request, state: int) -> Iterator[Reply]:
    """The one way in which public clients are known to ask for districts."""
    municipal = replace(request, query=request.query.model_copy(update={"level": _MUNICIPALITY}))
    codes = ask.places(ask(municipal, _STATE, [state]))
    for first in range(0, len(codes), _CODES_AT_ONCE):
        yield ask(request, _MUNICIPALITY, codes[first : first + _CODES_AT_ONCE])


def _joined(
    ask: _Asker, request: Request, way: Callable[..., Iterator[Reply]], title: Text
) -> Reply:
    table: Reply = []
    terminal = Console(stderr=True)
    for code, state in track(
        STATES.items(),
        str(title),
        console=terminal,
        transient=True,
        disable=not terminal.is_terminal,
    ):
        try:
            for reply in way(ask, request, code):
                # Each of apisidra's replies starts with the header.
                repeats_header = ask.publisher == APISIDRA and bool(table)
                if repeats_header and reply[0] != table[0]:
                    ask.store.forget_pieces(request.tag)
                    raise FetchError(TEXTS("failure.other_columns"))
                table += reply[repeats_header:]
        except FetchError as error:
            raise FetchError(
                TEXTS("failure.at_state", state=state.name, cause=error.text)
            ) from error
    return table


def _reply(response: httpx.Response) -> Reply:
    if is_web_page(response):
        raise FetchError(TEXTS("failure.sidra_page"))
    try:
        rows = response.json()
    except ValueError:
        rows = None
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise FetchError(TEXTS("failure.not_rows", body=response.text[:100]))
    if not rows:
        raise FetchError(TEXTS("failure.empty"))
    return rows


def _listed(items: Sequence[object], separator: str = ",") -> str:
    return separator.join(map(str, items))
