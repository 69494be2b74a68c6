"""One HTTP exchange with one server, and what its failure means."""

import email.utils
import http.client
import re
import socket
import ssl
import time
import urllib.error
import urllib.request
from dataclasses import dataclass
from email.message import Message
from functools import cache
from typing import Any

from sparqlkg.graph.backend import MalformedError, StoreError, TooHeavyError
from sparqlkg.graph.body import Body, chunks_of
from sparqlkg.graph.remote.complaints import TIMED_OUT, TOO_LARGE, appended_error, own_words
from sparqlkg.graph.remote.credentials import ADVICE, Login
from sparqlkg.graph.remote.urls import shown
from sparqlkg.graph.remote.user_agent import user_agent

_NOT_TLS = ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE")
_CONNECT_SECONDS = 10
_MESSAGE_CHARACTERS = 2_000
_CHALLENGES = 3


class TransientError(StoreError):
    """The same request may pass later, or on another replica."""

    def __init__(self, message: str, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class UnreachableError(TransientError):
    """No connection could be made."""


class BrokenError(TransientError):
    """An answer began, and did not end as it should."""


class DeniedError(StoreError):
    """The server wants other credentials, or its own are not trusted."""


@dataclass(frozen=True)
class Response:
    status: int
    headers: Message
    body: Body


class Connection:
    """Safe to use from several threads. It follows no redirect, so credentials go nowhere else."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.login = Login(url)
        self._agent = user_agent()
        self.hints: set[str] = set()
        """What the server's headers have said about its software."""

    def send(self, request: urllib.request.Request, timeout: float | None) -> Response:
        request.add_header("User-Agent", self._agent)
        try:
            self.login.sign(request)
            response = self._exchange(request, timeout)
            for _ in range(_CHALLENGES):
                if response.status != 401 or not self.login.sign(request, response.headers):
                    break
                response = self._exchange(request, timeout)
        except (OSError, ValueError, http.client.HTTPException) as error:
            # A socket's own timeout has no error number. With one, the host is gone.
            if isinstance(error, TimeoutError) and error.errno is None:
                raise TooHeavyError(f"the server sent nothing for {timeout:g} s.") from None
            raise self._failure(error) from None
        if response.status >= 300:
            raise self._refusal(response)
        return response

    def _exchange(self, request: urllib.request.Request, timeout: float | None) -> Response:
        with _opener().open(request, timeout=timeout) as response:
            body = Body()
            try:
                for block in chunks_of(response):
                    body.write(block)
                if response.length:  # only a read of the whole body checks its promised length
                    raise http.client.IncompleteRead(b"")
            except http.client.IncompleteRead as error:
                body.write(error.partial)
                require_light(appended_error(body))
                raise
            headers = response.headers
            self.hints.update(headers.keys(), [headers.get("Server", "")])
            self.hints.update(re.findall('realm="(.*?)"', headers.get("WWW-Authenticate", "")))
            return Response(response.status, headers, body)

    def _failure(self, error: Exception) -> StoreError:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        if isinstance(error, http.client.IncompleteRead):
            return BrokenError("the answer broke off.")
        message = f"the connection failed ({self.login.redact(str(cause))})."
        if isinstance(cause, ssl.SSLCertVerificationError):
            return DeniedError(
                f"its certificate is not trusted ({cause.verify_message.rstrip('.')}). To trust "
                "an authority of your own, name its PEM file in SSL_CERT_FILE."
            )
        if isinstance(cause, ssl.SSLError) and cause.reason in _NOT_TLS:
            return StoreError("the server does not speak HTTPS. Try http:// in its URL.")
        if isinstance(cause, ValueError):
            return StoreError(message)
        was_dropped = isinstance(cause, ConnectionResetError | BrokenPipeError | ssl.SSLEOFError)
        if isinstance(error, urllib.error.URLError) and not was_dropped:
            return UnreachableError(message)
        return TransientError(message)

    def _refusal(self, response: Response) -> StoreError:
        status, headers = response.status, response.headers
        title = f"HTTP {status} {http.client.responses.get(status, '')}".strip()
        if status < 400:
            target = self.login.redact(shown(headers.get("Location", "another place")))
            return StoreError(f"{title}. It redirects to {target}. If you trust that URL, give it.")
        is_page = headers.get_content_type() == "text/html"
        words = own_words(bytes(response.body).decode(errors="replace"), headers.get_content_type())
        detail = self.login.redact(words)[:_MESSAGE_CHARACTERS]
        message = f"{title}: {detail}" if detail else f"{title}{', with a web page' * is_page}."
        if status in (401, 403):
            return DeniedError(f"{message}\n{ADVICE}")
        retry_after = _seconds_until(headers.get("Retry-After"))
        is_timeout = status in (408, 504) or (retry_after is None and TIMED_OUT.search(detail))
        if status in (429, 502, 503) and not (is_timeout and status != 502):
            return TransientError(message, retry_after)
        if is_timeout or status in (413, 414) or TOO_LARGE.search(detail):
            return TooHeavyError(message)
        return MalformedError(message) if status == 400 else StoreError(message)


def require_light(appended: str) -> None:
    """Raise if the error that ends an answer says that a smaller query may pass."""
    if TIMED_OUT.search(appended):
        raise TooHeavyError("the server ran out of time while it answered.")
    if TOO_LARGE.search(appended):
        raise TooHeavyError("the server ran out of memory while it answered.")


def _seconds_until(retry_after: str | None) -> float | None:
    if retry_after is None:
        return None
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", retry_after.strip()):
        return float(retry_after)
    moment = email.utils.parsedate_tz(retry_after)
    return max(email.utils.mktime_tz(moment) - time.time(), 0) if moment else None


class _Watchful(http.client.HTTPConnection):
    """A query may take hours, but a host that is gone must be noticed in about a minute."""

    def connect(self) -> None:
        patience, self.timeout = self.timeout, _CONNECT_SECONDS
        super().connect()
        self.sock.settimeout(patience)
        self.sock.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in (("TCP_KEEPIDLE", 30), ("TCP_KEEPINTVL", 10), ("TCP_KEEPCNT", 3)):
            if hasattr(socket, name):
                self.sock.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


class _WatchfulSecure(_Watchful, http.client.HTTPSConnection):
    pass


class _Handler(urllib.request.AbstractHTTPHandler):
    def http_open(self, request: urllib.request.Request) -> Any:
        return self.do_open(_Watchful, request)

    def https_open(self, request: urllib.request.Request) -> Any:
        return self.do_open(_WatchfulSecure, request, context=_trust())

    http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_


_trust = cache(ssl.create_default_context)


@cache
def _opener() -> urllib.request.OpenerDirector:
    """Unlike the usual opener, it returns every response as it came."""
    opener = urllib.request.OpenerDirector()
    opener.add_handler(urllib.request.ProxyHandler())
    opener.add_handler(_Handler())
    return opener
