"""A server process with a scratch folder, which lives as long as a `with` block."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Sequence
from pathlib import Path
from typing import Self
from urllib.parse import urlencode

from pyoxigraph import RdfFormat, serialize

from sparqlkg.formats.graph_files import read_graph_files

_START_SECONDS = 180


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Server:
    query_path: str
    update_path: str
    store_path: str
    """Where it takes Turtle for the graph that `graph_parameter` names."""
    graph_parameter = "graph"

    def __init__(self, port: int | None = None) -> None:
        self.port = port or free_port()
        self.base = f"http://127.0.0.1:{self.port}"
        self.url = self.base + self.query_path
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self._numbers = itertools.count()

    def install(self) -> None:
        """Fetch the server, unless it is there."""

    def command(self) -> list[str]:
        """Prepare `self.folder`, and say how to start the server in it."""
        raise NotImplementedError

    def prepare(self) -> None:
        """Called once the server listens."""

    def __enter__(self) -> Self:
        self.install()
        self.folder = Path(tempfile.mkdtemp(prefix="sparqlkg-server-"))
        with (self.folder / "output.log").open("wb") as log:
            self._process = subprocess.Popen(
                self.command(), cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )
        try:
            self.wait_for(self.port)
            self.prepare()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    def kill(self) -> None:
        self._process.kill()  # its data is scratch, so nothing needs saving
        self._process.wait()

    def cpu_seconds(self) -> float:
        """The processor time that it has used, as Linux counts it."""
        fields = Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def wait_for(self, port: int) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            try:
                return socket.create_connection(("127.0.0.1", port)).close()
            except OSError:
                time.sleep(0.05)
        log = (self.folder / "output.log").read_text(errors="replace")
        raise RuntimeError(f"{type(self).__name__} did not start:\n{log}")

    def add_graph(self, turtle: str) -> str:
        """Load Turtle into a new named graph, and return its name."""
        name, path = self._next_graph()
        path.write_text(turtle, encoding="utf-8")
        self.load(path, name)
        return name

    def add_files(self, files: Sequence[Path]) -> str:
        """Load any files that sparqlkg reads into a new named graph, and return its name."""
        name, path = self._next_graph()
        serialize((quad.triple for quad in read_graph_files(files, {})), path, RdfFormat.N_TRIPLES)
        self.load(path, name)
        return name

    def _next_graph(self) -> tuple[str, Path]:
        number = next(self._numbers)
        return f"http://example.org/graph/{number}", self.folder / f"graph-{number}.ttl"

    def load(self, turtle: Path, graph: str) -> None:
        """Add a Turtle file, which must lie in `self.folder`, to a named graph."""
        url = f"{self.base}{self.store_path}?{urlencode({self.graph_parameter: graph})}"
        request = urllib.request.Request(url, turtle.read_bytes(), {"Content-Type": "text/turtle"})
        self.opener.open(request).close()

    def remove(self, graph: str) -> None:
        self.update(f"DROP SILENT GRAPH <{graph}>")

    def update(self, text: str) -> None:
        self.opener.open(self.base + self.update_path, urlencode({"update": text}).encode()).close()
