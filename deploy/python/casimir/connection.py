"""Requests to a service. Each must be safe to repeat, since one that is lost is sent again."""
from __future__ import annotations

import contextlib
import http.client
import json
import ssl
import time
import urllib.error
import urllib.parse
import urllib.request
from typing import Any, Callable, Iterator, Mapping

from .errors import Error, Refused, Unreachable, warn_of

BUSY_OR_BEHIND_PROXY = (429, 502, 503, 504)
LOOPBACK = ("localhost", "127.0.0.1", "::1")
FIRST_CONTACT_SECONDS = 2  # an address that has never answered is probably wrong
FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 0.1, 5.0
READ_SECONDS, POST_SECONDS = 60, 900  # checking a large scene takes minutes


class NoRedirects(urllib.request.HTTPRedirectHandler):
    """A redirect would turn a POST into a GET, and could carry the token to another host."""

    def redirect_request(self, *_: Any, **__: Any) -> None:
        return None


def refusal(status: int, content: bytes, location: str | None) -> Refused:
    try:
        problem = json.loads(content)
        return Refused(problem["detail"], problem.get("pointer") or None, status)
    except (ValueError, KeyError, TypeError):
        advice = f"It points to {location}." if location else "Is it that of a casimir service?"
        return Refused(f"The address answered with status {status}. {advice}", status=status)


class Connection:
    def __init__(self, url: str, token: str | None, retry_seconds: float) -> None:
        address = urllib.parse.urlsplit(url)
        if address.scheme not in ("http", "https") or not address.hostname:
            raise ValueError(f'The address must be like "http://127.0.0.1:8080", not "{url}".')
        self.url = address._replace(query="", fragment="").geturl().rstrip("/")
        self._headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}
        self._retry_seconds, self._has_answered = retry_seconds, False
        proxies = urllib.request.ProxyHandler({} if address.hostname in LOOPBACK else None)
        self._opener = urllib.request.build_opener(proxies, NoRedirects)

    def call(self, path: str, body: bytes | None = None, headers: Mapping[str, str] | None = None,
             report: Callable[[str], None] | None = None) -> Any:
        """A GET, or with a body a POST. `report` is told why it is tried again."""
        request = urllib.request.Request(self.url + path, body, {
            "Content-Type": "application/octet-stream", **self._headers, **(headers or {})})
        pause, failing_since = FIRST_PAUSE_SECONDS, None
        while True:
            try:
                return self._attempt(request)
            except (Refused, Unreachable) as error:
                if isinstance(error, Refused) and error.status not in BUSY_OR_BEHIND_PROXY:
                    raise
                failing_since = failing_since or time.monotonic()
                if time.monotonic() - failing_since >= self._patience():
                    raise
                if report:
                    report(f"{error} Trying again.")
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)

    @contextlib.contextmanager
    def hurried(self) -> Iterator[None]:
        """For the requests that follow Ctrl-C: they are hardly repeated, and may fail."""
        self._has_answered = False
        try:
            yield
        except Error as error:
            warn_of([f"The job could not be cancelled. {error}"])

    def _patience(self) -> float:
        return min(self._retry_seconds, float("inf") if self._has_answered
                   else FIRST_CONTACT_SECONDS)

    def _exchange(self, request: urllib.request.Request) -> tuple[int, bytes, str | None]:
        try:
            reply = self._opener.open(
                request, timeout=READ_SECONDS if request.data is None else POST_SECONDS)
        except urllib.error.HTTPError as error:
            reply = error
        with reply:
            return reply.status, reply.read(), reply.headers["Location"]

    def _attempt(self, request: urllib.request.Request) -> Any:
        try:
            status, content, location = self._exchange(request)
        except (OSError, http.client.HTTPException) as error:
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            kind = Error if isinstance(cause, ssl.SSLCertVerificationError) else Unreachable
            raise kind(f"No answer from {self.url}: {cause}.") from None
        self._has_answered = True
        if status >= 300:
            raise refusal(status, content, location)
        try:
            return json.loads(content)
        except ValueError:
            raise refusal(status, b"", None) from None
