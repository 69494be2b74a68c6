"""What a run of `link` says about its links as a whole."""

from collections import Counter
from collections.abc import Sequence

from sparqlkg.linking.describe.entities import Entities
from sparqlkg.linking.describe.ontologies import CLASSES, CONCEPT
from sparqlkg.linking.describe.strata import class_strata
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.model.linker import Duplicates, Linker
from sparqlkg.model.linking import ClassLinks, LearnedKey, Linking, SideCounts
from sparqlkg.model.links import Link
from sparqlkg.terms import text_of

_MOST_KEYS = 20


def summarise(
    links: Sequence[Link],
    entities: Sequence[Entities],
    linker: Linker,
    why_none: str,
    duplicates: Duplicates = ((), ()),
    notices: Sequence[str] = (),
) -> Linking:
    links = sorted(links, key=lambda link: (link.left, link.right))
    left, right = map(_main_classes, entities)
    classes = Counter((left.get(link.left), right.get(link.right)) for link in links)
    keys = Counter(
        tuple(
            sorted((each.left_path, each.right_path) for each in link.evidence if each.singles_out)
        )
        for link in links
    )
    del keys[()]
    return Linking(
        links=tuple(links),
        left=SideCounts(len(left), len(left.keys() - {link.left for link in links}), duplicates[0]),
        right=SideCounts(
            len(right), len(right.keys() - {link.right for link in links}), duplicates[1]
        ),
        classes=tuple(ClassLinks(*pair, count) for pair, count in classes.most_common()),
        properties=tuple(
            x for x in linker.comparisons if x.support or not MEASURES[x.measure].is_additional
        ),
        keys=tuple(LearnedKey(pairs, count) for pairs, count in keys.most_common(_MOST_KEYS)),
        conflicts=linker.conflicts,
        why_none="" if links else why_none,
        notices=tuple(notices),
        suggested_predicate=_predicate_for(links, entities),
    )


def _predicate_for(links: Sequence[Link], entities: Sequence[Entities]) -> str | None:
    linked = ({link.left for link in links}, {link.right for link in links})
    sorts = {
        classes
        for side, names in zip(entities, linked, strict=True)
        for term, classes in zip(side.terms, side.classes, strict=True)
        if text_of(term) in names
    }
    if not sorts or any(CLASSES.isdisjoint(each) and CONCEPT not in each for each in sorts):
        return None
    return "skos:exactMatch" if any(map(CLASSES.isdisjoint, sorts)) else "owl:equivalentClass"


def _main_classes(entities: Entities) -> dict[str, str | None]:
    strata = class_strata(Counter(entities.classes))
    return {
        text_of(term): strata.get(own)
        for term, own in zip(entities.terms, entities.classes, strict=True)
    }
