"""What a reasoner would see in the graph, as far as it bears on the keys that were found."""

from collections import defaultdict
from collections.abc import Iterable

from sparqlkg.graph.gateway import Graph
from sparqlkg.model.keys import ConditionalKey, Keys, OwlView
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import Term


def owl_view(
    graph: Graph, keys: Keys, inexact: Iterable[tuple[Term | None, ConditionalKey]]
) -> OwlView:
    children, annotations = defaultdict[Term, set[Term]](set), set[Term]()
    for term, parent in graph.select("keys/schema"):
        (children[parent] if parent else annotations).add(term)
    named = [each for each in keys.classes if each.term]
    conditional = [key for each in named for key in each.conditional_keys or ()]
    used = {name for each in named for key in each.keys for name in key.terms}
    used.update(name for key in conditional for name in (*key.terms, *dict(key.condition_terms)))
    counts = [
        (name, int(triples), int(literals))
        for block in values_blocks(graph, sorted(used))
        for name, triples, literals in graph.select("keys/value_kinds", properties=block)
    ]
    return OwlView(
        data_properties=frozenset(
            name for name, triples, literals in counts if literals == triples
        ),
        object_properties=frozenset(name for name, _, literals in counts if not literals),
        annotation_properties=frozenset(annotations),
        wider_classes=frozenset(
            each.term for each in named if each.term and _is_wider(graph, each.term, children)
        ),
        inexact=frozenset(inexact),
    )


def _is_wider(graph: Graph, kind: Term, children: dict[Term, set[Term]]) -> bool:
    below, level = set[Term](), {kind}
    while level := {child for each in level for child in children.get(each, ())} - below:
        below |= level
    return any(
        graph.select("keys/unstated_instance", kind=kind, subclasses=block)
        for block in values_blocks(graph, sorted(below - {kind}))
    )
