"""Real SPARQL servers on loopback, for tests, benchmarks and trying things out."""

from collections.abc import Callable
from functools import partial

from scripts.servers.base import Server
from scripts.servers.blazegraph import Blazegraph
from scripts.servers.fuseki import Fuseki
from scripts.servers.oxigraph import Oxigraph
from scripts.servers.rdf4j import Rdf4j
from scripts.servers.virtuoso import Virtuoso

SERVERS: dict[str, Callable[..., Server]] = {
    "fuseki": Fuseki,
    "fuseki-tdb2": partial(Fuseki, storage="tdb2"),
    "virtuoso": Virtuoso,
    "oxigraph": Oxigraph,
    "blazegraph": Blazegraph,
    "rdf4j": Rdf4j,
}
