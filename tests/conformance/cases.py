"""What the conformance suite runs: each command, as its graphs and its other arguments."""

import re
from functools import cache

from tests import two_graphs
from tests.conformance import graphs
from tests.keys.traps import PREFIXES, TRAPS
from tests.support import FIXTURES

_FILES = {
    "films": "films.ttl",
    "library": "library.ttl",
    "bookshop": "bookshop.ttl",
    "employees": "linkkeys/staff-left.ttl",
    "staff": "linkkeys/staff-right.ttl",
    "workshop": "ontologies/workshop.ttl",
    "catalogue": "ontologies/catalogue.ttl",
    "people": "completion/people.ttl",
}
_MINING = ("--min-head-size", "20")
_RULES = FIXTURES / "completion" / "rules.tsv"
_EVERYTHING = "SELECT ?s ?p ?o { ?s ?p ?o FILTER (isIRI(?s) && !isBlank(?o)) }"

CASES = {
    "describe": ("describe", ["town"]),
    "query": ("query", ["town"], _EVERYTHING),
    "query-paged": ("query", ["crowd"], "SELECT ?s ?o { ?s <http://example.org/seat> ?o }"),
    "keys": ("keys", ["town"]),
    "keys-exceptions": ("keys", ["town"], "--exceptions", "4"),
    "keys-conditional": ("keys", ["town"], "--class", "Pilot", "--conditional"),
    "keys-both": ("keys", ["films"], "--conditional", "--exceptions", "2"),
    "refer": ("refer", ["town"], "--max-size", "2"),
    "refer-paged": ("refer", ["crowd"], "--class", "Item", "--with-keys"),
    "refer-entity": ("refer", ["town"], "--entity", "p8", "--with-keys", "--max-size", "2"),
    "refer-deep": ("refer", ["films"], "--depth", "2", "--with-keys"),
    "refer-expanded": ("refer", ["films"], "--expand", "2", "--no-diversity"),
    "rules": ("rules", ["town"], *_MINING),
    "rules-constants": (
        "rules",
        ["town"],
        *_MINING,
        "--constants",
        "--head",
        "citizenOf",
        "--min-support",
        "30",
    ),
    "rules-long": ("rules", ["town"], *_MINING, "--max-atoms", "4", "--head", "worksIn"),
    "measure": ("measure", ["people"], "--rules", _RULES),
    "enrich": ("enrich", ["town"], *_MINING),
    "enrich-full": ("enrich", ["town"], *_MINING, "--full"),
    "complete": ("complete", ["town"], "--relation", "worksIn"),
    "complete-rules": ("complete", ["people"], "--rules", _RULES),
    "complete-subject": ("complete", ["town"], "--subject", "p11", "--relation", "spouse"),
    "link": ("link", ["library", "bookshop"]),
    "link-paged": ("link", ["books", "works"]),
    "link-ontologies": ("link", ["workshop", "catalogue"]),
    "link-expressions": (
        "link",
        ["library", "bookshop"],
        "--method",
        "expressions",
        "--depth",
        "2",
    ),
    "link-keys": ("link", ["library", "bookshop"], "--method", "keys"),
    "link-conditional": ("link", ["library", "bookshop"], "--method", "keys", "--conditional"),
    "link-linkkeys": ("link", ["library", "bookshop"], "--method", "linkkeys"),
    "dedupe": ("dedupe", ["residents"]),
    "merge": ("merge", ["library"], "--links", FIXTURES / "library-bookshop.tsv"),
    "explain": ("explain", ["books", "works"], "b1", "w599"),
    "linkkeys": ("linkkeys", ["employees", "staff"]),
    "linkkeys-paths": ("linkkeys", ["books", "works"], "--paths", "--inverses"),
}


@cache
def turtle_of(name):
    if name in _FILES:
        return (FIXTURES / _FILES[name]).read_text(encoding="utf-8")
    if name == "traps":  # each under a class and a property of its own
        own = (re.sub(r"(?<!\w):\w\b", rf"\g<0>{key}", text) for key, (text, _) in TRAPS.items())
        return PREFIXES + "\n".join([*own, turtle_of("films")])
    if name in ("books", "works"):
        return graphs.catalogues(600)[name == "works"]
    if name in ("names", "namesakes"):
        return two_graphs.namesakes(0)[name == "namesakes"]
    if name in ("songs", "towns"):
        return two_graphs.books_among_others(60, 8_000)[name == "towns"]
    return getattr(graphs, name)()


def graph_name(name):
    return f"http://example.org/graph/{name}"


def arguments(case, place_of):
    """The command line, where `place_of` gives the source that holds a named graph."""
    command, names, *rest = CASES[case]
    flags = ["--graph"] if len(names) == 1 else ["--left-graph", "--right-graph"]
    picks = [
        word for flag, name in zip(flags, names, strict=True) for word in (flag, graph_name(name))
    ]
    return [command, *map(place_of, names), *rest, *picks, "--json"]
