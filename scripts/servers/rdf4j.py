"""RDF4J's engine and memory store, behind a small HTTP front of ours."""

from pathlib import Path

from scripts.servers.base import Server
from scripts.servers.maven import Jars

_MODULES = ("sail-memory", "repository-sail", "queryresultio-sparqljson", "rio-turtle")
_JARS = Jars("rdf4j-5.2.1", *(f"org.eclipse.rdf4j:rdf4j-{name}:5.2.1" for name in _MODULES))


class Rdf4j(Server):
    query_path = "/repositories/ds"
    update_path, store_path = f"{query_path}/statements", f"{query_path}/rdf-graphs/service"

    def install(self) -> None:
        _JARS.install()

    def command(self) -> list[str]:
        source = Path(__file__).with_name("Rdf4jServer.java")
        return ["java", "-XX:+UseParallelGC", "-cp", _JARS.class_path, str(source), str(self.port)]
