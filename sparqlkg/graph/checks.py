"""What must hold of a source before anything is counted on it."""

from dataclasses import replace

from sparqlkg.errors import InputError, QueryError
from sparqlkg.graph.backend import TooHeavyError
from sparqlkg.graph.default_graph import named_graphs, repeats_triples
from sparqlkg.graph.gateway import Graph
from sparqlkg.progress import step

_SUGGESTED_GRAPHS = 10


def require_user_data(title: str, graph: Graph) -> None:
    """The graph holds triples, and none that the server keeps about itself."""
    own_subject = graph.profile.own_subject if graph.named_graph is None else None
    if not graph.ask("graph/any_triple"):
        place = f"the graph {graph.named_graph}" if graph.named_graph else "its default graph"
        raise InputError(f"{title} has no triples in {place}.{_suggestion(graph)}")
    if own_subject and graph.ask("graph/has_subject", subject=own_subject):
        raise InputError(
            f"The default graph of {title} mixes all its graphs with the server's own settings, "
            f"which would be counted too.{_suggestion(graph)}"
        )


def require_each_triple_once(title: str, graph: Graph) -> None:
    """For a server's default graph."""
    try:
        with step("Looking for repeated triples"):
            if not repeats_triples(graph):
                return
        cause = "repeats a triple for each graph that has it, which would make counts wrong."
    except QueryError as error:
        if not isinstance(error.__cause__, TooHeavyError):
            raise
        cause = f"may repeat triples, and the query that would tell was too heavy: {error.message}"
    raise InputError(f"The default graph of {title} {cause}{_suggestion(graph)}")


def require_equal_replicas(graph: Graph) -> None:
    replicas = graph.backend.replicas()
    sizes = {
        url: replace(graph, backend=replica).count("inspection/size")
        for url, replica in replicas.items()
    }
    if len(set(sizes.values())) > 1:
        listed = ", ".join(f"{url} has {size:,}" for url, size in sizes.items())
        raise InputError(f"Replicas must hold the same triples, but {listed}.")


def _suggestion(graph: Graph) -> str:
    names = ", ".join(named_graphs(graph, _SUGGESTED_GRAPHS))
    flag = f"--{graph.label}-graph" if graph.label in ("left", "right") else "--graph"
    return f" Pick one of its named graphs with {flag}, such as {names}." if names else ""
