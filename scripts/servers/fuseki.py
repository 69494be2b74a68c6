"""Apache Jena Fuseki."""

import urllib.request

from scripts.servers.base import Server
from scripts.servers.maven import Jars

_JARS = Jars(
    "fuseki-5.6.0",
    "org.apache.jena:jena-fuseki-main:5.6.0",
    "org.apache.logging.log4j:log4j-slf4j2-impl:2.25.2",
)
_STORAGE = {
    "memory": ["--mem"],
    "tdb2": ["--tdb2", "--loc=database"],
    "compact": ["--desc=compact.ttl"],
}
# Jena's plain graphs in memory. They lock where --mem keeps versions, and so need far less heap.
_COMPACT = "[] a <http://jena.hpl.hp.com/2005/11/Assembler#RDFDataset> .\n"


class Fuseki(Server):
    query_path, update_path, store_path = "/ds/query", "/ds/update", "/ds/data"

    def __init__(
        self,
        port: int | None = None,
        *,
        storage: str = "memory",
        login: tuple[str, str] | None = None,
        auth: str = "digest",
    ) -> None:
        """`storage` is memory, tdb2 or compact. `login` is a user and a password."""
        super().__init__(port)
        self._storage, self._login, self._auth = storage, login, auth
        if login:
            passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
            passwords.add_password(None, self.base, *login)
            self.opener.add_handler(urllib.request.HTTPDigestAuthHandler(passwords))
            self.opener.add_handler(urllib.request.HTTPBasicAuthHandler(passwords))

    def install(self) -> None:
        _JARS.install()

    def command(self) -> list[str]:
        (self.folder / "database").mkdir()
        (self.folder / "compact.ttl").write_text(_COMPACT)
        options = list(_STORAGE[self._storage])
        if self._login:
            (self.folder / "passwords").write_text("{}: {}\n".format(*self._login))
            options += ["--passwd=passwords", f"--auth={self._auth}"]
        return [
            *("java", "-XX:+UseParallelGC", "-cp", _JARS.class_path),
            "org.apache.jena.fuseki.main.cmds.FusekiMainCmd",
            *("--localhost", f"--port={self.port}", "--update", *options, "/ds"),
        ]
