"""Ctrl-C ends a command whose query would run for days."""

import re
import signal
import subprocess
import sys
import threading
import time

import pytest

from tests.graph.conftest import FILMS
from tests.support import FIXTURES

ENDLESS = "SELECT (COUNT(*) AS ?n) {" + "".join(f"?s{n} ?p{n} ?o{n} . " for n in range(9)) + "}"


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "sparqlkg", *map(str, arguments)],
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job would inherit that Ctrl-C is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def stop(process, number):
    process.send_signal(number)
    try:
        errors = process.communicate(timeout=20)[1]
    finally:
        process.kill()
    assert process.returncode == 130
    assert errors.endswith("Interrupted.\n")
    assert "Traceback" not in errors


def test_an_embedded_query(tmp_path):
    process = start("query", FILMS, ENDLESS, "-o", tmp_path / "out.tsv")
    while "Running the query" not in process.stderr.readline():
        assert process.poll() is None
    stop(process, signal.SIGINT)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_server_that_hangs_and_its_work_graph(proxy, number):
    hanging = threading.Event()

    def hang(request):
        if "<w:left>" in request.query:
            hanging.set()
            time.sleep(600)

    front = proxy(hang)
    pair = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
    process = start("link", *pair, "--work-endpoint", front.url, "--engine", "oxigraph")
    assert hanging.wait(120)
    stop(process, number)
    updates = "\n".join(each.update for each in front.requests)
    written = set(re.findall(r"INSERT DATA \{ GRAPH (\S+)", updates))
    assert len(written) == 2
    assert written == set(re.findall(r"DROP SILENT GRAPH (\S+)", updates))
