import pytest

import sparqlkg
from sparqlkg.graph.remote import replicas
from tests.graph.proxy import Proxy
from tests.support import FIXTURES

FILMS = FIXTURES / "films.ttl"


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(replicas, "PAUSES", [0.001] * len(replicas.PAUSES))


@pytest.fixture
def proxy(server):
    """Makes a Proxy for the real server, with a fault."""
    made = []

    def make(*fault, **options):
        made.append(Proxy(server, *fault, **options))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture(scope="session")
def films(server):
    """The name of a graph on the server."""
    return server.add_files([FILMS])


@pytest.fixture
def gives_the_keys(films):
    """Whether `keys` gives the embedded result for an endpoint that holds the films."""
    expected = sparqlkg.keys(FILMS)
    return lambda url, **options: sparqlkg.keys(url, graph=films, **options) == expected
