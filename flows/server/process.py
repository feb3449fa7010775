"""A Prefect server that lives exactly as long as the process that started it.

It tells its parent two things on standard output: its port, and later that it is ready. It stops
when standard input closes, which the system does for a parent that dies, even by `kill -9`.
Start it with `povo.flows.server.launch`.
"""

import asyncio
import gc
import os
import shutil
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

SHUTDOWN_SECONDS = 10


def main(host: str, port: str, kind: str) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # On Windows, a thread that waits on standard input itself keeps others from loading libraries.
    parent = os.fdopen(os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    temporary = kind == "temporary"
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, int(port)), family=family)
    except OSError as error:
        # Its parent reads this from the log: the error's number, then its words.
        sys.exit(f"{max(error.errno or 0, 0)} {str(error.strerror).partition(' (while')[0]}")
    _tell_parent(listener.getsockname()[1])

    stopping = threading.Event()
    serving = threading.Thread(
        target=_serve, args=(listener, host, temporary, stopping), daemon=True
    )
    serving.start()
    parent.read()
    if temporary:
        shutil.rmtree(os.environ["PREFECT_HOME"], ignore_errors=True)
    else:
        stopping.set()
        serving.join(SHUTDOWN_SECONDS)
    os._exit(0)


def _tell_parent(news: object) -> None:
    with suppress(BrokenPipeError):  # It has died already, and standard input will say so.
        print(news, flush=True)


def _serve(listener: socket.socket, host: str, temporary: bool, stopping: threading.Event) -> None:
    try:
        asyncio.run(_run(listener, host, temporary, stopping))
    except BaseException:
        traceback.print_exc()
        os._exit(1)


async def _run(
    listener: socket.socket, host: str, temporary: bool, stopping: threading.Event
) -> None:
    gc.set_threshold(200_000)  # Starting makes millions of objects and little garbage.
    import uvicorn
    from prefect.server.api.server import create_app
    from starlette.types import ASGIApp

    from povo.flows.server.data.routes import WithDataPage
    from povo.flows.server.guard import SameSiteOnly
    from povo.flows.server.patience import Patient
    from povo.flows.server.results import WithResults
    from povo.schemas.settings.serve import DATA_VARIABLE, OUT_VARIABLE

    if temporary:
        await _create_tables()
    app: ASGIApp = Patient(create_app(ephemeral=temporary))
    if not temporary and (out := os.environ.get(OUT_VARIABLE)):
        data = os.environ.get(DATA_VARIABLE)
        app = WithDataPage(WithResults(app, Path(out)), Path(data) if data else None, Path(out))
    app = SameSiteOnly(app, host)
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=2))
    running = asyncio.create_task(server.serve([listener]))
    while not server.started:
        if running.done():
            raise RuntimeError("the server stopped as it started")
        await asyncio.sleep(0.02)
    _tell_parent("ready")
    await asyncio.to_thread(stopping.wait)
    server.should_exit = True
    await running


async def _create_tables() -> None:
    """A database that will be thrown away needs today's tables, not years of migrations."""
    from prefect.server.database import provide_database_interface
    from sqlalchemy.schema import CreateIndex, CreateTable

    database = provide_database_interface()
    async with (await database.engine()).begin() as connection:
        for table in database.Base.metadata.tables.values():
            await connection.execute(CreateTable(table))
            for index in table.indexes:
                if index.unique:
                    await connection.execute(CreateIndex(index, if_not_exists=True))


if __name__ == "__main__":
    main(*sys.argv[1:])
