"""Keep other sites' pages from using the server through the operator's browser.

A browser sends a page's requests to any address, and names the page's site in `Origin`. A site
that points its own name at this machine passes that test, and shows in `Host`.
"""

import base64
import hmac
import ipaddress
import os
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from povo.flows import TEXTS
from povo.schemas.settings.run import default_language
from povo.schemas.settings.serve import PASSWORD_VARIABLE
from povo.tasks.toolkit.network import is_loopback

HOSTS_VARIABLE = "POVO_ALLOWED_HOSTS"


class SameSiteOnly:
    """Refuses a request or a websocket whose `Host` or `Origin` is not this server's."""

    def __init__(self, app: ASGIApp, host: str) -> None:
        self._app, self._is_local = app, is_loopback(host)
        # As a browser's address bar has them: a name, and a port unless it is the usual one.
        given = os.environ.get(HOSTS_VARIABLE, "").lower().replace(",", " ").split()
        self._public = {name.split("://")[-1].rstrip("/") for name in given}
        self._names = {_name(public) for public in self._public}
        if not self._is_local:
            self._names |= {host.lower(), socket.gethostname().lower()}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] != "lifespan" and not self._allows(Headers(scope=scope)):
            why = TEXTS("server.foreign", variable=HOSTS_VARIABLE)
            refusal = PlainTextResponse(f"{why.en}\n{why.pt}\n", 403)
            app = refusal if scope["type"] == "http" else WebSocketClose()
        await app(scope, receive, send)

    def _allows(self, headers: Headers) -> bool:
        host = headers.get("host", "").lower()
        name = _name(host)
        by_address = not self._is_local and _is_address(name)
        is_ours = is_loopback(name) or name in self._names or by_address
        sites = {origin.lower().partition("://")[2] for origin in headers.getlist("origin")}
        return is_ours and sites <= {host, *self._public}


def password_refusal(headers: Headers) -> Response | None:
    """For Povo's own pages, which take the API's password: None if the request may pass."""
    password = os.environ.get(PASSWORD_VARIABLE)
    wanted = b"Basic " + base64.b64encode((password or "").encode())
    given = headers.get("authorization", "").encode("latin-1")
    if not password or hmac.compare_digest(given, wanted):
        return None
    ask = {"WWW-Authenticate": 'Basic realm="Povo", charset="UTF-8"'}
    return PlainTextResponse(TEXTS("server.password").in_language(default_language()), 401, ask)


def _name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or "?"
    except ValueError:
        return "?"


def _is_address(name: str) -> bool:
    """No site can make a number its own name."""
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
