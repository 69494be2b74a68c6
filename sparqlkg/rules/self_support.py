"""Finds the rules that predict a known fact only by using that fact in their body."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from sparqlkg.graph.gateway import Graph, Row
from sparqlkg.model.rules import Atom, MeasuredRule, Rule, is_variable, join_order
from sparqlkg.rules.counting import BODIES_PER_QUERY
from sparqlkg.shared.batching import batches, values_blocks
from sparqlkg.terms import Term

_Difference = list[tuple[Term, Term]]
"""Pairs of terms. An atom is another fact than the head if any pair differs."""


def self_supporting(graph: Graph, rules: Iterable[MeasuredRule]) -> set[Rule]:
    supported = dict.fromkeys(each.rule for each in rules if each.measures.support)
    # Most atoms can match the head's fact only beside a loop r(x, x), which few relations have.
    needs = [(rule, each, _loops(rule, each)) for rule in supported for each in _differences(rule)]
    needed = {relation for _, _, loops in needs for relation in loops}
    looping = {relation for (relation,) in _rows(graph, "rules/loops", needed)}
    suspects = defaultdict(list)
    for rule, difference, loops in needs:
        if loops <= looping:
            suspects[rule].append(difference)
    light_objects = {
        relation
        for relation, subjects, objects in _rows(graph, "rules/ends_without_loops", looping)
        if int(objects) > int(subjects)
    }
    found = set(suspects)
    # A body that holds the head itself needs no query.
    for batch in batches((each for each in suspects.items() if all(each[1])), BODIES_PER_QUERY):
        asked = [(rule, _in_order(rule, each, light_objects), each) for rule, each in batch]
        rows = graph.select("rules/independent_support", rules=asked)
        found -= {batch[int(index)][0] for index, count in rows if int(count)}
    return found


def _rows(graph: Graph, template: str, relations: Iterable[Term]) -> Iterator[Row]:
    for block in values_blocks(graph, sorted(relations)):
        yield from graph.select(template, relations=block)


def _loops(rule: Rule, difference: _Difference) -> set[Term]:
    """The relations of the atoms whose ends become one if no pair differs."""
    merged = [*map(set, difference)]
    return {atom.relation for atom in (rule.head, *rule.body) if {*atom.ends} in merged}


def _in_order(rule: Rule, differences: list[_Difference], light_objects: set[Term]) -> list[Atom]:
    """The head and the body, in an order that soon runs out of matches if there are none.

    An atom that must be no loop goes first, and the next one joins at the end with fewer hubs.
    The body's atoms of the head's relation go last, or they would pair up the facts of an entity.
    """
    atoms = [rule.head, *sorted(rule.body, key=lambda atom: atom.relation == rule.head.relation)]
    apart = [{*pairs[0]} for pairs in differences if len(pairs) == 1]
    first = next((atom for atom in atoms if {*atom.ends} in apart), rule.head)
    atoms.remove(first)
    if first != rule.head:
        light = first.object if first.relation in light_objects else first.subject
        atoms.sort(key=lambda atom: light not in atom.ends)
    return [first, *join_order(atoms, first.variables)]


def _differences(rule: Rule) -> list[_Difference]:
    """One for each atom of the body that can match the head's fact."""
    differences = (
        [pair for pair in zip(atom.ends, rule.head.ends, strict=True) if pair[0] != pair[1]]
        for atom in rule.body
        if atom.relation == rule.head.relation
    )
    return [each for each in differences if all(any(map(is_variable, pair)) for pair in each)]
