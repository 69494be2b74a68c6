"""What a server's default graph is made of, found by asking. A union may repeat triples."""

from dataclasses import replace

from sparqlkg.errors import QueryError
from sparqlkg.graph.backend import UnavailableError
from sparqlkg.graph.gateway import Graph
from sparqlkg.terms import Term, is_iri

_FIRST_TRIPLES = 10_000
_NAMED_TRIPLES = 100


def repeats_triples(graph: Graph) -> bool:
    """Whether a pattern matches some triple more than once, as that spoils counts."""
    rows = graph.select("graph/first_triples", limit=_FIRST_TRIPLES)
    matches, triples = (int(each or 0) for each in (rows[0] if rows else "00"))
    if matches > triples:
        return True
    if matches < _FIRST_TRIPLES or not includes_named_graphs(graph):
        return False
    every, distinct = (
        graph.count("graph/named_in_default", limit=None, each_match=each) for each in (True, False)
    )
    return every > distinct


def includes_named_graphs(graph: Graph) -> bool:
    return bool(
        named_graphs(graph, 1)
        and graph.count("graph/named_in_default", limit=_NAMED_TRIPLES, each_match=True)
    )


def named_graphs(graph: Graph, limit: int) -> list[Term]:
    try:
        rows = replace(graph, named_graph=None).select("graph/named_graphs", limit=limit)
    except QueryError as error:
        if isinstance(error.__cause__, UnavailableError):
            raise
        return []  # a store of triples refuses GRAPH, or searches for one until its time is up
    return sorted(name for (name,) in rows if is_iri(name))
