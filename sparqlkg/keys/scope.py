"""The entities among which a key or an expression must be unique."""

from dataclasses import dataclass

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.vocabulary import class_sizes, resolve_classes
from sparqlkg.shared.arguments import Names
from sparqlkg.terms import Term, local_name, text_of


@dataclass(frozen=True)
class Scope:
    """The instances of a class, the values of a property, or else the untyped subjects."""

    type: Term | None = None
    via: Term | None = None
    holders: "Scope | None" = None
    """Whose values of `via` count. None stands for every subject."""

    def __str__(self) -> str:
        if self.via:
            return f"the values of {local_name(text_of(self.via))}"
        return local_name(text_of(self.type)) if self.type else "the untyped subjects"


def scopes_of(graph: Graph, classes: Names) -> list[Scope]:
    """The classes that a user named, or else every class and the untyped subjects."""
    named = resolve_classes(graph, classes)
    return [*map(Scope, named)] if named else [*map(Scope, class_sizes(graph)), Scope()]
