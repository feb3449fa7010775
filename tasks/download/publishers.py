"""Which publishers a download may contact, and at which addresses."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from ssl import SSLContext

import httpx

from povo.schemas.problems import UsageError
from povo.schemas.settings.download import ADDRESSES, IBGE_ONLY_VARIABLE, URL_VARIABLES
from povo.tasks.download import TEXTS, server
from povo.tasks.download.server import FetchError, Server
from povo.tasks.toolkit.network import is_loopback, is_on, offline_refusal, require_usable_settings

# Whoever points one of these at a mirror reaches the others only by naming them too.
_MIRRORED = ("ibge_files", "sidra")
_BEYOND_IBGE = ("tse", "health")

Servers = dict[str, Server]


def addresses() -> dict[str, str | None]:
    """The address of each publisher that is wanted. None where a mirror leaves it unnamed."""
    given = {name: os.environ.get(variable) for name, variable in URL_VARIABLES.items()}
    is_mirrored = any((given[n] or ADDRESSES[n]).rstrip("/") != ADDRESSES[n] for n in _MIRRORED)
    return {
        name: given[name] or (None if is_mirrored and name not in _MIRRORED else default)
        for name, default in ADDRESSES.items()
        if not (name in _BEYOND_IBGE and is_on(IBGE_ONLY_VARIABLE))
    }


@contextmanager
def open_servers() -> Iterator[Servers]:
    require_usable_settings()
    trusted = httpx.create_ssl_context()
    with ExitStack() as stack:
        yield {
            name: Server(stack.enter_context(_client(address, URL_VARIABLES[name], trusted)))
            for name, address in addresses().items()
            if address
        }


def _client(address: str, variable: str, trusted: SSLContext) -> httpx.Client:
    try:
        url = httpx.URL(address)
    except httpx.InvalidURL as error:
        raise UsageError(
            TEXTS("address.invalid", address=address, variable=variable, error=error)
        ) from error
    if url.scheme not in ("http", "https") or not url.host:
        raise UsageError(TEXTS("address.no_scheme", address=address, variable=variable))
    return httpx.Client(
        base_url=url,
        timeout=server.TIMEOUT,
        headers={"User-Agent": f"Povo/{version('povo')} (open population estimates)"},
        follow_redirects=True,
        verify=trusted,
        event_hooks={"request": [_stay_offline]},
        # With a transport of its own, a client uses no proxy.
        transport=httpx.HTTPTransport(trusted) if is_loopback(url.host) else None,
    )


def _stay_offline(request: httpx.Request) -> None:
    """Runs before each request is sent, and so before each redirect is followed."""
    if refusal := offline_refusal(request.url.host):
        raise FetchError(refusal)
