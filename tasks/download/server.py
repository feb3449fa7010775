"""Requests to one of IBGE's servers, repeated only where repeating can help."""

import logging
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

import httpx
import tenacity

from povo.schemas import download
from povo.schemas.language import Text
from povo.schemas.problems import PovoError, UsageError
from povo.schemas.reasons import system_reason
from povo.tasks.download import TEXTS

ATTEMPTS = 4
FIRST_WAIT_SECONDS = 2.0
LONGEST_WAIT_SECONDS = 60.0
# A server that is there accepts a connection quickly, but SIDRA can think for long.
TIMEOUT = httpx.Timeout(90, connect=5)
TEMPORARY_STATUSES = frozenset({408, 429, 500, 502, 503, 504})

log = logging.getLogger(__name__)


class FetchError(PovoError):
    """Why something could not be had, as a sentence."""


class TemporaryError(FetchError):
    """A failure that may pass, and how many seconds the server asked to be left alone."""

    def __init__(self, cause: Text, retry_after: float = 0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


class Server:
    """A base address. Once it proves unreachable, further requests fail without waiting."""

    def __init__(self, client: httpx.Client) -> None:
        self._client = client
        self._has_answered = False
        self._unreachable: Text | None = None

    def url(self, path: str) -> str:
        return str(self._client.build_request("GET", path).url)

    def probe(self) -> Text | None:
        """Why the server cannot be reached, if it cannot. An error in reply shows that it can."""
        with suppress(FetchError):
            self._request("HEAD", "", None)
        return self._unreachable

    def get(self, path: str, headers: Mapping[str, str] | None = None) -> httpx.Response:
        """A complete, successful reply, or a `FetchError`."""
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(TemporaryError),
            stop=tenacity.stop_after_attempt(ATTEMPTS),
            wait=_back_off,
            before_sleep=_announce_retry,
            reraise=True,
        )
        try:
            return retrying(self._request, "GET", path, headers)
        except TemporaryError as error:
            cause = TEXTS("failure.gave_up", cause=error.text, attempts=ATTEMPTS)
            if isinstance(error.__cause__, httpx.ConnectError | httpx.TimeoutException):
                self._unreachable = cause
            raise FetchError(cause) from error

    def _request(self, method: str, path: str, headers: Mapping[str, str] | None) -> httpx.Response:
        if self._unreachable:
            raise FetchError(self._unreachable)
        try:
            response = self._client.request(method, path, headers=headers)
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            cause = TEXTS("failure.unreachable", url=self.url(""), reason=system_reason(error))
            if self._has_answered:
                raise TemporaryError(cause) from error
            self._unreachable = cause
            raise FetchError(cause) from error
        except httpx.TimeoutException as error:
            raise TemporaryError(TEXTS("failure.slow")) from error
        except (httpx.NetworkError, httpx.RemoteProtocolError, httpx.DecodingError) as error:
            raise TemporaryError(TEXTS("failure.cut_short")) from error
        except httpx.RequestError as error:
            raise FetchError(TEXTS("failure.request", reason=system_reason(error))) from error
        self._has_answered = True
        _require_success(response)
        return response


@contextmanager
def ibge_servers() -> Iterator[tuple[Server, Server]]:
    """The file server and SIDRA, at the addresses that the environment gives, or IBGE's."""
    with (
        _client(download.FILES_URL_VARIABLE, download.FILES_URL) as files,
        _client(download.SIDRA_URL_VARIABLE, download.SIDRA_URL) as sidra,
    ):
        yield Server(files), Server(sidra)


def is_web_page(response: httpx.Response) -> bool:
    """Error and challenge pages come under any status and content type, so look at the body."""
    start = response.content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    return start.startswith((b"<!doctype html", b"<html", b"<head", b"<body"))


def _client(variable: str, default: str) -> httpx.Client:
    address = os.environ.get(variable, default)
    try:
        url = httpx.URL(address)
    except httpx.InvalidURL as error:
        raise UsageError(
            TEXTS("address.invalid", address=address, variable=variable, error=error)
        ) from error
    if url.scheme not in ("http", "https") or not url.host:
        raise UsageError(TEXTS("address.no_scheme", address=address, variable=variable))
    return httpx.Client(base_url=url, timeout=TIMEOUT, follow_redirects=True)


def _require_success(response: httpx.Response) -> None:
    if response.is_success or response.status_code == httpx.codes.NOT_MODIFIED:
        return
    status = f"{response.status_code} {response.reason_phrase}"
    if response.status_code in TEMPORARY_STATUSES:
        seconds = response.headers.get("Retry-After", "")
        raise TemporaryError(
            TEXTS("failure.status", status=status), int(seconds) if seconds.isdecimal() else 0
        )
    if response.status_code == httpx.codes.FORBIDDEN and is_web_page(response):
        raise FetchError(TEXTS("failure.challenge", status=status))
    if is_web_page(response) or not response.text.strip():
        raise FetchError(TEXTS("failure.status", status=status))
    body = " ".join(response.text.split())[:200]
    raise FetchError(TEXTS("failure.status_and_body", status=status, body=body))


def _back_off(state: tenacity.RetryCallState) -> float:
    asked = getattr(state.outcome and state.outcome.exception(), "retry_after", 0)
    doubling = FIRST_WAIT_SECONDS * 2 ** (state.attempt_number - 1)
    return min(max(asked, doubling), LONGEST_WAIT_SECONDS)


def _announce_retry(state: tenacity.RetryCallState) -> None:
    error = state.outcome and state.outcome.exception()
    log.warning(TEXTS("retrying", cause=error, seconds=state.upcoming_sleep))
