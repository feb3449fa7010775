"""Serve an output folder's results beside Prefect's UI, and nothing else of it."""

import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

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
from povo.flows.server.guard import password_refusal
from povo.schemas.settings.run import DEFAULT_DATA, default_language
from povo.schemas.settings.serve import DATA_VARIABLE, RESULTS_PATH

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
        if refusal := password_refusal(Headers(scope=scope)):
            return refusal
        if scope["method"] not in ("GET", "HEAD"):
            return Response(status_code=405)
        name = scope["path"].removeprefix(f"{RESULTS_PATH}/")
        if scope["path"] == RESULTS_PATH or name.rstrip("/") in ("editions", "runs"):
            return RedirectResponse(f"{RESULTS_PATH}/")
        # A colon or a backslash could name a drive or a share, which merely resolving would reach.
        if not {"\0", "\\", ":"} & set(name) and not name.startswith("/"):
            with suppress(OSError, RuntimeError):
                if found := self._result((self._out / name).resolve()):
                    return found
        return PlainTextResponse(TEXTS("server.no_result").in_language(default_language()), 404)

    def _result(self, path: Path) -> Response | None:
        """The page of the output folder or of a run's folder, or a result's file."""
        # Late, so that the server starts without Polars.
        from povo.tasks.publish.editions import index

        out, language = self._out, default_language()
        if path.is_relative_to(self._data) and not out.is_relative_to(self._data):
            return None
        if path == out:
            return HTMLResponse(index.index_page(out, language, f"{RESULTS_PATH}/"))
        if found := index.run_at(out, path):
            home, run = found
            root = quote("/".join([RESULTS_PATH, *home.relative_to(out).parts, ""]))
            return HTMLResponse(index.index_page(home, language, root, only=run))
        if index.is_result(out, path):
            is_page = path.suffix == ".html"
            # A page opens in the browser, and has this name if it is saved.
            shown = "inline" if is_page else "attachment"
            name = index.download_name(out, path)
            return FileResponse(path, filename=name, content_disposition_type=shown)
        return None
