"""`povo serve`: the Prefect UI, the schedules, and a runner for both."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from povo.flows import TEXTS
from povo.flows.server.launch import Server, ServerError, lasting_server
from povo.flows.server.runtime import check_connection, check_network, quieten_prefect, use_server
from povo.schemas.problems import UsageError
from povo.schemas.settings.run import DEFAULT_DATA
from povo.schemas.settings.serve import (
    DATA_PATH,
    DATA_VARIABLE,
    OUT_VARIABLE,
    PASSWORD_VARIABLE,
    RESULTS_PATH,
    RESULTS_VARIABLE,
    ServeSettings,
)
from povo.tasks.toolkit.network import is_loopback


def serve(*, settings: Annotated[ServeSettings | None, Parameter(name="*")] = None) -> None:
    """Start the Prefect UI, and run the schedules and whatever is started there.

    With PREFECT_API_URL set, use that server instead of starting one. Ctrl-C stops everything.
    """
    settings = settings or ServeSettings()
    data = settings.data.resolve() if settings.data else None
    out = settings.out.resolve()
    os.environ.update({DATA_VARIABLE: str(data or ""), OUT_VARIABLE: str(out)})
    for stop in {signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)}:
        if signal.getsignal(stop) != signal.SIG_IGN:  # As under nohup.
            signal.signal(stop, signal.default_int_handler)
    check_network()
    quieten_prefect()
    started = datetime.now(UTC)
    with _server(settings, out / "prefect") as server:
        from prefect.settings import get_current_settings

        from povo.flows.server.dead_runs import mark_dead_runs
        from povo.flows.server.deployments import deployments
        from povo.flows.server.runner import running, wait_for_ctrl_c

        if server:
            server.wait_until_ready()
        check_connection()
        for name in mark_dead_runs(started) if server else ():
            print(TEXTS("serve.dead_run", name=name), file=sys.stderr)
        with running(deployments(data, out, settings.language)) as polling:
            address = server.address if server else get_current_settings().ui_url
            source = data or TEXTS("serve.default_data")
            if server:
                print(TEXTS("serve.results", address=f"{address}{RESULTS_PATH}/"))
                print(TEXTS("serve.data", address=f"{address}{DATA_PATH}/"))
            print(TEXTS("serve.serving", address=address, data=source, out=out), flush=True)
            try:
                wait_for_ctrl_c(polling, server)
            finally:
                print(TEXTS("serve.stopping"), file=sys.stderr)


@contextmanager
def _server(settings: ServeSettings, home: Path) -> Iterator[Server | None]:
    """A server of Povo's own, still starting, unless PREFECT_API_URL names another."""
    from filelock import FileLock, Timeout

    if os.environ.get("PREFECT_API_URL"):
        yield None
        return
    _check_password(settings.host)
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        lock = FileLock(home / "serve.lock").acquire(blocking=False)
    except Timeout:
        raise ServerError(TEXTS("serve.already", out=home.parent)) from None
    with lock:
        print(TEXTS("serve.starting"), file=sys.stderr)
        os.environ.setdefault(RESULTS_VARIABLE, RESULTS_PATH)
        data = settings.data or (DEFAULT_DATA if DEFAULT_DATA.is_dir() else None)
        server = lasting_server(home, settings.host, settings.port, data)
        try:
            use_server(server)
            yield server
        finally:
            server.stop()


def _check_password(host: str) -> None:
    password = os.environ.get(PASSWORD_VARIABLE)
    if password:
        os.environ["PREFECT_API_AUTH_STRING"] = password
    elif not is_loopback(host):
        raise UsageError(TEXTS("serve.password", host=host, variable=PASSWORD_VARIABLE))
