"""Links that the graphs already state, to each other or to one third IRI."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from sparqlkg.linking import tuning
from sparqlkg.linking.arguments import Settings
from sparqlkg.linking.describe.entities import Entities
from sparqlkg.linking.describe.paths import Description
from sparqlkg.model.links import Link
from sparqlkg.shared.link_sets import Pair, end_of, pair_of
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import OWL, SKOS, Term, iri

_SAME = frozenset((f"{OWL}equivalentClass", f"{OWL}sameAs", f"{SKOS}exactMatch"))


def with_stated_links(
    selections: Sequence[Selection], entities: Sequence[Entities], settings: Settings
) -> Settings:
    """They count as known, unless the user has said otherwise about the pair or one of its ends."""
    if settings.ignore_stated or (settings.linker and settings.linker.version == 1):
        return settings
    known = settings.known
    lefts, rights = ({pair[end] for pair in known.same} for end in (0, 1))
    found = {(end_of(left), end_of(right)) for left, right in _stated(selections, entities)}
    stated = frozenset(x for x in found - known.different if not (x[0] in lefts or x[1] in rights))
    return replace(settings, known=replace(known, same=known.same | stated, stated=stated))


def _stated(
    selections: Sequence[Selection], entities: Sequence[Entities]
) -> set[tuple[Term, Term]]:
    left, right = map(stated_holders, selections, entities)
    pairs = {(x, name) for name, own in left.items() if name in entities[1].index for x in own}
    pairs |= {(name, x) for name, own in right.items() if name in entities[0].index for x in own}
    for name in left.keys() & right.keys():
        # An IRI that many entities claim to be is a placeholder.
        if len(left[name]) * len(right[name]) <= tuning.MOST_STATED:
            pairs.update(product(left[name], right[name]))
    return pairs


def stated_holders(selection: Selection, entities: Entities) -> dict[Term, set[Term]]:
    """For each IRI, the entities that are said to be the same as it."""
    if selection.table:
        return {}  # its values are all texts
    holders = defaultdict(set)
    scope = {"classes": selection.classes, "properties": sorted(map(iri, _SAME))}
    for one, other in selection.graph.iterate("linking/related", **scope):
        for entity, name in ((one, other), (other, one)):
            if entity in entities.index and entity != name:
                holders[name].add(entity)
    return holders


def forget_statements(description: Description) -> None:
    """Ignored links must not come back as values that agree."""
    for columns in (description.values, description.neighbours):
        for path in [x for x in columns if any(step.lstrip("^") in _SAME for step in x)]:
            del columns[path]


def mark_stated(links: Sequence[Link], stated: frozenset[Pair]) -> list[Link]:
    return [
        replace(each, known=False, stated=True)
        if each.known and pair_of(each.left, each.right) in stated
        else each
        for each in links
    ]
