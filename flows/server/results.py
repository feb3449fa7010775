"""Serve an output folder's results beside Prefect's UI, and nothing else of it."""

import base64
import hmac
import os
from contextlib import suppress
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.responses import (
    FileResponse,
    HTMLResponse,
    PlainTextResponse,
    RedirectResponse,
    Response,
)
from starlette.types import ASGIApp, Receive, Scope, Send

from povo.flows import TEXTS
from povo.schemas.settings.run import DEFAULT_DATA, default_language
from povo.schemas.settings.serve import DATA_VARIABLE, PASSWORD_VARIABLE, RESULTS_PATH

# A sandboxed page has no origin: it cannot read the password that the UI keeps, and
# `SameSiteOnly` would refuse its requests if its policy let it make any.
_HEADERS = {
    "Content-Security-Policy": "sandbox allow-scripts allow-downloads allow-modals; "
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'; "
    "form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "private, no-cache",
}


class WithResults:
    """Answers under `RESULTS_PATH`, with the API's password. The rest goes to `app`."""

    def __init__(self, app: ASGIApp, out: Path) -> None:
        self._app, self._out = app, out.resolve()
        self._data = Path(os.environ.get(DATA_VARIABLE) or out / DEFAULT_DATA).resolve()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and f"{scope['path']}/".startswith(f"{RESULTS_PATH}/"):
            app = response = await run_in_threadpool(self._answer, scope)
            response.headers.update(_HEADERS)
        await app(scope, receive, send)

    def _answer(self, scope: Scope) -> Response:
        # Late, so that the server starts without Polars.
        from povo.tasks.publish.index import index_page, is_result

        language = default_language()
        if not _has_password(Headers(scope=scope)):
            ask = {"WWW-Authenticate": 'Basic realm="Povo", charset="UTF-8"'}
            return PlainTextResponse(TEXTS("server.password").in_language(language), 401, ask)
        if scope["method"] not in ("GET", "HEAD"):
            return Response(status_code=405)
        if scope["path"] == RESULTS_PATH:
            return RedirectResponse(f"{RESULTS_PATH}/")
        if not (name := scope["path"].removeprefix(f"{RESULTS_PATH}/")):
            return HTMLResponse(index_page(self._out, language))
        # A colon or a backslash could name a drive or a share, which merely resolving would reach.
        if not {"\0", "\\", ":"} & set(name) and not name.startswith("/"):
            with suppress(OSError, RuntimeError):
                path = (self._out / name).resolve()
                is_input = path.is_relative_to(self._data) and not self._out.is_relative_to(
                    self._data
                )
                if is_result(self._out, path) and not is_input:
                    return FileResponse(
                        path, filename=None if path.suffix == ".html" else path.name
                    )
        return PlainTextResponse(TEXTS("server.no_result").in_language(language), 404)


def _has_password(headers: Headers) -> bool:
    password = os.environ.get(PASSWORD_VARIABLE)
    wanted = b"Basic " + base64.b64encode((password or "").encode())
    return not password or hmac.compare_digest(
        headers.get("authorization", "").encode("latin-1"), wanted
    )
