"""Blazegraph, with its own servlets. It keeps its data in memory."""

import urllib.request
from pathlib import Path

from scripts.servers.base import Server
from scripts.servers.maven import Jars

_JARS = Jars("blazegraph-2.1.4", "com.blazegraph:bigdata-core:2.1.4")
_JOURNAL = "com.bigdata.journal.AbstractJournal.bufferMode=MemStore\n"
_NAMESPACE = """\
com.bigdata.rdf.sail.namespace=kb
com.bigdata.rdf.sail.truthMaintenance=false
com.bigdata.rdf.store.AbstractTripleStore.axiomsClass=com.bigdata.rdf.axioms.NoAxioms
com.bigdata.rdf.store.AbstractTripleStore.quads={quads}
"""


class Blazegraph(Server):
    query_path = update_path = store_path = "/blazegraph/namespace/kb/sparql"
    graph_parameter = "context-uri"

    def __init__(self, port: int | None = None, *, quads: bool = True) -> None:
        """Without `quads` it has no named graphs."""
        super().__init__(port)
        self._quads = quads

    def install(self) -> None:
        _JARS.install()

    def command(self) -> list[str]:
        settings = self.folder / "store.properties"
        settings.write_text(_JOURNAL)
        return [
            *("java", "-XX:+UseParallelGC", "-cp", _JARS.class_path),
            *(f"--add-opens=java.base/java.{name}=ALL-UNNAMED" for name in ("lang", "nio")),
            *(
                str(Path(__file__).with_name("BlazegraphServer.java")),
                str(self.port),
                str(settings),
            ),
        ]

    def prepare(self) -> None:
        # Left to itself, it would listen before its namespace is there.
        settings = _NAMESPACE.format(quads=str(self._quads).lower()).encode()
        url, headers = f"{self.base}/blazegraph/namespace", {"Content-Type": "text/plain"}
        self.opener.open(urllib.request.Request(url, settings, headers)).close()
