"""Keep a busy SQLite from refusing an operator's request.

Prefect begins most transactions as a reader, and asks for the write lock at the first write. If
anything else has written in between, as a run does many times a second, SQLite refuses at once,
whatever its time-out, and Prefect answers 503. Its own clients ask again, but its UI says
"Unknown error". So the request is made again here, and takes the lock before it reads.
"""

from contextvars import ContextVar
from http import HTTPStatus
from typing import Any

from prefect.server.database.configurations import AioSqliteConfiguration
from starlette.types import ASGIApp, Message, Receive, Scope, Send

ATTEMPTS = 5

_LOCKS_FIRST = ContextVar("locks_first", default=False)
_begin = AioSqliteConfiguration.begin_transaction


def _begin_as_asked(self: Any, session: Any, with_for_update: bool = False) -> Any:
    return _begin(self, session, with_for_update or _LOCKS_FIRST.get())


class Patient:
    """Repeats a request that `app` answers with 503, whose transaction was rolled back."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        AioSqliteConfiguration.begin_transaction = _begin_as_asked  # type: ignore[method-assign]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        received: list[Message] = []
        for attempt in range(1, ATTEMPTS + 1):
            exchange = _Exchange(received, receive, send, is_last=attempt == ATTEMPTS)
            before = _LOCKS_FIRST.set(attempt > 1)
            try:
                await self._app(dict(scope), exchange.receive, exchange.send)
            except Exception:
                # Having answered, Starlette raises the error again for the log.
                if not exchange.was_busy:
                    raise
            finally:
                _LOCKS_FIRST.reset(before)
            if not exchange.was_busy:
                break
        return None


class _Exchange:
    """One attempt. It is given what earlier ones `received`, and a 503 of its own is held back."""

    def __init__(
        self, received: list[Message], receive: Receive, send: Send, is_last: bool
    ) -> None:
        self._received, self._receive, self._send = received, receive, send
        self._unread, self._is_last = list(received), is_last
        self.was_busy = False

    async def receive(self) -> Message:
        if self._unread:
            return self._unread.pop(0)
        self._received.append(message := await self._receive())
        return message

    async def send(self, message: Message) -> None:
        if message.get("status") == HTTPStatus.SERVICE_UNAVAILABLE and not self._is_last:
            self.was_busy = True
        if not self.was_busy:
            await self._send(message)
