"""Fixtures for all tests. Take `source` or `graph_of` to run a test embedded and on a server."""

import itertools
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from scripts.servers.oxigraph import Oxigraph
from sparqlkg.cli.app import main
from sparqlkg.graph import profile
from sparqlkg.graph.run import Run
from tests.support import DATA

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run what needs servers or PyTorch")


@pytest.fixture(scope="session", autouse=True)
def no_credentials():
    """Whoever runs the tests may have some, and a proxy for the web."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("USER", "PASSWORD", "TOKEN", "AUTH_HOST", "CONTACT"):
            patch.delenv(f"SPARQLKG_{name}", raising=False)
        patch.setenv("NETRC", os.devnull)
        patch.setenv("HF_HUB_OFFLINE", "1")
        patch.setenv("no_proxy", ",".join(filter(None, ("127.0.0.1", os.environ.get("no_proxy")))))
        yield


@pytest.fixture(scope="session")
def server():
    with Oxigraph() as running:
        yield running


@pytest.fixture(params=["embedded", "server"])
def source(request, tmp_path, monkeypatch):
    """Turns Turtle into the pair (source, named graph) that the public functions take."""
    numbers = itertools.count()

    def from_file(turtle):
        path = tmp_path / f"graph-{next(numbers)}.ttl"
        path.write_text(turtle, encoding="utf-8")
        return path, None

    if request.param == "embedded":
        return from_file
    # The embedded run checks the faster variants, so here templates take their SPARQL 1.1 form.
    monkeypatch.setattr(profile, "detect", lambda *_: profile.STANDARD)
    running = request.getfixturevalue("server")
    return lambda turtle: (running.url, running.add_graph(turtle))


@pytest.fixture
def run():
    with Run() as running:
        yield running


@pytest.fixture
def graph_of(run, source):
    """Turns Turtle into an open Graph."""
    return lambda turtle, label="graph": run.open(*source(turtle), label)


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("the public benchmarks are absent: set SPARQLKG_DATA to their folder")
    return DATA


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command line in this process."""
    monkeypatch.setenv("SPARQLKG_DEBUG", "1")

    def invoke(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return invoke
