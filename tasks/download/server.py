"""Requests to one publisher's server, one at a time, repeated only where repeating can help."""

import logging
from collections.abc import Mapping

import httpx
import tenacity

from povo.schemas.problems import DataError, PovoError
from povo.schemas.text.language import Text
from povo.schemas.text.reasons import system_reason
from povo.tasks.download import TEXTS
from povo.tasks.readers.formats.archives import GZIP, gunzip

ATTEMPTS = 4
FIRST_WAIT_SECONDS = 2.0
LONGEST_WAIT_SECONDS = 60.0
# A server that is there accepts a connection quickly, but SIDRA can think for long.
TIMEOUT = httpx.Timeout(90, connect=5)
TEMPORARY_STATUSES = frozenset({408, 429, 500, 502, 503, 504})

log = logging.getLogger(__name__)


class FetchError(PovoError):
    """Why something could not be had, as a sentence."""


class LastingError(FetchError):
    """A failure that asking again will not mend, and that someone with a browser can."""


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
            return retrying(self._request, path, headers)
        except TemporaryError as error:
            cause = TEXTS("failure.gave_up", cause=error.text, attempts=ATTEMPTS)
            if isinstance(error.__cause__, httpx.ConnectError | httpx.TimeoutException):
                self._unreachable = cause
            raise FetchError(cause) from error

    def _request(self, path: str, headers: Mapping[str, str] | None) -> httpx.Response:
        if self._unreachable:
            raise FetchError(self._unreachable)
        try:
            response = self._client.get(path, headers=headers)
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
        return _unpacked(response)


def is_web_page(response: httpx.Response) -> bool:
    """Error and challenge pages come under any status and content type, so look at the body."""
    start = response.content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    return start.startswith((b"<!doctype html", b"<html", b"<head", b"<body"))


def _unpacked(response: httpx.Response) -> httpx.Response:
    """IBGE's API may gzip a reply without being asked, and without saying so."""
    if not response.content.startswith(GZIP):
        return response
    try:
        content = gunzip(response.content, str(response.url))
    except DataError as error:
        raise TemporaryError(TEXTS("failure.cut_short")) from error
    kept = {k: v for k, v in response.headers.items() if k in ("etag", "last-modified")}
    return httpx.Response(200, headers=kept, content=content, request=response.request)


def _require_success(response: httpx.Response) -> None:
    if response.is_success or response.status_code == httpx.codes.NOT_MODIFIED:
        return
    # The phrase is English in every reply.
    code = str(response.status_code)
    status = Text(en=f"{code} {response.reason_phrase}", pt=code)
    if response.status_code in TEMPORARY_STATUSES:
        seconds = response.headers.get("Retry-After", "")
        raise TemporaryError(
            TEXTS("failure.status", status=status), int(seconds) if seconds.isdecimal() else 0
        )
    if response.status_code == httpx.codes.FORBIDDEN:
        kind = "challenge" if is_web_page(response) else "forbidden"
        raise LastingError(TEXTS(f"failure.{kind}", status=status))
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
