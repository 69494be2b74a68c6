"""A proxy on loopback that stands before a real server, records requests and injects faults."""

import http.client
import json
import re
import threading
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

_NAMING = re.compile("server|fuseki", re.IGNORECASE)


@dataclass
class Answer:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    promised: int | None = None
    """The Content-Length, if it is to differ from the body's."""


DROP = Answer(0)
"""Close the connection without a word."""


@dataclass
class Request:
    method: str
    path: str
    headers: dict
    body: bytes
    port: int
    time: float = field(default_factory=time.monotonic)

    @property
    def parameters(self):
        return {name: value for name, [value] in parse_qs(self.body.decode()).items()}

    @property
    def query(self):
        return self.parameters.get("query", "")

    @property
    def update(self):
        return self.parameters.get("update", "")

    def forward(self, path=None, *, named=False):
        """The real server's answer. Unless it is `named`, the engine counts as unknown."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        names = {"Content-Type", "Accept"} & self.headers.keys()
        headers = {name: self.headers[name] for name in names}
        connection.request(self.method, path or self.path, self.body, headers)
        with connection.getresponse() as response:
            kind = {"Content-Type": response.headers.get("Content-Type", "text/plain")}
            answer = Answer(response.status, response.read(), kind)
            if named:
                answer.headers |= {
                    name: value for name, value in response.headers.items() if _NAMING.match(name)
                }
        connection.close()
        return answer


def capped(request, limit, *, announced):
    """The answer of a server that sends at most `limit` rows."""
    answer = request.forward()
    document = json.loads(answer.body)
    rows = document.get("results", {}).get("bindings", [])
    if len(rows) >= limit:
        del rows[limit:]
        answer.body = json.dumps(document).encode()
        if announced:
            answer.headers["X-SPARQL-MaxRows"] = str(limit)
    return answer


class Proxy:
    """`fault` takes a Request and gives an Answer, or None to pass the request on.

    With `tls`, an SSLContext, it speaks HTTPS.
    """

    def __init__(self, server, fault=lambda request: None, *, tls=None):
        self.fault, self.requests = fault, []
        self._port = server.port
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.proxy = self
        self._http.handle_error = lambda *_: None  # a client may hang up
        if tls:
            self._http.socket = tls.wrap_socket(self._http.socket, server_side=True)
        self.base = f"{'https' if tls else 'http'}://127.0.0.1:{self._http.server_port}"
        self.url = self.base + urlsplit(server.url).path
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self._http.shutdown()
        self._http.server_close()

    def answer(self, method, path, headers, body):
        request = Request(method, path, headers, body, self._port)
        self.requests.append(request)
        return self.fault(request) or request.forward()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        answer = self.server.proxy.answer(self.command, self.path, dict(self.headers), body)
        if answer is DROP:
            return
        self.send_response_only(answer.status)
        for name, value in answer.headers.items():
            self.send_header(name, value)
        self.send_header("Content-Length", str(answer.promised or len(answer.body)))
        self.end_headers()
        self.wfile.write(answer.body)

    do_GET = do_DELETE = do_POST
