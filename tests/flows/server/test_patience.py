"""A request that meets SQLite's refusal, on a real database."""

import sqlite3

import pytest
from prefect.server.api.server import custom_internal_exception_handler
from prefect.server.database.configurations import AioSqliteConfiguration
from sqlalchemy import text
from starlette.applications import Starlette
from starlette.responses import PlainTextResponse
from starlette.routing import Route
from starlette.testclient import TestClient

from povo.flows.server.patience import Patient


@pytest.fixture
def app(tmp_path):
    """It reads and then writes, as Prefect does, and a rival always writes in between if it can."""
    rival = sqlite3.connect(
        tmp_path / "db", timeout=0, isolation_level=None, check_same_thread=False
    )
    rival.executescript("PRAGMA journal_mode = WAL; CREATE TABLE runs (name)")
    database = AioSqliteConfiguration(f"sqlite+aiosqlite:///{tmp_path}/db")

    async def submit(request):
        name = (await request.body()).decode()
        session = await database.session(await database.engine())
        async with session, database.begin_transaction(session):
            await session.execute(text("SELECT * FROM runs"))
            try:
                rival.execute("INSERT INTO runs VALUES ('rival')")
            except sqlite3.OperationalError:
                name += " went first"
            await session.execute(text("INSERT INTO runs VALUES (:name)"), {"name": name})
        return PlainTextResponse(str(rival.execute("SELECT * FROM runs").fetchall()))

    yield Starlette(
        routes=[Route("/", submit, methods=["POST"])],
        exception_handlers={Exception: custom_internal_exception_handler},
    )
    rival.close()


def test_prefect_alone_answers_503(app):
    assert TestClient(app, raise_server_exceptions=False).post("/").status_code == 503


def test_the_request_is_made_again_with_the_lock_and_counts_once(app):
    reply = TestClient(Patient(app)).post("/", content="mine")
    assert reply.text == "[('rival',), ('mine went first',)]"
