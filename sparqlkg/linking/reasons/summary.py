"""What a run of `link` says about its links as a whole."""

from collections import Counter
from collections.abc import Sequence
from typing import cast

from sparqlkg.linking.describe.ontologies import CLASSES, CONCEPT
from sparqlkg.linking.describe.population import Population
from sparqlkg.linking.describe.strata import class_strata
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.model.linker import Duplicates, Linker
from sparqlkg.model.linking import ClassLinks, LearnedKey, Linking, SideCounts
from sparqlkg.model.links import Link
from sparqlkg.model.packed_links import Key, PackedLinks

_MOST_KEYS = 20


def summarise(
    links: PackedLinks,
    sides: Sequence[Population],
    linker: Linker,
    why_none: str,
    duplicates: Duplicates = ((), ()),
    notices: Sequence[str] = (),
) -> Linking:
    left, right = map(_main_classes, sides)
    linked = {row[0] for row in links.rows()}, {row[1] for row in links.rows()}
    classes = Counter((left.get(row[0]), right.get(row[1])) for row in links.rows())
    keys = sum((each.keys for each in links.batches), Counter[Key]())
    del keys[()]
    return Linking(
        links=cast("tuple[Link, ...]", links),
        left=_counts(sides[0], linked[0], duplicates[0]),
        right=_counts(sides[1], linked[1], duplicates[1]),
        classes=tuple(ClassLinks(*pair, count) for pair, count in classes.most_common()),
        properties=tuple(
            x for x in linker.comparisons if x.support or not MEASURES[x.measure].is_additional
        ),
        keys=tuple(LearnedKey(pairs, count) for pairs, count in keys.most_common(_MOST_KEYS)),
        conflicts=linker.conflicts,
        why_none="" if links else why_none,
        notices=tuple(notices),
        suggested_predicate=_predicate_for(linked, sides),
    )


def _predicate_for(linked: Sequence[set[str]], sides: Sequence[Population]) -> str | None:
    sorts = {
        side.profiles[name]
        for side, names in zip(sides, linked, strict=True)
        for name in names & side.profiles.keys()
    }
    if not sorts or any(CLASSES.isdisjoint(each) and CONCEPT not in each for each in sorts):
        return None
    return "skos:exactMatch" if any(map(CLASSES.isdisjoint, sorts)) else "owl:equivalentClass"


def _counts(side: Population, linked: set[str], duplicates: tuple[str, ...]) -> SideCounts:
    entities = side.sizes.total()
    return SideCounts(entities, entities - len(linked & side.profiles.keys()), duplicates)


def _main_classes(side: Population) -> dict[str, str | None]:
    strata = class_strata(side.sizes)
    return {name: strata.get(own) for name, own in side.profiles.items()}
