"""Install a SPARQL server, start it on loopback, load graphs, and stop it at Ctrl-C."""

import argparse
import os
import signal
import subprocess
import sys
from pathlib import Path

from scripts.servers import SERVERS
from sparqlkg.errors import SparqlkgError


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/server", description=__doc__)
    parser.add_argument("server", choices=[*SERVERS, "install"], help="install fetches them all")
    parser.add_argument("files", nargs="*", type=Path, help="each becomes a named graph")
    parser.add_argument("--port", type=int, help="by default, a free one")
    parser.add_argument(
        "--auth",
        choices=["basic", "digest"],
        help="make Fuseki ask for SPARQLKG_USER and SPARQLKG_PASSWORD",
    )
    arguments = parser.parse_intermixed_args()
    if arguments.server == "install":
        for make in SERVERS.values():
            make().install()
        return
    options = {}
    if arguments.auth:
        login = os.environ.get("SPARQLKG_USER"), os.environ.get("SPARQLKG_PASSWORD")
        if not arguments.server.startswith("fuseki") or not all(login):
            parser.error("--auth is for Fuseki, and needs SPARQLKG_USER and SPARQLKG_PASSWORD")
        options = {"login": login, "auth": arguments.auth}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with SERVERS[arguments.server](arguments.port, **options) as server:
        for path in arguments.files:
            print(f"{path} is at {server.url} --graph {server.add_files([path])}")
        print(f"Serving {server.url}. Ctrl-C stops it and removes its data.", flush=True)
        signal.pause()


try:
    main()
except KeyboardInterrupt:
    pass
except (OSError, RuntimeError, SparqlkgError, subprocess.CalledProcessError) as error:
    sys.exit(f"Error: {error}")
