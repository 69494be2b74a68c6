"""Places that tests read."""

import os
from pathlib import Path

import sparqlkg
from sparqlkg.formats import registry

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
DATA = Path(os.environ.get("SPARQLKG_DATA", ROOT.parent / "shared" / "data"))


# Those that take any links, and not only a whole result.
LINK_WRITERS = {
    e: registry.LINKS[e] for e in registry.LINKS if e not in (".json", ".html", ".xlsx")
}


def facts(source, **options):
    """The triples of any source, as results show them."""
    return sorted(sparqlkg.query(source, "SELECT ?s ?p ?o { ?s ?p ?o }", **options).rows)
