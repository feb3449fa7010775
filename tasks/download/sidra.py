"""Ask SIDRA for a table state by state, since it refuses more than 50,000 values at once."""

import json

import httpx
from rich.console import Console
from rich.progress import track

from povo.schemas.states import STATES
from povo.tasks.download import TEXTS
from povo.tasks.download.catalogue import Query
from povo.tasks.download.server import FetchError, Server, is_web_page

Row = dict[str, str]


def whole_country(server: Server, query: Query) -> bytes:
    """The 27 replies as one, in SIDRA's own form: the header, then every state's rows."""
    table: list[Row] = []
    terminal = Console(stderr=True)
    for code, state in track(
        STATES.items(),
        str(query.title),
        console=terminal,
        transient=True,
        disable=not terminal.is_terminal,
    ):
        try:
            header, *rows = _rows(server.get(query.path(f"in n3 {code}")))
        except FetchError as error:
            raise FetchError(
                TEXTS("failure.at_state", state=state.name, cause=error.text)
            ) from error
        table = table or [header]
        if header != table[0]:
            raise FetchError(TEXTS("failure.other_columns", state=state.name))
        table += rows
    return json.dumps(table, ensure_ascii=False, separators=(",", ":")).encode()


def _rows(response: httpx.Response) -> list[Row]:
    if is_web_page(response):
        raise FetchError(TEXTS("failure.sidra_page"))
    try:
        rows = response.json()
    except ValueError:
        rows = None
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise FetchError(TEXTS("failure.not_rows", body=response.text[:100]))
    if len(rows) < 2:
        raise FetchError(TEXTS("failure.empty"))
    return rows
