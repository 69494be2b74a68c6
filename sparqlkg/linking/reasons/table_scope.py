"""Checks expressions on a table that is in no store, in a work graph of the rows that matter."""

from collections import defaultdict

import numpy as np

from sparqlkg.graph.work import WorkGraph
from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column, Side
from sparqlkg.linking.describe.paths import Path
from sparqlkg.linking.reasons.identification import Expressions, unique_in
from sparqlkg.model.links import property_path
from sparqlkg.shared.arrays import Ints, distinct, runs
from sparqlkg.terms import Term


def has_every_value(side: Side) -> bool:
    """Not if one id stands on so many rows that some of its values may have been left out."""
    return all(np.bincount(x.entities).max() < tuning.MOST_VALUES for x in side.columns.values())


class TableScope:
    classes: tuple[Term, ...] = ()
    named_graph: Term | None = None

    def __init__(self, side: Side) -> None:
        self._side = side

    def unique(self, expressions: Expressions) -> set[int]:
        # A value that nobody else has in any spelling needs no count.
        found = {number for number, atoms in expressions.items() if atoms[0].holders == 1}
        rest = {number: atoms for number, atoms in expressions.items() if number not in found}
        return found | unique_in(self._excerpt(rest), (), rest) if rest else found

    def _excerpt(self, expressions: Expressions) -> WorkGraph:
        """The values that are asked about, of the entities that have some rarest one."""
        rarest: dict[Path, set[int]] = defaultdict(set)
        asked: dict[Path, set[int]] = defaultdict(set)
        for atoms in expressions.values():
            rarest[atoms[0].path].add(atoms[0].number)
            for atom in atoms:
                asked[atom.path].add(atom.number)
        columns = {path: self._side.columns[property_path(path)] for path in asked}
        holders = distinct(*(_holders(columns[path], values) for path, values in rarest.items()))
        graph = WorkGraph.unseen()
        for path, column in columns.items():
            at = runs(*column.spans(holders))
            at = at[np.isin(column.values[at], [*asked[path]])]
            rows = zip(column.entities[at].tolist(), column.terms.take(at), strict=True)
            graph.add((f"<e:{entity}>", path[0].property, term) for entity, term in rows)
        return graph


def _holders(column: Column, values: set[int]) -> Ints:
    is_wanted = np.zeros(max(values) + 2, bool)
    is_wanted[[*values]] = True
    return np.asarray(column.entities[is_wanted.take(column.values, mode="clip")])
