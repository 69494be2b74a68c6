"""The sizes of relations, which give functional variables and guide the order of joins."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import Atom, is_variable
from sparqlkg.shared.batching import batches
from sparqlkg.terms import Term

_SUBQUERIES_PER_QUERY = 100


@dataclass(frozen=True)
class Fan:
    """How a relation's facts spread over its subjects, or over its objects."""

    facts: int = 0
    ends: int = 0
    squares: int = 0
    """The sum of the squared degrees."""

    @property
    def typical_degree(self) -> float:
        """The mean degree at the end of a random fact, which hubs dominate."""
        return self.squares / self.facts if self.facts else 0.0


@dataclass(frozen=True)
class Statistics:
    subjects: Mapping[Term, Fan] = field(default_factory=dict)
    objects: Mapping[Term, Fan] = field(default_factory=dict)

    def size(self, relation: Term) -> int:
        return self.subjects.get(relation, _EMPTY).facts

    def lighter_end(self, relation: Term) -> tuple[bool, Fan]:
        """Whether the subjects of a relation have lower degrees than its objects, and that fan."""
        subjects, objects = (self._fan(relation, side) for side in (True, False))
        return (True, subjects) if subjects.squares <= objects.squares else (False, objects)

    def by_subject(self, head: Atom) -> bool:
        """Whether the functional variable of a head is its subject."""
        if is_variable(head.subject) != is_variable(head.object):
            return is_variable(head.subject)
        subjects, objects = (self._fan(head.relation, side) for side in (True, False))
        return subjects.ends >= objects.ends

    def rows(self, atoms: Sequence[Atom]) -> float:
        """About how many matches these atoms have together, when joined in this order."""
        rows, known = 1.0, set[Term]()
        for place, atom in enumerate(atoms):
            fixed = [end for end in atom.ends if end in known or not is_variable(end)]
            if not fixed:
                rows *= self.size(atom.relation)
            elif len(fixed) == 1:
                fan = self._fan(atom.relation, fixed[0] == atom.subject)
                if place == 1 and len(known) == 2 and fixed[0] in known:
                    # Cauchy and Schwarz bound the join of two relations.
                    first = self._fan(atoms[0].relation, fixed[0] == atoms[0].subject)
                    rows = math.sqrt(first.squares * fan.squares)
                else:
                    rows *= fan.typical_degree
            known.update(atom.variables)
        return rows

    def _fan(self, relation: Term, of_subjects: bool) -> Fan:
        return (self.subjects if of_subjects else self.objects).get(relation, _EMPTY)


_EMPTY = Fan()


def statistics_of(run: Run, graph: Graph, relations: Iterable[Term] | None = None) -> Statistics:
    """For these relations, or for all."""
    size = graph.profile.values_rows
    if graph.profile.substitutes:
        # It groups in its heap, so it gets a subquery for each relation.
        size = _SUBQUERIES_PER_QUERY
        if relations is None:
            relations = [relation for (relation,) in graph.select("rules/relations")]
    parts = [None] if relations is None else list(batches(sorted(set(relations)), size))

    def fans(of_subjects: bool) -> dict[Term, Fan]:
        return {
            relation: Fan(*map(int, counts))
            for part in parts
            for relation, *counts in graph.select(
                "rules/fans", of_subjects=of_subjects, relations=part
            )
        }

    return Statistics(*run.map(fans, (True, False)))
