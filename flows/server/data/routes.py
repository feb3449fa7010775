"""The addresses under `/data/`. `SameSiteOnly` has already refused other sites' forms."""

import logging
import re
from collections.abc import AsyncGenerator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData
from starlette.formparsers import FormParser, MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from povo.flows.harness.failures import EXPECTED, explained
from povo.flows.server.data import TEXTS
from povo.flows.server.guard import password_refusal
from povo.schemas.problems import UsageError
from povo.schemas.settings.run import default_language
from povo.schemas.settings.serve import DATA_PATH
from povo.schemas.text.language import Text, speaking

if TYPE_CHECKING:
    from povo.flows.server.data.desk import Desk

# These pages can change the folder, so no script runs in them and no other page can frame them.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_DRAFT = re.compile("draft/([0-9a-f]{16})")
_PURPOSES = ("upload", "describe", "withdraw", "undo")
# For all that a form sends beside its file.
_FORM_BYTES = 1_000_000
_FAULTS_SHOWN = 20


class _TooLargeError(UsageError):
    pass


class WithDataPage:
    """Answers under `DATA_PATH`, with the API's password. The rest goes to `app`."""

    def __init__(self, app: ASGIApp, data: Path | None, out: Path) -> None:
        self._app, self._data, self._out = app, data, out

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and f"{scope['path']}/".startswith(f"{DATA_PATH}/"):
            request = Request(scope, receive)
            with speaking(default_language()):
                app = response = password_refusal(request.headers) or await self._answer(request)
            response.headers.update(_HEADERS)
        await app(scope, receive, send)

    @cached_property
    def _desk(self) -> "Desk":
        # Late, so that the server starts without Polars.
        from povo.flows.server.data.desk import Desk

        if self._data is None:
            raise UsageError(TEXTS("no_folder"))
        return Desk(self._data.resolve(), self._out)

    async def _answer(self, request: Request) -> Response:
        address = request.scope["path"].removeprefix(f"{DATA_PATH}/")
        # A draft that is still there is where to go back to.
        back = address if request.method == "POST" and _DRAFT.fullmatch(address) else ""
        try:
            form = await _form(request) if request.method == "POST" else FormData()
            return await run_in_threadpool(self._route, request, address, form)
        except ClientDisconnect:
            return Response(status_code=400)
        except EXPECTED as error:
            status = 413 if isinstance(error, _TooLargeError) else 400
            message = explained(error, _FAULTS_SHOWN)
        except Exception as error:
            logging.getLogger(__name__).exception(error)
            status, message = 500, TEXTS("unexpected", kind=type(error).__name__, error=error)
        return await run_in_threadpool(_message, message, back, status)

    def _route(self, request: Request, address: str, form: FormData) -> Response:
        draft, query = _DRAFT.fullmatch(address), request.query_params
        match request.method:
            case "GET" | "HEAD" if address == DATA_PATH:
                return _go_to("")
            case "GET" | "HEAD" if not address:
                return HTMLResponse(_sendable(self._desk.folder_page(query.get("done"))))
            case "GET" | "HEAD" if draft:
                return HTMLResponse(_sendable(self._desk.draft_page(draft[1], "stale" in query)))
            case "POST" if draft:
                return _go_to(self._desk.proceed(draft[1], form))
            case "POST" if address in _PURPOSES:
                return _go_to(self._desk.begin(address, form))
        return _message(TEXTS("no_page"), "", 404)


def _go_to(address: str) -> Response:
    return RedirectResponse(f"{DATA_PATH}/{address}", 303)


def _message(message: Text, back: str, status: int) -> Response:
    from povo.flows.server.data.pages import message_page

    return HTMLResponse(_sendable(message_page(message, back)), status)


def _sendable(page: str) -> bytes:
    """A file's name on disk need not be UTF-8."""
    return page.encode(errors="replace")


async def _form(request: Request) -> FormData:
    """In memory, and no larger than a file may be."""
    from povo.tasks.readers.limits import MAX_FILE_BYTES, MEGABYTE

    has_file = request.headers.get("content-type", "").startswith("multipart/form-data")
    most = _FORM_BYTES + (MAX_FILE_BYTES if has_file else 0)

    async def body() -> AsyncGenerator[bytes, None]:
        size = 0
        # What is past the limit is read and dropped, or the browser would not show the answer.
        async for chunk in request.stream():
            if (size := size + len(chunk)) <= most:
                yield chunk
        if size > most:
            raise _TooLargeError(TEXTS("too_large", megabytes=MAX_FILE_BYTES // MEGABYTE))

    try:
        if not has_file:
            return await FormParser(request.headers, body()).parse()
        parser = MultiPartParser(request.headers, body(), max_files=1)
        parser.spool_max_size = most  # Past it, Starlette would write to a temporary folder.
        return await parser.parse()
    except (MultiPartException, ValueError) as error:
        raise UsageError(TEXTS("bad_form")) from error
