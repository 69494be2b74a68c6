"""How many entities of each combination of classes a side has, for the summary of a run."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sparqlkg.linking.describe.entities import VOCABULARY, Entities
from sparqlkg.shared.batching import values_blocks
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import UNIVERSAL_CLASSES, Term, spellings, text_of

Profile = tuple[Term, ...]


@dataclass(frozen=True)
class Population:
    sizes: Counter[Profile]
    profiles: dict[str, Profile]
    """For at least the linked entities, by the name that a link has for them."""


def population_of(entities: Entities, linked: Iterable[int] | None = None) -> Population:
    terms, classes = entities.terms, entities.classes
    linked = range(len(terms)) if linked is None else linked
    return Population(Counter(classes), {text_of(terms[at]): classes[at] for at in linked})


def count_population(side: Selection, linked: Collection[str]) -> Population:
    """The same for the entities of `find_entities`, but without fetching them."""
    graph, scope = side.graph, {"classes": side.classes, "vocabulary": VOCABULARY}
    sizes, profiles = Counter[Profile](), dict[str, Profile]()
    for classes, size in graph.iterate("linking/profiles", things=(), **scope):
        sizes[_profile(classes)] += int(size or 0)
    for block in values_blocks(graph, sorted({x for name in linked for x in spellings(name)})):
        for classes, members in graph.iterate("linking/profiles", things=block, **scope):
            profiles |= dict.fromkeys(map(text_of, _iris(members)), _profile(classes))
    return Population(+sizes, profiles)


def _profile(classes: Term) -> Profile:
    return tuple(sorted(_iris(classes) - UNIVERSAL_CLASSES))


def _iris(joined: Term) -> set[Term]:
    return {f"<{each}>" for each in text_of(joined).split(" ") if each not in ("", "-")}
