"""Run a flow from the terminal."""

import atexit
import gc
import logging
import os
import pkgutil
from typing import Any
from urllib.parse import urlsplit

from pydantic import BaseModel

from povo.flows import TEXTS
from povo.flows.server.launch import LOOPBACK, NO_TELEMETRY, Server, ServerError, temporary_server
from povo.schemas.text.reasons import system_reason
from povo.tasks.toolkit.network import (
    is_loopback,
    offline_refusal,
    require_usable_settings,
    unproxy,
)

_TERMINAL = logging.StreamHandler()


def run_flow(target: str, settings: BaseModel) -> Any:
    """Run the flow `module:name` and return its result.

    It runs against `PREFECT_API_URL` or else a temporary server, which starts while this process
    imports Prefect and the flow, and stops when this process ends.
    """
    check_network()
    server = None
    if not os.environ.get("PREFECT_API_URL"):
        server = temporary_server()
        # Registered before Prefect's own exit handlers, so it runs after they have used the server.
        atexit.register(server.stop)
        for name in [name for name in os.environ if name.startswith("PREFECT_")]:
            del os.environ[name]
        os.environ["PREFECT_LOGGING_TO_API_ENABLED"] = "false"
        use_server(server)
    quieten_prefect()
    flow = _imported(target)
    _show_progress()
    if server:
        server.wait_until_ready()
    else:
        check_connection()
    return flow(settings)


def use_server(server: Server) -> None:
    """Point this process and its children at `server`. Call it before Prefect is imported."""
    unproxy(str(urlsplit(server.address).hostname))
    os.environ.update(
        PREFECT_API_URL=server.api_url,
        PREFECT_HOME=str(server.home),
        # Prefect would wait a minute for each reply from a server that has died.
        PREFECT_CLIENT_MAX_RETRIES="2",
    )


def quieten_prefect() -> None:
    """No telemetry, and Prefect's log in its UI only. Call it before Prefect is imported."""
    os.environ.update(NO_TELEMETRY)
    if not os.environ.get("POVO_DEBUG_PREFECT"):
        os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
        os.environ["PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL"] = "CRITICAL"
        logging.raiseExceptions = False  # Or a log that cannot be sent prints a traceback.


def check_network() -> None:
    """Say what would keep Prefect's client from its server, before either starts."""
    require_usable_settings()
    host = urlsplit(os.environ.get("PREFECT_API_URL", "")).hostname or LOOPBACK
    if refusal := offline_refusal(host):
        raise ServerError(refusal)
    if is_loopback(host):
        unproxy(host)


def check_connection() -> None:
    """Say at once if the server at `PREFECT_API_URL` is absent or refuses us."""
    import httpx
    from prefect.client.orchestration import get_client

    try:
        with get_client(sync_client=True) as client:
            client.hello()
    except (httpx.HTTPError, httpx.InvalidURL, RuntimeError) as error:
        cause = error.__cause__ if isinstance(error, RuntimeError) and error.__cause__ else error
        url = os.environ["PREFECT_API_URL"]
        raise ServerError(TEXTS("server.unusable", url=url, reason=system_reason(cause))) from error


def _imported(target: str) -> Any:
    """Imports make no garbage, and looking for it is a fifth of their time."""
    gc.disable()
    try:
        return pkgutil.resolve_name(target)
    finally:
        gc.freeze()
        gc.enable()


def _show_progress() -> None:
    """What Povo's modules log goes to standard error, a plain line each."""
    logger = logging.getLogger("povo")
    logger.addHandler(_TERMINAL)
    logger.propagate = False
